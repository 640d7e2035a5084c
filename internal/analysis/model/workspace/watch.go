package workspace

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// Folders returns the folders in which a change can matter to a file: those of
// its projects' files, of the links to them and of the links' targets, and
// those in which an absent file would be found. Some may not exist.
func (s *Snapshot) Folders(file *source.File) []string {
	dirs := map[string]bool{}
	for _, dir := range nearbyDirs(s.Dir(file.Path)) {
		dirs[dir] = true
	}
	for _, other := range s.related(file) {
		for _, dir := range s.foldersOf(other.Path) {
			dirs[dir] = true
		}
	}
	for _, dir := range s.view.absent.Range {
		dirs[dir.(string)] = true
	}
	return slices.Sorted(maps.Keys(dirs))
}

// foldersOf returns the folder of a path, and that of the file which it leads to.
func (s *Snapshot) foldersOf(path string) [2]string {
	return s.view.parents.get(path, func() [2]string { return [...]string{filepath.Dir(path), filepath.Dir(source.RealPath(path))} })
}

// related returns the files on disk that a file's projects and settings are read from.
func (s *Snapshot) related(file *source.File) []*source.File {
	files := []*source.File{s.ConfigFile(file.Path)}
	for _, project := range s.Projects(file) {
		files = slices.Concat(files, project.Databases, project.Sources, project.Reading.Support)
		if project.Style != nil {
			files = append(files, project.Style.File)
		}
	}
	return slices.DeleteFunc(files, func(file *source.File) bool { return file == nil || !file.OnDisk() })
}

// maxAbsent bounds the watching that a workspace full of broken documents asks for.
const maxAbsent = 256

// noteAbsent records a named file that is not there, with the folder in which
// it would appear. For a dangling link that is the target's.
func (s *Snapshot) noteAbsent(path string) {
	kind := source.KindOf(path)
	isOptional := kind == source.Config || kind == source.Aux || kind == source.Metadata
	if filepath.IsAbs(path) && !isOptional && s.view.absentCount.Add(1) <= maxAbsent {
		s.view.absent.Store(path, filepath.Dir(source.RealPath(path)))
	}
}

// Outdated returns the files that matter to the open ones and are no longer as
// this snapshot has them. It finds what a watch on their folders misses.
func (s *Snapshot) Outdated() []string {
	var paths []string
	for _, buffer := range s.Buffers() {
		for _, file := range s.related(buffer) {
			file = file.AsRead()
			if file.Open {
				continue
			}
			if now, _ := s.workspace.store.read(file.Path, false); now != file {
				paths = append(paths, file.Path)
			}
		}
	}
	for path := range s.view.absent.Range {
		if info, err := os.Stat(path.(string)); err == nil && info.Mode().IsRegular() {
			paths = append(paths, path.(string))
		}
	}
	return paths
}

// Scans reports whether a path lies in a part of the workspace that is scanned.
func (s *Snapshot) Scans(path string) bool {
	root, ok := s.rootOf(path)
	return ok && isSearched(root, path)
}

// MissingFileAppeared reports whether a database or a style that an open file
// lacks can be found now. It looks along the search paths, which are too large to
// watch. If askInstallation is set it also starts kpsewhich, which is slow.
func (s *Snapshot) MissingFileAppeared(ctx context.Context, askInstallation bool) bool {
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
		if q.kind == texpath.Source || !searched[q.name] || s.find(q.program, q.kind, q.name, q.dir) != "" {
			continue
		}
		if askInstallation {
			s.workspace.finders[q.program].Forget(q.kind, q.name)
		}
		if _, ok := s.workspace.finders[q.program].Find(ctx, q.kind, q.name, q.dir); ok {
			return true
		}
	}
	return false
}
