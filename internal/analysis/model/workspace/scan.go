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
// breadth first, skips hidden folders, follows a link to a folder elsewhere, and
// reports whether it saw everything before it met a limit. Progress may be nil.
func (w *Workspace) Scan(ctx context.Context, root string, progress func(found int)) (complete bool) {
	found, complete := w.scan(ctx, root, progress)
	w.update(func(s *state) {
		if _, stillRoot := s.roots[root]; stillRoot {
			s.setRoot(root, found)
		}
	})
	return complete
}

func (w *Workspace) scan(ctx context.Context, root string, progress func(found int)) (found []string, complete bool) {
	entries, documents, bytes := 0, 0, 0
	var markupFiles []string
	queue := []string{root}
	links := linkedFolders{root: root, trees: []string{source.RealPath(root)}}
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
			if file, err := w.store.read(path, false); err == nil {
				file.TeX() // parse it now, in the background, and not at the first request
				bytes += file.Text.Len()
				found = append(found, path)
			}
		}
		found = append(found, ofKinds(folder.files, source.Bib, source.Bst, source.Config)...)
		markupFiles = append(markupFiles, ofKinds(folder.files, source.Markdown, source.Typst)...)
		if progress != nil {
			progress(len(found))
		}
		links.waiting = append(links.waiting, folder.links...)
		if len(queue) == 1 { // links come last, so that a large tree behind one cannot use up the limits
			queue = append(queue, links.take()...)
		}
	}
	hasDatabases := len(ofKinds(found, source.Bib, source.Config)) > 0
	found = append(found, w.Snapshot().worthKeeping(markupFiles, hasDatabases)...)
	return found, len(queue) == 0 && documents <= maxScanDocuments && bytes <= maxScanBytes
}

// linkedFolders holds the symbolic links that a scan has met.
type linkedFolders struct {
	root    string
	waiting []string
	trees   []string // the real paths of the root and of the links that were taken
}

// take returns the waiting links that lead to a new folder, neither inside nor above one that is scanned.
func (l *linkedFolders) take() (dirs []string) {
	for _, link := range l.waiting {
		if !isSearched(l.root, link) || !source.IsFolder(link) {
			continue
		}
		target := source.RealPath(link)
		overlaps := func(tree string) bool { return source.IsWithin(target, tree) || source.IsWithin(tree, target) }
		if !slices.ContainsFunc(l.trees, overlaps) {
			l.trees = append(l.trees, target)
			dirs = append(dirs, link)
		}
	}
	l.waiting = nil
	return dirs
}

// FilesUnder returns all files under a folder that a scan would look at, with no
// limit on their number. It follows no link to a folder, since its files are to be rewritten.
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

// A folder lists the files of known kinds, the sub-folders, and the other symbolic links. Its size counts all entries.
type folder struct {
	files, dirs, links []string
	size               int
}

func readFolder(dir string) folder {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read is passed over
	f := folder{size: len(entries)}
	joined := source.Join(".", dir) // filepath.Join would remove a ".." that follows a link
	for _, entry := range entries {
		switch path := filepath.Join(joined, entry.Name()); {
		case entry.IsDir():
			f.dirs = append(f.dirs, path)
		case source.KindOf(path) != source.Other && !isSkipped(entry.Name()):
			f.files = append(f.files, path)
		case entry.Type()&os.ModeSymlink != 0:
			f.links = append(f.links, path)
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

// scannedAt returns the files that a scan of root would list at or under path.
func scannedAt(root, path string) []string {
	info, err := os.Lstat(path)
	switch {
	case err != nil || !isSearched(root, path):
		return nil
	case info.IsDir():
		files := FilesUnder(path)
		return files[:min(len(files), maxScanDocuments)]
	case source.KindOf(path) == source.Other:
		return nil
	}
	return []string{path}
}
