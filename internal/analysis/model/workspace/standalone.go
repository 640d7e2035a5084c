package workspace

import (
	"cmp"
	"os"
	"slices"
	"sync"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// maxSiblingBytes bounds how much is read, smallest file first, in search of a standalone file's strings.
const maxSiblingBytes = 8 << 20

// standaloneProjects returns the projects of a file that no document names.
func (s *Snapshot) standaloneProjects(file *source.File) []*Project {
	own := s.standaloneProject(file)
	if file.Kind != source.Bib || len(own.Databases) > 1 || hasEntries(file.Bib(own.Dialect)) {
		return []*Project{own}
	}
	// A file of strings belongs with the files that use them.
	var users []*Project
	for _, sibling := range s.siblings(file) {
		if project := s.standaloneProject(sibling); slices.Contains(project.StringFiles, file) {
			users = append(users, project)
		}
	}
	if len(users) == 0 {
		return []*Project{own}
	}
	return users
}

func (s *Snapshot) standaloneProject(file *source.File) *Project {
	return s.standalone.get(file.Path, func() *Project {
		p := emptySpec(file)
		project := s.newProject(p)
		if file.Kind == source.Bst {
			project.Style = StyleOf(file)
			return project
		}
		// The settings may list databases. They do not apply to a database that is not among them.
		listed := file.Kind != source.Bib || slices.Contains(project.Databases, file)
		if !listed {
			project.Databases = []*source.File{file}
			project.Missing = nil
		}
		project.chooseDialect(p)
		s.chooseStyle(project, p)
		if !listed {
			project.StringFiles = s.stringFiles(file, project)
			project.Databases = append(slices.Clip(project.StringFiles), file)
		}
		return project
	})
}

// stringFiles returns the files beside a standalone one that define strings which it lacks.
// One that shares a key with it is another version of it, and does not count.
func (s *Snapshot) stringFiles(file *source.File, project *Project) []*source.File {
	undefined := s.undefinedStrings(file, project)
	if len(undefined) == 0 {
		return nil
	}
	var found []*source.File
	for _, sibling := range s.siblings(file) {
		var rest []string
		s.withStringCounts(sibling, project.Dialect, func(counts *stringCounts) {
			rest = slices.DeleteFunc(slices.Clone(undefined), func(name string) bool { return counts.defined[name] > 0 })
		})
		if len(rest) < len(undefined) && !shareAKey(sibling.Bib(project.Dialect), file.Bib(project.Dialect)) {
			found = append(found, sibling)
			undefined = rest
		}
	}
	return found
}

// undefinedStrings returns the names that a file uses, and that neither it nor the project's style defines.
func (s *Snapshot) undefinedStrings(file *source.File, project *Project) (names []string) {
	macros := project.macros()
	s.withStringCounts(file, project.Dialect, func(counts *stringCounts) {
		for name := range counts.used {
			if _, ok := macros[name]; !ok && counts.defined[name] == 0 {
				names = append(names, name)
			}
		}
	})
	return names
}

// siblings returns the other databases in a file's folder, the smallest first.
func (s *Snapshot) siblings(file *source.File) (files []*source.File) {
	if !file.OnDisk() {
		return nil
	}
	for _, path := range s.view.siblings.get(file.Path, func() []string { return s.siblingPaths(file) }) {
		if sibling, err := s.File(path); err == nil {
			files = append(files, sibling)
		}
	}
	return files
}

func (s *Snapshot) siblingPaths(file *source.File) []string {
	paths := ofKinds(s.folder(s.Dir(file.Path)).files, source.Bib)
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == file.Path })
	sizes := map[string]int64{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			sizes[path] = info.Size()
		}
	}
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(sizes[a], sizes[b]) })
	var total int64
	for i, path := range paths {
		total += sizes[path]
		if total > maxSiblingBytes {
			return paths[:i]
		}
	}
	return paths
}

func hasEntries(tree *bib.File) bool {
	for _, item := range tree.All() {
		if item.Kind == bib.Entry {
			return true
		}
	}
	return false
}

func shareAKey(sibling, file *bib.File) bool {
	keys := map[string]bool{}
	for _, item := range sibling.All() {
		if item.Kind == bib.Entry {
			keys[item.Slice(item.Key)] = true
		}
	}
	if len(keys) == 0 {
		return false
	}
	for _, item := range file.All() {
		if item.Kind == bib.Entry && keys[item.Slice(item.Key)] {
			return true
		}
	}
	return false
}

// stringCounts say how often each name is used and defined in one version of a file.
type stringCounts struct {
	sync.Mutex
	tree          *bib.File
	used, defined map[string]int
}

// withStringCounts calls read while the counts are locked. They are kept from
// one version to the next, so that a keystroke counts only the items it changed.
func (s *Snapshot) withStringCounts(file *source.File, dialect bib.Dialect, read func(*stringCounts)) {
	c := Memo[stringCounts](s, file.Path, dialect.String())
	c.Lock()
	defer c.Unlock()
	if c.tree == nil {
		c.used, c.defined = map[string]int{}, map[string]int{}
	}
	tree := file.Bib(dialect)
	for item, delta := range database.Differences(c.tree, tree) {
		c.add(item, delta)
	}
	c.tree = tree
	read(c)
}

func (c *stringCounts) add(item *bib.Item, delta int) {
	bump := func(counts map[string]int, name string) {
		name = scan.Lower(name)
		counts[name] += delta
		if counts[name] == 0 {
			delete(counts, name)
		}
	}
	for _, field := range item.Fields {
		if item.Kind == bib.String {
			bump(c.defined, item.Slice(field.Name))
		}
		for _, part := range field.Value {
			if part.Kind == bib.Macro {
				bump(c.used, item.Slice(part.Span))
			}
		}
	}
}
