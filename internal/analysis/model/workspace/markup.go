package workspace

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document/markup"
	"bibls/internal/analysis/model/source"
)

// Most Markdown files have nothing to do with references, so they are looked
// at only on behalf of a database, and then only at their start.

// A markupQuery stands for all files of one kind in one folder.
type markupQuery struct {
	kind source.Kind
	dir  string
}

// markupSpecs returns the bibliographies of the Markdown and Typst documents that a file may belong to.
func (s *Snapshot) markupSpecs(file *source.File) []*spec {
	if file.Kind != source.Bib && !file.Kind.IsMarkup() {
		return nil
	}
	q := markupQuery{file.Kind, s.Dir(file.Path)}
	key := fmt.Sprint(q) // unlike the folders that specsNear keeps there
	specs := slices.Clone(s.layout.nearby.get(key, func() []*spec { return s.mainSpecs(s.markupCandidates(q), q.kind) }))
	if file.Kind.IsMarkup() && !slices.ContainsFunc(specs, func(p *spec) bool { return s.involves(p, file) }) {
		return s.mainSpecs([]string{file.Path}, file.Kind)
	}
	return specs
}

// mainSpecs returns the specs of those files that have a database and are no part of another, for a file of some kind.
func (s *Snapshot) mainSpecs(paths []string, asking source.Kind) []*spec {
	var specs []*spec
	includers := map[*source.File]*spec{}
	for _, path := range paths {
		main, err := s.File(path)
		if err != nil || includers[main] != nil {
			continue
		}
		p := s.specsOf(main)[0]
		// The settings name databases for all files, so of these only the ones that cite count for a database.
		bySettings := len(s.Settings(path).Databases) > 0 && !markup.IsAboutProject(path) && (asking.IsMarkup() || len(p.Citations) > 0)
		if len(p.Databases) == 0 && !bySettings {
			continue
		}
		specs = append(specs, p)
		for _, part := range p.document.Sources {
			includers[part] = p
		}
	}
	return slices.DeleteFunc(specs, func(p *spec) bool { return includers[p.document.Main] != p })
}

// markupCandidates returns the paths of the files that may be main files.
func (s *Snapshot) markupCandidates(q markupQuery) []string {
	kinds := []source.Kind{q.kind}
	if q.kind == source.Bib {
		kinds = []source.Kind{source.Markdown, source.Typst}
	}
	// A plain .md file includes nothing, so it is no other document's main file.
	isUnrelated := func(path string) bool { return q.kind != source.Bib && isPlainMarkdown(path) }
	paths := slices.DeleteFunc(s.Paths(kinds...), isUnrelated)
	for _, near := range nearbyDirs(q.dir) {
		neighbours := slices.DeleteFunc(ofKinds(s.folder(near).files, kinds...), isUnrelated)
		for _, path := range neighbours[:min(len(neighbours), maxNeighbours)] {
			if !isPlainMarkdown(path) || s.view.citing.get(path, func() bool { return s.mayCite(path) }) {
				paths = append(paths, path)
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

func isPlainMarkdown(path string) bool {
	isPlain := strings.EqualFold(filepath.Ext(path), ".md") || strings.EqualFold(filepath.Ext(path), ".markdown")
	return isPlain && !markup.IsIndex(path)
}

// mayCite reports whether the settings, a Quarto project or its front matter may give a .md file a database.
func (s *Snapshot) mayCite(path string) bool {
	if len(s.Settings(path).Databases) > 0 {
		return true
	}
	for dir := filepath.Dir(path); dir != ""; dir = parentOf(dir) {
		if s.exists(filepath.Join(dir, "_quarto.yml")) {
			return true
		}
	}
	return startMentionsBibliography(path)
}

func startMentionsBibliography(path string) bool {
	const frontMatterSize = 16 << 10
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // opening a pipe would block
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	start, err := io.ReadAll(io.LimitReader(file, frontMatterSize))
	return err == nil && bytes.Contains(start, []byte("bibliography:"))
}

// worthKeeping returns those of the Markdown and Typst files of a scan that may be documents.
func (s *Snapshot) worthKeeping(paths []string, hasDatabases bool) []string {
	paths = slices.DeleteFunc(paths, func(path string) bool { return isPlainMarkdown(path) && (!hasDatabases || !s.mayCite(path)) })
	return paths[:min(len(paths), maxScanDocuments)]
}

// IsLeftAlone reports whether a file is Markdown, Typst or their metadata, and belongs to no document with a database.
func (s *Snapshot) IsLeftAlone(path string) bool {
	if kind := source.KindOf(path); !kind.IsMarkup() {
		return kind == source.Metadata
	}
	if isPlainMarkdown(path) && s.buffers[path] == nil && !s.mayCite(path) {
		return true
	}
	file, err := s.File(path)
	return err != nil || s.Project(file).Document == nil
}
