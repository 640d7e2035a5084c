package workspace

import (
	"os"
	"path/filepath"
	"slices"
)

// supportFolders returns the folders whose files l3build copies beside a test document
// in dir before it runs LaTeX: those named "support", from there up to its build.lua.
func (s *Snapshot) supportFolders(dir string) []string {
	const deepest = 3 // as in testfiles/group/document.tex
	var found []string
	for range deepest {
		if support := filepath.Join(dir, "support"); slices.Contains(s.folder(dir).dirs, support) {
			found = append(found, support)
		}
		if len(found) > 0 {
			if _, err := os.Stat(filepath.Join(dir, "build.lua")); err == nil {
				return found
			}
		}
		dir = filepath.Dir(dir)
	}
	return nil
}
