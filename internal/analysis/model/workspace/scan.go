package workspace

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
)

// Limits on a scan, so that a home folder is no burden. Documents near an open
// file are found with or without one.
const (
	maxScanDepth     = 10
	maxScanEntries   = 100_000
	maxScanDocuments = 5_000
	maxScanBytes     = 64 << 20
)

// Scan finds the files under a root and reads the documents among them. It goes
// breadth first, skips hidden folders, follows no link to a folder, and reports
// whether it saw everything before it met a limit. Progress may be nil.
func (w *Workspace) Scan(ctx context.Context, root string, progress func(found int)) (complete bool) {
	var found []string
	entries, documents, bytes := 0, 0, 0
	queue := []string{root}
	for ; len(queue) > 0 && ctx.Err() == nil && entries < maxScanEntries; queue = queue[1:] {
		folder := readFolder(queue[0])
		entries += folder.size
		for _, dir := range folder.dirs {
			if isSearched(root, dir) {
				queue = append(queue, dir)
			}
		}
		for _, path := range ofKinds(folder.files, source.TeX, source.Aux) {
			documents++
			if documents > maxScanDocuments || bytes > maxScanBytes {
				break
			}
			if file, err := w.store.read(path); err == nil {
				file.TeX() // parse it now, in the background, and not at the first request
				bytes += file.Text.Len()
				found = append(found, path)
			}
		}
		found = append(found, ofKinds(folder.files, source.Bib, source.Bst, source.Config)...)
		if progress != nil {
			progress(len(found))
		}
	}
	w.update(func(s *state) {
		if _, stillRoot := s.roots[root]; stillRoot {
			s.setRoot(root, found)
		}
	})
	return len(queue) == 0 && documents <= maxScanDocuments && bytes <= maxScanBytes
}

// FilesUnder returns all files under a folder that a scan would look at, with no limit on their number.
func FilesUnder(dir string) []string {
	folder := readFolder(dir)
	files := folder.files
	for _, inner := range folder.dirs {
		if !isSkipped(filepath.Base(inner)) {
			files = append(files, FilesUnder(inner)...)
		}
	}
	slices.Sort(files)
	return files
}

// A folder lists the files of known kinds and the sub-folders. Its size counts all other entries too.
type folder struct {
	files, dirs []string
	size        int
}

func readFolder(dir string) folder {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read is passed over
	f := folder{size: len(entries)}
	for _, entry := range entries {
		switch path := filepath.Join(dir, entry.Name()); {
		case entry.IsDir():
			f.dirs = append(f.dirs, path)
		case source.KindOf(path) != source.Other && !isSkipped(entry.Name()):
			f.files = append(f.files, path)
		}
	}
	return f
}

func isSkipped(name string) bool {
	return name != "." && strings.HasPrefix(name, ".") || name == "node_modules"
}

func isSearched(root, dir string) bool {
	relative, _ := filepath.Rel(root, dir)
	names := strings.Split(relative, string(filepath.Separator))
	return len(names) <= maxScanDepth && !slices.ContainsFunc(names, isSkipped)
}

// isScanned reports whether a scan of root would list the file at path.
func isScanned(root, path string) bool {
	if source.KindOf(path) == source.Other || !isSearched(root, path) {
		return false
	}
	_, err := os.Stat(path)
	return err == nil
}
