package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var undefinedString = &rule{
	Rule: diag.Rule{
		Code:     "undefined-string",
		Severity: diag.Warning,
		Summary:  "A bare word in a value names no `@string` above it and no macro of the style.",
		Doc: "It stands for nothing, so the text is lost. A string must be defined before it is used, in the same file or an earlier " +
			"one, and BibTeX cannot use it in its own definition. In a field that nothing reads, this is only information.",
		Example: "@misc{moss, author = {Odo Velra}, howpublished = leaflet}\n",
	},
	definition: func(p *pass, f *bib.Field) { checkStrings(p, f, true) },
	entry:      checkEntryStrings,
}

func checkEntryStrings(p *pass) {
	for i := range p.fields {
		if f := &p.fields[i]; !isLiteral(f.Field) {
			checkStrings(p, f.Field, f.read || p.style == nil && f.familiar)
		}
	}
}

// checkStrings looks up the names in a value. Read says whether a style may read the field.
func checkStrings(p *pass, f *bib.Field, read bool) {
	if p.system == document.Typst {
		return // an error, which checkStringForTypst reports
	}
	for _, part := range f.Value {
		if part.Kind != bib.Macro {
			continue
		}
		word := p.Item.Slice(part.Span)
		_, defined := p.DB.String(word, p.Ref)
		if p.Item.Kind == bib.String && scan.EqualFold(word, p.Item.Slice(f.Name)) && (!defined || !p.biblatex()) {
			p.report(part.Span, "the string `%s` is used in its own definition, where it is empty", word)
		} else if !defined && mustBeDefined(p, word) {
			reportUndefinedString(p, f, part.Span, read)
		}
	}
}

// mustBeDefined reports whether it is certain that no missing database and no unknown style defines a name.
func mustBeDefined(p *pass, word string) bool {
	if p.missingDatabase && len(p.DB.Definitions(word)) == 0 {
		return false
	}
	return p.styleFile != nil || p.biblatex() || !schema.IsStandardMacro(word)
}

func reportUndefinedString(p *pass, f *bib.Field, span syntax.Span, read bool) {
	word := p.Item.Slice(span)
	var found *finding
	if len(p.DB.Definitions(word)) == 0 {
		found = p.report(span, "the string `%s` is not defined", word)
	} else {
		found = p.report(span, "the string `%s` is used before its definition", word)
		found.Related = func(db *database.Database, _ database.Ref) diag.Related {
			if later := db.Definitions(word); len(later) > 0 {
				return diag.Related{Location: later[0].Location(), Message: "it is defined here"}
			}
			return diag.Related{}
		}
	}
	if p.unknownStyle || !read {
		found.withSeverity(diag.Information)
	}
	isMonth := scan.EqualFold(p.Item.Slice(f.Name), "month")
	found.fixes = func(x *fixer) []diag.Fix { return x.undefinedStringFixes(span, isMonth) }
}

func (x *fixer) undefinedStringFixes(span syntax.Span, isMonth bool) []diag.Fix {
	word := x.item.Slice(span)
	if later := x.db.Definitions(word); len(later) > 0 {
		return x.moveDefinition(later[0])
	}
	var fixes []diag.Fix
	if month := values.MonthNumber(word); isMonth && month > 0 && x.isDefined(values.MonthMacro(month)) {
		return []diag.Fix{x.fix("Write "+values.MonthMacro(month), safe, replace(span, values.MonthMacro(month)))}
	}
	if near, ok := spell.Nearest(word, slices.Values(x.stringsInForce())); ok {
		fixes = append(fixes, x.fix("Write "+near, guess, replace(span, near)))
	}
	return append(fixes,
		x.fix("Put "+word+" in braces, as text", guess, replace(span, "{"+word+"}")),
		x.fix("Define the string "+word, guess, insertBefore(x.ref, "@string{"+word+" = {"+word+"}}")))
}

func (x *fixer) isDefined(word string) bool {
	_, defined := x.db.String(word, x.ref)
	return defined
}

func (x *fixer) stringsInForce() []string {
	var all []string
	for macro := range x.db.Macros() {
		all = append(all, macro)
	}
	slices.Sort(all)
	for def := range x.db.Strings() {
		if def.Ref.Before(x.ref) {
			all = append(all, def.Name)
		}
	}
	return all
}

// moveDefinition moves a @string of the same file above the first item that uses it.
func (x *fixer) moveDefinition(def database.String) []diag.Fix {
	first := x.ref
	for ref, item := range x.db.All() {
		if ref.File() == x.ref.File() && usesString(item, def.Name) {
			first = ref
			break
		}
	}
	item := def.Ref.Item()
	standsBelow := def.Ref.File() == first.File() && first.Before(def.Ref)
	if !standsBelow || item.Err != nil || len(item.Fields) > 1 || !sameStrings(x.db, def.Field, def.Ref, first) {
		return nil
	}
	fix := diag.Fix{Title: "Move the definition of " + def.Name + " above its first use", Safe: true}
	text, removal := cutItem(def.Ref)
	addEdits(&fix, first, insertBefore(first, text))
	addEdits(&fix, def.Ref, removal)
	return []diag.Fix{fix}
}

func usesString(item *bib.Item, word string) bool {
	for name := range stringsIn(item) {
		if scan.EqualFold(name, word) {
			return true
		}
	}
	return false
}
