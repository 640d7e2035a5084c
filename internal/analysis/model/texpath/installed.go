package texpath

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

// SourceFolders returns the folders outside the installation in which LaTeX, started in dir, looks for its inputs.
func (f *Finder) SourceFolders(ctx context.Context, dir string) []string {
	dirs := []string{dir}
	for _, element := range f.elements(ctx, Source) {
		if element != installation && element != "." {
			dirs = append(dirs, folders(ctx, element, dir)...)
		}
	}
	return dirs
}

// A sourceIndex lists the installation's classes, packages and inputs. A
// document loads hundreds, and kpsewhich would have to start anew for each.
type sourceIndex struct {
	sync.Mutex
	folders map[string]string    // by a file's name
	stamps  map[string]time.Time // of the ls-R files that it was made from
}

// InstalledSource returns the path of a class, package or input of the installation, or "".
func (f *Finder) InstalledSource(ctx context.Context, name string) string {
	index := &f.sources
	index.Lock()
	defer index.Unlock()
	base := filepath.Base(name)
	if index.folders == nil || index.folders[base] == "" && index.isStale() {
		index.fill(ctx, f.installedSourcePath(ctx))
	}
	path := filepath.Join(index.folders[base], base)
	if isAnchored(name) || index.folders[base] == "" || !strings.HasSuffix(filepath.ToSlash(path), "/"+name) {
		return ""
	}
	return path
}

func (f *Finder) installedSourcePath(ctx context.Context) []string {
	if configured := firstSet(f.variables(Source), f.configured); configured != "" {
		return f.expander(ctx, f.program(Source)).expand(configured)
	}
	return filepath.SplitList(f.kpsewhich(ctx, Source, "-show-path=tex"))
}

func (x *sourceIndex) isStale() bool {
	for path, stamp := range x.stamps {
		if info, err := os.Stat(path); err != nil || !info.ModTime().Equal(stamp) {
			return true
		}
	}
	return false
}

// fill takes the files of each element from its tree's ls-R, or else from the disk. The first of a name counts.
func (x *sourceIndex) fill(ctx context.Context, elements []string) {
	x.folders, x.stamps = map[string]string{}, map[string]time.Time{}
	trees := map[string][]listing{}
	for _, element := range elements {
		element, isIndexed := strings.CutPrefix(filepath.ToSlash(element), indexed)
		if !filepath.IsAbs(element) {
			continue
		}
		root, _, _ := strings.Cut(element, "/tex/")
		if _, known := trees[root]; !known && isIndexed {
			trees[root] = x.readListings(root)
		}
		listings := trees[root]
		if listings == nil {
			listings = listFolders(folders(ctx, element, ""))
		}
		start := strings.TrimRight(element, "/") + "/"
		for i, l := range listings {
			if !l.taken && strings.HasPrefix(l.dir+"/", start) {
				listings[i].taken = true
				x.add(l)
			}
		}
	}
}

// A listing is a folder with its names, one a line.
type listing struct {
	dir, names string
	taken      bool
}

func (x *sourceIndex) add(l listing) {
	for name := range strings.Lines(l.names) {
		name = strings.TrimRight(name, "\r\n")
		if _, known := x.folders[name]; !known && strings.Contains(name, ".") {
			x.folders[name] = l.dir
		}
	}
}

// readListings returns the folders under tex/ in a tree's ls-R, where each starts with a line "./folder:".
func (x *sourceIndex) readListings(root string) []listing {
	path := filepath.Join(root, "ls-R")
	info, statErr := os.Stat(path)
	data, err := os.ReadFile(path)
	if err != nil || statErr != nil {
		return nil
	}
	x.stamps[path] = info.ModTime()
	listings := []listing{}
	for block := range strings.SplitSeq(string(data), "\n./") {
		head, names, _ := strings.Cut(block, "\n")
		if strings.HasPrefix(head, "tex/") {
			listings = append(listings, listing{dir: root + "/" + strings.TrimRight(head, ":\r"), names: strings.Clone(names)})
		}
	}
	return slices.Clip(listings)
}

func listFolders(dirs []string) []listing {
	var listings []listing
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir) // a folder that cannot be read holds nothing
		var names strings.Builder
		for _, entry := range entries {
			names.WriteString(entry.Name() + "\n")
		}
		listings = append(listings, listing{dir: filepath.ToSlash(dir), names: names.String()})
	}
	return listings
}
