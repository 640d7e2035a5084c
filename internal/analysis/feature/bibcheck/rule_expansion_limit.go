package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

var expansionLimit = &rule{
	Rule: diag.Rule{
		Code:     "expansion-limit",
		Severity: diag.Error,
		Summary:  "The strings in a value expand to more than 1 MiB, or all strings together to more than 64 MiB.",
		Doc:      "The value is not checked any further. This mostly comes of strings that each double the one before.",
	},
	definition: checkDefinitionSize,
	entry:      checkValueSizes,
}

// checkDefinitionSize reports the first string of a chain that grows too long.
func checkDefinitionSize(p *pass, f *bib.Field) {
	if p.Item.Kind != bib.String || isLiteral(f) {
		return
	}
	if _, usesTooLong := expandedSize(p, f); usesTooLong {
		return
	}
	next := p.Ref // a definition is in force from the next item on
	next.Index++
	if def, _ := p.DB.String(p.Item.Slice(f.Name), next); def.TooLong {
		p.report(f.Name, "the string `%s` expands to more text than bibls keeps: "+
			"the limit is %d MiB a value, and all strings together have one too",
			def.Name, database.MaxExpansion>>20)
	}
}

func checkValueSizes(p *pass) {
	const fewParts = 8 // real values have no more, and are not worth the look-ups
	for i := range p.Item.Fields {
		f := &p.Item.Fields[i]
		if len(f.Value) <= fewParts {
			continue
		}
		if size, usesTooLong := expandedSize(p, f); size > database.MaxExpansion && !usesTooLong {
			p.report(f.Name, "the strings of this value expand beyond the limit of %d MiB", database.MaxExpansion>>20)
		}
	}
}

// expandedSize returns how much a value's strings add, and whether one is too long itself.
func expandedSize(p *pass, f *bib.Field) (size int, tooLong bool) {
	for _, part := range f.Value {
		if part.Kind == bib.Macro {
			def, _ := p.DB.String(p.Item.Slice(part.Span), p.Ref)
			size += len(def.Value)
			tooLong = tooLong || def.TooLong
		}
	}
	return size, tooLong
}
