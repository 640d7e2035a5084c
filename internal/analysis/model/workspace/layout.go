package workspace

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/charset"
	"bibls/internal/syntax/parallel"
	"bibls/internal/syntax/tex"
)

// A layout caches what the documents and settings say, before any database or style is read.
type layout struct {
	settings   cache[string, *config.Settings] // by folder
	nearby     cache[string, []*spec]          // by folder
	involved   cache[string, []*spec]          // by file
	glossaries cache[string, bool]             // by file
	engines    cache[string, Engine]           // by a spec's id
	encodings  cache[string, charset.Form]     // likewise
	documents  cache[*source.File, []*spec]
}

// Limits on what is read in one folder outside a scan: documents, and sub-folders in search of an .aux file.
const maxNeighbours, maxBuildFolders = 500, 32

// nearbyDirs returns the folders in which a file's document most likely is: its own, and two above.
func nearbyDirs(dir string) []string {
	var dirs []string
	for ; dir != "" && len(dirs) < 3; dir = parentOf(dir) {
		dirs = append(dirs, dir)
	}
	return dirs
}

// specsNear returns the bibliographies of all documents that a file in dir may
// belong to: the open ones, the scanned ones and those in nearby folders.
func (s *Snapshot) specsNear(dir string) []*spec {
	return s.layout.nearby.get(dir, func() []*spec {
		files := s.documentsNear(dir)
		var specs []*spec
		// includers holds a document that each file is a part of. A part may well have a class or a \bibliography.
		includers := map[*source.File]*spec{}
		for _, isDocument := range []func(*source.File) bool{isMainFile, namesDatabases} {
			isToBeRead := func(file *source.File) bool {
				return includers[file] == nil && isDocument(file) && !s.isBuiltFromTeX(file)
			}
			for i, file := range files {
				if i == 0 || depthOf(file) > depthOf(files[i-1]) {
					s.readLevel(files[i:], isToBeRead)
				}
				if !isToBeRead(file) {
					continue
				}
				own := s.specsOf(file)
				specs = append(specs, own...)
				for _, part := range own[0].document.Sources {
					includers[part] = own[0]
				}
			}
		}
		return slices.DeleteFunc(specs, func(p *spec) bool { return includers[p.document.Main].document != p.document })
	})
}

// readLevel reads on all processors those of the leading files that lie equally deep, and so seldom include each other.
// It leaves out those that were read before, since after a keystroke starting the processors would cost more than it saves.
func (s *Snapshot) readLevel(files []*source.File, isToBeRead func(*source.File) bool) {
	var unread []*source.File
	for _, file := range files {
		if depthOf(file) != depthOf(files[0]) {
			break
		}
		if _, wasRead := s.view.inputs.readings.Load(file.Path); !wasRead && isToBeRead(file) {
			unread = append(unread, file)
		}
	}
	const few = 8 // these are read one by one, so that they share one recording of their packages
	if len(unread) > few {
		parallel.Each(len(unread), func(i int) { s.specsOf(unread[i]) })
	}
}

// candidatePaths returns the .tex and .aux files for specsNear that are open, or may be a document or name one.
func (s *Snapshot) candidatePaths(dir string) []string {
	return s.view.candidates.get(scannedDir{dir, s.scans}, func() []string {
		paths := s.Paths(source.TeX, source.Aux)
		for _, near := range nearbyDirs(dir) {
			neighbours := ofKinds(s.folder(near).files, source.TeX, source.Aux)
			paths = append(paths, neighbours[:min(len(neighbours), maxNeighbours)]...)
		}
		return slices.DeleteFunc(paths, func(path string) bool {
			file, err := s.guessedFile(path)
			return err != nil || !file.Original().Open && !isMainFile(file) && !namesDatabases(file) && firstName(file, tex.Root) == ""
		})
	})
}

// documentsNear returns the files of candidatePaths, and the main files that they name in a comment.
// Those in outer folders come first, since reading them may show the others to be their parts.
func (s *Snapshot) documentsNear(dir string) []*source.File {
	paths := slices.Clone(s.candidatePaths(dir))
	var files []*source.File
	seen := map[string]bool{}
	for i := 0; i < len(paths); i++ {
		file, err := s.guessedFile(paths[i])
		if err != nil || seen[file.Path] {
			continue
		}
		seen[file.Path] = true
		files = append(files, file)
		if root := firstName(file, tex.Root); root != "" {
			paths = append(paths, source.Join(s.Dir(file.Path), root))
		}
	}
	slices.SortFunc(files, func(a, b *source.File) int { return cmp.Or(depthOf(a)-depthOf(b), strings.Compare(a.Path, b.Path)) })
	return files
}

func depthOf(file *source.File) int { return strings.Count(file.Path, string(filepath.Separator)) }

func firstName(file *source.File, kind tex.Kind) string {
	for _, fact := range file.TeX().Facts {
		if fact.Kind == kind && len(fact.Names) > 0 {
			return fact.Names[0].Text
		}
	}
	return ""
}

// isMainFile is false for subfiles and standalone pictures, which other files include. The class may be named in an input.
func isMainFile(file *source.File) bool {
	class := firstName(file, tex.Class)
	begins := slices.ContainsFunc(file.TeX().Facts, func(fact tex.Fact) bool { return fact.Kind == tex.BeginDocument })
	return (class != "" || begins) && class != "subfiles" && class != "standalone"
}

func namesDatabases(file *source.File) bool { return firstName(file, tex.Databases) != "" }

// isBuiltFromTeX reports whether a file is the .aux file of a .tex file beside it, or above its build folder.
func (s *Snapshot) isBuiltFromTeX(aux *source.File) bool {
	if aux.Kind != source.Aux {
		return false
	}
	dir, name := filepath.Dir(aux.Path), source.Stem(aux.Path)+".tex"
	return s.exists(filepath.Join(dir, name)) || s.exists(filepath.Join(filepath.Dir(dir), name))
}

func (s *Snapshot) exists(path string) bool {
	_, err := s.File(path)
	return err == nil
}

// auxOf returns the .aux file that LaTeX wrote for a main file, or nil.
func (s *Snapshot) auxOf(main *source.File) *source.File {
	if !main.OnDisk() {
		return nil
	}
	dir, name := filepath.Dir(main.Path), source.Stem(main.Path)+".aux"
	if aux, err := s.File(filepath.Join(dir, name)); err == nil {
		return aux
	}
	subfolders := s.folder(dir).dirs
	for _, inner := range subfolders[:min(len(subfolders), maxBuildFolders)] {
		// A sub-folder with a main file of the same name is another document's.
		if aux, err := s.File(filepath.Join(inner, name)); err == nil && !s.exists(filepath.Join(inner, main.Name())) {
			return aux
		}
	}
	return nil
}

// Layout returns a value that is equal in two snapshots only if they have the
// same documents, settings and disk.
func (s *Snapshot) Layout() any { return s.layout }
