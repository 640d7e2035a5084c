package latex

import (
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
)

// definitions are the meanings at the end of a document.
type definitions struct {
	fingerprint uint64
	complete    bool
	// Few documents are asked, so the index is made at the first question.
	index func() map[string]*meaning
	// possible holds the names that the files seem to define, with the first such file's name.
	possible func() map[string]string
	// added holds the characters that only the installed kernel sets up.
	added func() map[rune]bool
}

// maxKeptDefinitions bounds the definitions that are kept for documents, and their next versions, to share.
const maxKeptDefinitions = 64

// definitions returns what is defined now. Setup stands for the rest of [document.LaTeX].
func (r *reader) definitions(setup uint64, complete bool) *definitions {
	fingerprint := setup
	var files []*source.File
	for _, f := range r.facts {
		switch {
		case f.kind != fileFact:
			continue
		case f.origin.owner >= project:
			fingerprint += namesDefinedIn(f.file).hash
		default:
			fingerprint += hashText(f.file.Path)
		}
		files = append(files, f.file)
	}
	for _, s := range r.met {
		if s.isDefinition() {
			fingerprint += s.hash * s.meaning.hash
		}
	}
	if known := r.kept[fingerprint]; known != nil {
		return known
	}
	if len(r.kept) >= maxKeptDefinitions {
		clear(r.kept)
	}
	var defined []change
	for _, s := range r.met {
		if s.isDefinition() {
			defined = append(defined, change{s, s.binding})
		}
	}
	d := &definitions{fingerprint: fingerprint, complete: complete}
	otherKernel := r.otherKernel()
	files = append(files, otherKernel...)
	d.added = sync.OnceValue(func() map[rune]bool { return addedCharacters(otherKernel) })
	d.index = sync.OnceValue(func() map[string]*meaning {
		index := make(map[string]*meaning, len(defined))
		for _, c := range defined {
			index[c.symbol.name] = c.meaning
		}
		return index
	})
	d.possible = sync.OnceValue(func() map[string]string {
		possible := map[string]string{}
		for _, file := range slices.Backward(files) {
			for name := range namesDefinedIn(file).names {
				possible[name] = file.Name()
			}
		}
		return possible
	})
	r.kept[fingerprint] = d
	return d
}

// isDefinition leaves out the reader's own state.
func (s *symbol) isDefinition() bool {
	return s.meaning != nil && s.meaning != s.builtin && !s.isState
}

func (d *definitions) Complete() bool { return d.complete }

func (d *definitions) Fingerprint() uint64 { return d.fingerprint }

func (d *definitions) Character(char rune) (string, bool) {
	m := d.index()[characterPrefix+string(char)]
	if m == nil {
		return "", d.added()[char]
	}
	return m.macro.source(), true
}

func (d *definitions) Lookup(name string) (document.Definition, bool) {
	m := d.index()[name]
	if m == nil {
		by, ok := d.possible()[name]
		return document.Definition{Kind: document.Possible, By: by, Uncertain: true}, ok
	}
	uncertain := m.uncertain
	if m.declared != nil {
		m = m.declared
	}
	found := document.Definition{By: m.origin.name, Installed: m.origin.owner <= installation, Uncertain: uncertain || m.uncertain}
	switch m.kind {
	case macroKind:
		if m.macro.arguments == nil && !strings.Contains(m.macro.source(), `\bibls@`) {
			found.Kind = document.Macro
			found.Parameters, found.Body = m.macro.parameters(), m.macro.source()
			found.Optional, found.Default = m.macro.optional, spell(m.macro.fallback)
		}
	case aliasKind:
		found.Kind, found.Target = document.Alias, m.target.name
	case primitiveKind:
		found.Kind, found.Target = document.Alias, m.primitive.name
	case mathSymbolKind:
		found.Kind = document.MathSymbol
	case mathAlphabetKind:
		found.Kind = document.MathAlphabet
	case textKind:
		found.Kind, found.Encodings = document.TextCommand, m.encodings
	default:
	}
	return found, true
}
