package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/syntax/bib"
)

func (e *environment) otherDialect() bib.Dialect {
	if e.biblatex() {
		return bib.BibTeX
	}
	return bib.Biblatex
}

// dependOnDialect takes note that the other dialect accepts what the item's
// findings from number first on reject. If the database shows signs of both,
// they rest on a guess: they become information, and are not fixed unasked.
func (p *pass) dependOnDialect(first int) {
	if !p.mixedDialects {
		return
	}
	for _, found := range p.Findings()[first:] {
		f := found.Detail.(*finding)
		found.Severity = max(found.Severity, diag.Information)
		if fixes := f.fixes; fixes != nil {
			f.fixes = func(x *fixer) []diag.Fix { return asGuesses(fixes(x)) }
		}
	}
}

// lastDependsOnDialect is dependOnDialect for the finding that was just reported.
func (p *pass) lastDependsOnDialect() { p.dependOnDialect(len(p.Findings()) - 1) }

func asGuesses(fixes []diag.Fix) []diag.Fix {
	for i := range fixes {
		fixes[i].Safe = guess
	}
	return fixes
}

// suitsOtherTable reports whether the entry has all that the other dialect requires of its type.
func (p *pass) suitsOtherTable() bool {
	other := schema.OfDialect(p.otherDialect())
	t := other.Type(p.typeName())
	if t == nil {
		return false
	}
	var present []string
	all, _ := p.allFields()
	for _, f := range all {
		if p.valueOf(f.Entry, f.Field).isEmpty() {
			continue
		}
		present = append(present, other.Canonical(p.infoOf(f.Name()).lower))
	}
	// Biber makes the booktitle from the parent's title.
	if other.IsBiblatex() && p.field("crossref") != nil {
		present = append(present, "booktitle")
	}
	return len(t.Missing(func(name string) bool { return slices.Contains(present, name) })) == 0
}
