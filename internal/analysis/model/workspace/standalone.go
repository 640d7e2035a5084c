package workspace

import (
	"cmp"
	"os"
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/syntax/bib"
)

// maxSiblingBytes bounds how much is read, smallest file first, in search of a standalone file's strings and parents.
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
			s.chooseEngine(project, p)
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
			project.ParentFiles = s.parentFiles(file, project)
			project.Databases = slices.Concat(project.StringFiles, []*source.File{file}, project.ParentFiles)
		}
		s.chooseEngine(project, p)
		return project
	})
}

// stringFiles returns the files beside a standalone one that define strings which it lacks.
// Another version of it does not count.
func (s *Snapshot) stringFiles(file *source.File, project *Project) []*source.File {
	undefined := s.undefinedStrings(file, project)
	if len(undefined) == 0 {
		return nil
	}
	var found []*source.File
	for _, sibling := range s.siblings(file) {
		var rest []string
		s.withCounts(sibling, project.Dialect, func(counts *nameCounts) {
			rest = slices.DeleteFunc(slices.Clone(undefined), func(name string) bool { return counts.strings.defined[name] > 0 })
		})
		if len(rest) < len(undefined) && !s.isOtherVersion(sibling, file, project.Dialect) {
			found = append(found, sibling)
			undefined = rest
		}
	}
	return found
}

// undefinedStrings returns the names that a file uses, and that neither it nor the project's style defines.
func (s *Snapshot) undefinedStrings(file *source.File, project *Project) (names []string) {
	macros := project.macros()
	s.withCounts(file, project.Dialect, func(counts *nameCounts) {
		for name := range counts.strings.undefined {
			if _, ok := macros[name]; !ok {
				names = append(names, name)
			}
		}
	})
	return names
}

// parentFiles returns the files beside a standalone one that hold parents which
// it and its files of strings lack. Another version of it does not count.
func (s *Snapshot) parentFiles(file *source.File, project *Project) []*source.File {
	var undefined []string
	s.withCounts(file, project.Dialect, func(counts *nameCounts) {
		if len(counts.keys.used) == 0 {
			return
		}
		for key := range counts.withKeys().undefined {
			if key != "" {
				undefined = append(undefined, key)
			}
		}
	})
	if len(undefined) == 0 {
		return nil
	}
	var found []*source.File
	for _, sibling := range slices.Concat(project.StringFiles, s.siblings(file)) {
		keys := siblingKeys(sibling)
		isThere := func(key string) bool { return keys[key] > 0 }
		if !slices.ContainsFunc(undefined, isThere) || s.isOtherVersion(sibling, file, project.Dialect) {
			continue
		}
		undefined = slices.DeleteFunc(undefined, isThere)
		if !slices.Contains(project.StringFiles, sibling) {
			found = append(found, sibling)
		}
		if len(undefined) == 0 {
			break
		}
	}
	return found
}

// Children returns the projects of the databases beside a file that have no document, and take parents from it.
func (s *Snapshot) Children(file *source.File) (projects []*Project) {
	for _, sibling := range s.siblings(file) {
		if project := s.Project(sibling); slices.Contains(project.ParentFiles, file) {
			projects = append(projects, project)
		}
	}
	return projects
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

// siblingKeys returns the keys of a file. Unlike its counts, they can be read without a lock.
func siblingKeys(sibling *source.File) tally {
	return source.Derived(sibling, func() tally { return keysOf(sibling.Bib(bib.BibTeX)) })
}

// isOtherVersion reports whether a sibling seems a copy of a file: a quarter of
// the keys of the smaller of them are in both. A few may be so by accident.
func (s *Snapshot) isOtherVersion(sibling, file *source.File, dialect bib.Dialect) (is bool) {
	keys := siblingKeys(sibling)
	s.withCounts(file, dialect, func(counts *nameCounts) {
		own := counts.withKeys().defined
		shared := 0
		for key := range keys {
			if own[key] > 0 {
				shared++
			}
		}
		is = shared > 0 && 4*shared >= min(len(keys), len(own))
	})
	return is
}
