package workspace

import (
	"context"
	"path/filepath"
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// Folders returns the folders in which a change can matter to a file: those of
// its projects' files, of the links to them and of the links' targets, and
// those in which an absent file would be found. Some may not exist.
func (s *Snapshot) Folders(file *source.File) []string {
	dirs := nearbyDirs(s.Dir(file.Path))
	related := []*source.File{s.ConfigFile(file.Path)}
	for _, project := range s.Projects(file) {
		related = slices.Concat(related, project.Databases, project.Sources)
		if project.Style != nil {
			related = append(related, project.Style.File)
		}
	}
	for _, other := range related {
		if other != nil && other.OnDisk() {
			target := s.view.targets.get(other.Path, func() string { return source.RealPath(other.Path) })
			dirs = append(dirs, filepath.Dir(other.Path), filepath.Dir(target))
		}
	}
	for dir := range s.view.absent.Range {
		dirs = append(dirs, dir.(string))
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}

// maxAbsentFolders bounds the watches that a workspace full of broken documents asks for.
const maxAbsentFolders = 64

// noteAbsent records the folder in which a named file would appear, which for a dangling link is the target's.
func (s *Snapshot) noteAbsent(path string) {
	kind := source.KindOf(path)
	if !filepath.IsAbs(path) || kind == source.Config || kind == source.Aux || s.view.absentCount.Load() >= maxAbsentFolders {
		return
	}
	if _, known := s.view.absent.LoadOrStore(filepath.Dir(source.RealPath(path)), true); !known {
		s.view.absentCount.Add(1)
	}
}

// MissingFileAppeared reports whether a database or a style that an open file
// lacks can be found now. It looks along the search paths and in the
// installation, which are too large to watch.
func (s *Snapshot) MissingFileAppeared(ctx context.Context) bool {
	searched := map[string]bool{}
	for _, buffer := range s.Buffers() {
		for _, project := range s.Projects(buffer) {
			for _, missing := range append(slices.Clip(project.Missing), project.MissingStyle) {
				if missing != nil && !missing.MayExist {
					searched[missing.Name] = true
				}
			}
		}
	}
	for key := range s.view.found.values.Range {
		q := key.(query)
		if q.kind == texpath.Source || !searched[q.name] || s.find(q.kind, q.name, q.dir) != "" {
			continue
		}
		s.workspace.finder.Forget(q.kind, q.name)
		if _, ok := s.workspace.finder.Find(ctx, q.kind, q.name, q.dir); ok {
			return true
		}
	}
	return false
}
