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

// maxSiblingBytes bounds how much is read, smallest file first, in search of a lone file's strings.
const maxSiblingBytes = 8 << 20

// loneProjects returns the projects of a file that no document names.
func (s *Snapshot) loneProjects(file *source.File) []*Project {
	own := s.loneProject(file)
	if file.Kind != source.Bib || len(own.Databases) > 1 || hasEntries(file.Bib(own.Dialect)) {
		return []*Project{own}
	}
	// A file of strings belongs with the files that take them.
	var borrowers []*Project
	for _, sibling := range s.siblings(file) {
		if project := s.loneProject(sibling); slices.Contains(project.Borrowed, file) {
			borrowers = append(borrowers, project)
		}
	}
	if len(borrowers) == 0 {
		return []*Project{own}
	}
	return borrowers
}

func (s *Snapshot) loneProject(file *source.File) *Project {
	return s.lone.get(file.Path, func() *Project {
		p := &plan{id: file.Path, document: file}
		project := s.readPlan(p)
		if file.Kind == source.Bst {
			project.Style = StyleOf(file)
			return project
		}
		listed := file.Kind != source.Bib || slices.Contains(project.Databases, file)
		if !listed {
			project.Databases, project.Missing = []*source.File{file}, nil
		}
		project.chooseDialect(p)
		s.chooseStyle(project, p)
		if !listed {
			project.Borrowed = s.lenders(file, project)
			project.Databases = append(slices.Clip(project.Borrowed), file)
		}
		return project
	})
}

// lenders returns the files beside a lone one that define strings which it lacks.
// One that shares a key with it is another version of it, and does not count.
func (s *Snapshot) lenders(file *source.File, project *Project) []*source.File {
	lacking, _ := s.stringUse(file, project.Dialect, project.macros())
	if len(lacking) == 0 {
		return nil
	}
	var lenders []*source.File
	for _, sibling := range s.siblings(file) {
		_, defines := s.stringUse(sibling, project.Dialect, nil)
		rest := slices.DeleteFunc(slices.Clone(lacking), defines)
		if len(rest) < len(lacking) && !shareAKey(sibling.Bib(project.Dialect), file.Bib(project.Dialect)) {
			lenders, lacking = append(lenders, sibling), rest
		}
	}
	return lenders
}

func (s *Snapshot) siblings(file *source.File) []*source.File {
	if !file.OnDisk() {
		return nil
	}
	var files []*source.File
	for _, path := range s.smallDatabases(s.Dir(file.Path), file.Path) {
		if sibling, err := s.File(path); err == nil {
			files = append(files, sibling)
		}
	}
	return files
}

func (s *Snapshot) smallDatabases(dir, except string) []string {
	return s.view.siblings.get(except, func() []string {
		paths := slices.DeleteFunc(s.listing(dir, source.Bib), func(path string) bool { return path == except })
		sizes := map[string]int64{}
		for _, path := range paths {
			if info, err := os.Stat(path); err == nil {
				sizes[path] = info.Size()
			}
		}
		slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(sizes[a], sizes[b]) })
		var total int64
		return slices.DeleteFunc(paths, func(path string) bool {
			total += sizes[path]
			return total > maxSiblingBytes
		})
	})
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

// A stringCount says how often each name is used and defined in the latest version of a file.
type stringCount struct {
	sync.Mutex
	tree          *bib.File
	used, defined map[string]int
}

// stringUse returns the names that a file uses but neither it nor macros
// define, and a test for the names that it defines.
func (s *Snapshot) stringUse(file *source.File, dialect bib.Dialect, macros map[string]string) (lacking []string, defines func(string) bool) {
	count := Memo[stringCount](s, file.Path, dialect.String())
	count.Lock()
	defer count.Unlock()
	count.update(file.Bib(dialect))
	for name := range count.used {
		if _, known := macros[name]; !known && count.defined[name] == 0 {
			lacking = append(lacking, name)
		}
	}
	return lacking, func(name string) bool {
		count.Lock()
		defer count.Unlock()
		count.update(file.Bib(dialect))
		return count.defined[name] > 0
	}
}

func (c *stringCount) update(tree *bib.File) {
	if c.tree == nil {
		c.used, c.defined = map[string]int{}, map[string]int{}
	}
	for item, delta := range database.Differences(c.tree, tree) {
		c.add(item, delta)
	}
	c.tree = tree
}

func (c *stringCount) add(item *bib.Item, delta int) {
	bump := func(counts map[string]int, name string) {
		name = scan.Lower(name)
		if counts[name] += delta; counts[name] == 0 {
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
