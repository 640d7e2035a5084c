package workspace

import (
	"context"
	"strconv"
	"strings"
	"time"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/embedded"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/vm"
	"bibls/syntax/bib"
	"bibls/syntax/bst"
)

// A Style is a .bst file, and why it is used.
type Style struct {
	// Name is the file's name without its extension.
	Name string
	File *source.File
	// Source names the document or the settings that ask for it, if any do.
	Source string
	Engine Engine
}

// Program returns the style compiled, which happens once for each version of its file and each engine.
func (st *Style) Program() *vm.Program {
	return source.DerivedFor(st.File, st.Engine.Engine, func() *vm.Program {
		return vm.CompileFor(st.Engine.Engine, st.File.Name(), st.File.Text.String())
	})
}

// RunBy returns the style as it runs in a project with the given engine.
func (st *Style) RunBy(e Engine) *Style {
	other := *st
	other.Engine = e.For(st.File)
	return &other
}

var embeddedStyle = source.New("bibls:"+embedded.StyleName+".bst", source.Bst, embedded.Style)

// EmbeddedStyle returns the style that is there without TeX. Its File is not OnDisk.
func EmbeddedStyle() *Style { return &Style{Name: embedded.StyleName, File: embeddedStyle} }

// StyleOf returns a .bst file as a Style.
func StyleOf(file *source.File) *Style { return &Style{Name: source.Stem(file.Path), File: file} }

// FindStyle finds a style by name or path: in dir, along BSTINPUTS, in the TeX
// installation, or embedded. An error is a *MissingFile.
func (s *Snapshot) FindStyle(name, dir string) (*Style, error) {
	style, missing := s.findStyle(s.Engine(dir), document.FileRef{Name: name, Dir: dir})
	if missing != nil {
		return nil, missing
	}
	return style, nil
}

func (s *Snapshot) findStyle(e Engine, ref document.FileRef) (*Style, *MissingFile) {
	file, missing := s.open(e, texpath.Style, ref)
	switch {
	case missing == nil:
		return StyleOf(file), nil
	case ref.Name == embedded.StyleName:
		return EmbeddedStyle(), nil
	}
	return nil, missing
}

// Styles lists the styles that can be named in dir for an engine, the embedded one aside.
func (s *Snapshot) Styles(ctx context.Context, e Engine, dir string) []texpath.File {
	return s.workspace.finders[e.Kind].List(ctx, texpath.Style, dir)
}

func (s *Snapshot) chooseStyle(project *Project, p *spec) {
	ref, _ := s.namedFiles(p)
	if ref.Name == "" || project.Dialect == bib.Biblatex {
		return
	}
	project.Style, project.MissingStyle = s.findStyle(s.engineOf(p), ref)
	if project.Style == nil && ref.At.File == nil {
		// A setting may name a style that stands beside the file.
		ref.Dir = s.Dir(p.document.Main.Path)
		if style, missing := s.findStyle(s.engineOf(p), ref); missing == nil {
			project.Style, project.MissingStyle = style, nil
		}
	}
	switch {
	case project.Style == nil:
		_, isWritten := p.document.Written[texpath.Style.FileNames(ref.Name)[0]]
		project.MissingStyle.MayExist = project.MissingStyle.MayExist || isWritten
	case ref.By != "":
		project.Style.Source = ref.By
	case ref.At.File != nil:
		project.Style.Source = ref.At.File.Name()
	default:
		project.Style.Source = project.Settings.StyleFrom.Name
	}
}

var (
	monthNames   = months(time.Month.String)
	monthNumbers = months(func(m time.Month) string { return strconv.Itoa(int(m)) })
)

func months(value func(time.Month) string) map[string]string {
	macros := map[string]string{}
	for m := time.January; m <= time.December; m++ {
		macros[strings.ToLower(m.String()[:3])] = value(m)
	}
	return macros
}

// macros returns the strings that are known before the first database is read.
func (p *Project) macros() map[string]string {
	switch {
	case p.Style != nil:
		return p.Style.Macros()
	case p.Dialect == bib.Biblatex:
		return monthNumbers
	}
	return monthNames
}

type styleMacros map[string]string

// Macros returns the values of the style's MACRO commands, by lower-case name.
func (st *Style) Macros() map[string]string {
	return source.Derived(st.File, func() styleMacros {
		macros := styleMacros{}
		for _, item := range st.File.Bst().All() {
			hasValue := len(item.Groups) == 2 && len(item.Groups[1].Body) > 0
			if item.Kind == bst.Macro && item.Name() != nil && hasValue {
				macros[item.Name().Text] = item.Groups[1].Body[0].Text
			}
		}
		return macros
	})
}
