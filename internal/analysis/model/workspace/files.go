package workspace

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/vm/engine"
)

// A fileKey is the same for all paths of a file that read it in one language.
type fileKey struct {
	id   source.ID
	kind source.Kind
}

// File returns the buffer for a path, or else the file on disk.
//
// All paths of a file give the same File, so files can be compared as pointers.
// Its Path is that of the buffer, or else the first that was asked for. Only a
// file that means something else in another folder, such as a main file, is
// returned [source.File.Under] the path.
func (s *Snapshot) File(path string) (*source.File, error) {
	if buffer, ok := s.buffers[path]; ok {
		return buffer, nil
	}
	file, err := s.guessedFile(path)
	if err != nil {
		return nil, err
	}
	return s.InNamedEncoding(file), nil
}

// guessedFile is File without regard to the encoding that a project names.
func (s *Snapshot) guessedFile(path string) (*source.File, error) {
	if buffer, ok := s.buffers[path]; ok {
		return buffer, nil
	}
	known := s.knownAs(path)
	file, err := s.read(known)
	switch {
	case known == path:
		return file, err
	case err != nil:
		return s.read(path) // so that the error names this path
	case dependsOnFolder(file) && !source.SameFile(filepath.Dir(known), filepath.Dir(path)):
		return file.Under(path), nil
	}
	return file, nil
}

func (s *Snapshot) read(path string) (*source.File, error) {
	if buffer, ok := s.buffers[path]; ok {
		return buffer, nil
	}
	return s.readSaved(path)
}

// readSaved returns the file on disk, even if there is a buffer for it.
func (s *Snapshot) readSaved(path string) (*source.File, error) {
	result := s.view.files.get(path, func() readResult {
		file, err := s.workspace.store.read(path, s.view.thorough)
		if errors.Is(err, fs.ErrNotExist) {
			s.noteAbsent(path)
		}
		return readResult{file, err}
	})
	return result.file, result.err
}

// dependsOnFolder reports whether the names in a file start from the folder of its path.
func dependsOnFolder(file *source.File) bool {
	return file.Kind == source.Config || file.Kind == source.Aux || file.Kind == source.TeX && isMainFile(file)
}

// knownAs returns the one path under which the file at path is read.
func (s *Snapshot) knownAs(path string) string {
	return s.view.located.get(path, func() string {
		s.view.buffers.Do(func() {
			for _, buffer := range s.Buffers() {
				s.firstPath(buffer.Path)
			}
		})
		// The first path may have been deleted since, and its ID given to this file.
		if first := s.firstPath(path); source.SameFile(first, path) {
			return first
		}
		return path
	})
}

func (s *Snapshot) firstPath(path string) string {
	if !filepath.IsAbs(path) {
		return path
	}
	return s.view.paths.get(fileKey{source.Identify(path), source.KindOf(path)}, func() string { return path })
}

// find returns the path at which a program finds a file that is named in dir, or "".
func (s *Snapshot) find(program engine.Kind, kind texpath.Kind, name, dir string) string {
	return s.view.found.get(query{program, kind, name, dir}, func() string {
		for _, fileName := range kind.FileNames(name) {
			if path := source.Join(dir, fileName); s.buffers[path] != nil {
				return path
			}
		}
		// The answer is kept for all who ask, so one request's cancellation must not spoil it.
		path, ok := s.workspace.finders[program].Find(context.Background(), kind, name, dir)
		if !ok {
			s.noteAbsent(source.Join(dir, kind.FileNames(name)[0]))
			return ""
		}
		path, _ = source.Abs(path)
		return path
	})
}

// leadsTo reports whether a name stands for a file. Through a link it can do so
// whatever it is, but only a like name is worth a question to the installation.
func (s *Snapshot) leadsTo(kind texpath.Kind, ref document.FileRef, file *source.File) bool {
	if ref.Name == "" || !hasName(file, ref.Name) && !s.isOwnFile(kind, ref) {
		return false
	}
	path := s.locate(Engine{}, kind, ref) // It is asked for every document nearby, which is too often to detect an engine.
	return path != "" && s.knownAs(path) == s.knownAs(file.Path)
}

func hasName(file *source.File, name string) bool {
	name = filepath.Base(filepath.FromSlash(name))
	return strings.EqualFold(name, source.Stem(file.Path)) || strings.EqualFold(name, file.Name())
}

// isOwnFile reports whether a name is found outside the installation.
func (s *Snapshot) isOwnFile(kind texpath.Kind, ref document.FileRef) bool {
	return s.view.own.get(query{engine.BibTeX, kind, ref.Name, ref.Dir}, func() bool {
		return s.workspace.finders[engine.BibTeX].IsOwn(context.Background(), kind, ref.Name, ref.Dir)
	})
}

// Reread returns a snapshot with the same buffers and settings that takes
// nothing on the disk for granted. It is for edits that must reach every file.
func (s *Snapshot) Reread(ctx context.Context) *Snapshot {
	next := &Snapshot{workspace: s.workspace, state: s.state}
	next.view, next.layout = &diskView{thorough: true}, new(layout)
	for root := range s.roots {
		found, _ := s.workspace.scan(ctx, root, nil)
		next.setRoot(root, found)
	}
	return next
}

// OtherBuffer returns a buffer that holds the same file under another path, or nil.
func (s *Snapshot) OtherBuffer(file *source.File) *source.File {
	buffers := s.Buffers()
	i := slices.IndexFunc(buffers, func(other *source.File) bool {
		return other != file && other.OnDisk() && file.OnDisk() && source.SameFile(other.Path, file.Path)
	})
	if i < 0 {
		return nil
	}
	return buffers[i]
}
