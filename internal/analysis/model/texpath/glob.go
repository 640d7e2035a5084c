package texpath

import (
	"path/filepath"
	"slices"
	"strings"
)

// Glob returns the paths of the files that match a pattern of biber's, which may have *, ?, [a-z] and {a,b}.
func Glob(pattern, dir string) []string {
	var paths []string
	patterns, _ := alternatives(pattern, false)
	for _, pattern := range patterns {
		if filepath.IsAbs(pattern) {
			matches, _ := filepath.Glob(pattern) // a malformed pattern matches nothing
			paths = append(paths, matches...)
			continue
		}
		// The folder's own name may hold a wildcard, and must not count as one.
		matches, _ := filepath.Glob(filepath.Join(quoted.Replace(dir), pattern))
		paths = append(paths, matches...)
	}
	return slices.DeleteFunc(paths, func(path string) bool { return !isFile(path) })
}

var quoted = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]")
