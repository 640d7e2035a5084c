package workspace

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
	"bibls/internal/vm/engine"
	"bibls/syntax/bst"
)

// An Engine is the program of the BibTeX family that runs a style, and why it is that one.
type Engine struct {
	engine.Engine
	// Reason is such as "named in latexmkrc". It is empty for plain BibTeX that nothing names.
	Reason string
	// Fault says what is wrong with the .csf file, if anything is.
	Fault string

	// named is set if the user has chosen the program, so that no style can speak for another.
	named  bool
	csFile string // as the options name it
}

// Engine returns the engine that the settings or a latexmkrc name for the files of a folder.
func (s *Snapshot) Engine(dir string) Engine {
	return s.engineOf(emptySpec(source.New(source.Join(dir, "any.bib"), source.Bib, "")))
}

// engineOf returns a spec's engine, as far as it is known before the style and the databases are read.
func (s *Snapshot) engineOf(p *spec) Engine {
	return s.layout.engines.get(p.id, func() Engine {
		call, reason, named := s.detectEngine(p)
		e := Engine{Engine: call.Engine, Reason: reason, named: named, csFile: call.CSFile}
		switch {
		case e.Kind == engine.BibTeXu:
			e.Engine = toolchain.WithLocale(e.Engine)
		case e.Kind == engine.BibTeX8 && e.Bits == 0:
			e.CSF, e.Fault = s.readCSF(call, s.Dir(p.document.Main.Path))
			if e.CSF == "" {
				e.Bits = 8
			}
		}
		return e
	})
}

// detectEngine asks the settings, then the magic comments and latexmkrc, and then the document.
func (s *Snapshot) detectEngine(p *spec) (call engine.Call, reason string, named bool) {
	if settings := s.Settings(p.document.Main.Path); settings.Engine != config.Auto {
		call, _, _ = toolchain.ParseBibTeX(settings.Engine) // The setting has been checked.
		return call, "named in " + settings.EngineFrom.Name, true
	}
	if p.System == document.Biber || p.System.OwnReader() != "" {
		return call, "", false
	}
	build := toolchain.Settings(s, p.document.Main)
	if call, by := toolchain.BibTeXOf(build); by != nil {
		// BibTeXu has had is.kanji.str$ since a later release than the one that bibls follows.
		return call, "named in " + by.File.Name(), call.Engine.Kind != engine.BibTeXu
	}
	latex := p.document.LaTeX
	if kind, err := engine.Parse(packageOption(latex, "biblatex", "backend")); err == nil && kind != engine.BibTeX {
		call.Engine.Kind = kind
		return call, "biblatex's backend", true
	}
	switch {
	case render.SettingOf(s, p.document).Engine != toolchain.PTeX:
	case toolchain.NamesUpTeX(build) || slices.ContainsFunc(latex.Classes, isForUpTeX):
		call.Engine.Kind, reason = engine.UpBibTeX, "the document is for upLaTeX"
	default:
		call.Engine.Kind, reason = engine.PBibTeX, "the document is for pLaTeX"
	}
	return call, reason, false
}

func isForUpTeX(class *document.Package) bool {
	_, hasOption := class.Option("uplatex")
	_, isForPTeX := class.Option("platex")
	return hasOption || strings.HasPrefix(class.Name, "uj") || strings.HasPrefix(class.Name, "ut") || class.Name == "jlreq" && !isForPTeX
}

// packageOption returns the value of a package's option, or "". The document may be nil.
func packageOption(latex *document.LaTeX, name, key string) string {
	if latex == nil || latex.Package(name) == nil {
		return ""
	}
	value, _ := latex.Package(name).Option(key)
	return value
}

// readCSF returns the bytes of the .csf file of a call, and its first fault.
func (s *Snapshot) readCSF(call engine.Call, dir string) (data, fault string) {
	name := toolchain.CSFileOf(context.Background(), s.workspace.finders[engine.BibTeX8], call)
	if name == "" {
		return "", ""
	}
	file, err := s.guessedFile(s.find(engine.BibTeX8, texpath.CharacterSet, name, dir))
	if err != nil {
		return "", fmt.Sprintf("%s cannot be found, so letters have the case and the order that BibTeX gives them", name)
	}
	raw, _ := file.Encoding.Encode(file.Text.String()) // The text was decoded from these bytes.
	if _, faults := bibtext.ParseCSF(string(raw)); len(faults) > 0 {
		fault = fmt.Sprintf("%s:%d: %s", name, faults[0].Line, faults[0].Text)
	}
	return string(raw), fault
}

// For returns the engine that runs a style: upBibTeX if the style needs that, and no other is named.
func (e Engine) For(style *source.File) Engine {
	if e.named || e.Kind.IsJapanese() || !usesKanjiTest(style) {
		return e
	}
	return Engine{Engine: engine.Engine{Kind: engine.UpBibTeX}, Reason: "the style uses " + builtin.IsKanjiStr.String()}
}

// usesKanjiTest reports whether a style calls is.kanji.str$ and has no function of that name.
func usesKanjiTest(style *source.File) bool {
	type result bool
	name := builtin.IsKanjiStr.String()
	return bool(source.Derived(style, func() (uses result) {
		for _, item := range style.Bst().All() {
			if item.Kind != bst.Function || item.Name() == nil {
				continue
			}
			if item.Name().Text == name {
				return false
			}
			// The search in the text spares a keystroke from walking every function.
			if strings.Contains(item.Text, name) && calls(item.Groups, name) {
				uses = true
			}
		}
		return uses
	}))
}

func calls(tokens []bst.Token, name string) bool {
	return slices.ContainsFunc(tokens, func(t bst.Token) bool { return t.Kind != bst.String && t.Text == name || calls(t.Body, name) })
}

// chooseEngine completes a spec's engine with what the project's style and databases say.
func (s *Snapshot) chooseEngine(project *Project, p *spec) {
	project.Engine = s.engineOf(p)
	if project.Engine.Kind == engine.BibTeX || project.Engine.Kind == engine.BibTeX8 {
		project.Engine.CodePage = s.codePage(project, p)
	}
	if project.Style != nil {
		project.Style = project.Style.RunBy(project.Engine)
		project.Engine = project.Style.Engine
	}
}
