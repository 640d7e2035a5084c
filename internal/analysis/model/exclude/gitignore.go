package exclude

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/syntax/lines"
)

// NotIgnored returns those of the files under root that no .gitignore covers.
// Root was asked for by name, so if it is itself ignored, what stands above it does not count.
func NotIgnored(root string, files []string) []string {
	above := inherited(root)
	if above.cover(root, true) {
		above = nil
	}
	byFolder := map[string]Patterns{root: append(above, readGitignore(root)...)}
	var patternsIn func(dir string) Patterns
	patternsIn = func(dir string) Patterns {
		patterns, known := byFolder[dir]
		if !known {
			patterns = slices.Concat(patternsIn(filepath.Dir(dir)), readGitignore(dir))
			byFolder[dir] = patterns
		}
		return patterns
	}
	return slices.DeleteFunc(files, func(file string) bool { return patternsIn(filepath.Dir(file)).Cover(file) })
}

// inherited returns the patterns of the folders above dir in its repository, or none if it is in no repository.
func inherited(dir string) Patterns {
	var all Patterns
	for {
		if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
			return all
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return nil
		}
		dir = parent
		all = append(readGitignore(dir), all...)
	}
}

func readGitignore(dir string) Patterns {
	path := filepath.Join(dir, ".gitignore")
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	data, _ := os.ReadFile(path) // one that cannot be read ignores nothing
	return Parse(dir, lines.Split(strings.TrimPrefix(string(data), "\uFEFF")))
}
