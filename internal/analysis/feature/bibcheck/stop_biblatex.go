package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/values"
)

// checkUnderBiblatex typesets each field that the standard styles print, on its own.
func (p *pass) checkUnderBiblatex() {
	for i := range p.fields {
		f := &p.fields[i]
		if f.overridden || !f.isProse() || !f.read {
			continue
		}
		v := p.valueOf(p.Ref, f.Field)
		if !v.complete || values.IsPlain(v.text) || !p.biblatexPrints(f.name) {
			continue
		}
		if p.Hurried {
			p.Postpone()
			return
		}
		p.Spend(1)
		p.checkStops(p.stopsIn(fieldSource{f, v, true}))
	}
}

// biblatexPrints reports whether the standard styles print a field of the entry's type, as it is written.
func (p *pass) biblatexPrints(name string) bool {
	t := p.table.Type(p.typeName())
	if t == nil || name == "shorttitle" || slices.Contains(unprinted, name) || isListed(p.rewrittenFields, name) {
		return false
	}
	return t.Requires(name) || slices.Contains(t.Optional, name)
}

// stopsIn leaves out the special characters, for which the text alone is enough.
func (p *pass) stopsIn(source fieldSource) []stop {
	text := p.asBackendWrites(source.value.text)
	var stops []stop
	// A % is reported by another rule, and must not hide what follows.
	for _, found := range p.typesetter().Check(strings.ReplaceAll(text.Text, "%", "."), nil) {
		if found.Cause != render.Special && found.Within.Len() == 0 {
			printed := text.Text[found.Span.Start:found.Span.End]
			found.Span = text.Written(found.Span)
			stops = append(stops, stop{Stop: found, source: source, printed: printed})
		}
	}
	return slices.CompactFunc(stops, func(a, b stop) bool { return a.Span == b.Span })
}

// asBackendWrites returns a value as it reaches LaTeX when no style of BibTeX's changes it.
func (e *environment) asBackendWrites(text string) values.Recoded {
	if e.system == document.Biber && !e.biberWritesASCII() {
		return values.AsBiberWrites(text)
	}
	return values.Recoded{Text: text}
}

// biberWritesASCII reports whether biber is told to spell all characters as commands.
func (e *environment) biberWritesASCII() bool {
	biblatex := biblatexOf(*e.setting)
	_, safe := biblatex.Option("safeinputenc")
	encoding, _ := biblatex.Option("texencoding")
	return safe || encoding == "ascii"
}

// biblatexOf returns the package with its options, which are none if it is not known to be loaded.
func biblatexOf(setting render.Setting) *document.Package {
	if setting.LaTeX == nil || setting.LaTeX.Package("biblatex") == nil {
		return &document.Package{}
	}
	return setting.LaTeX.Package("biblatex")
}
