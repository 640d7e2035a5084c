package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var undefinedString = &diag.Rule{
	Code:     "undefined-string",
	Severity: diag.Warning,
	Summary:  "A bare word in a value names no `@string` above it and no macro of the style.",
	Doc: "It stands for nothing, so the text is lost. A string must be defined before it is used, in the same file or an earlier one, " +
		"and BibTeX cannot use it in its own definition. In a field that nothing reads, this is only information.",
	Example: "@misc{moss, author = {Odo Velra}, howpublished = leaflet}\n",
}

// noteStrings counts the strings of a broken item as used.
func (j *judge) noteStrings() {
	for _, f := range j.item.Fields {
		for _, part := range f.Value {
			if part.Kind == bib.Macro {
				j.lookUp(stringName(j.item.Slice(part.Span)))
			}
		}
	}
}

// checkStrings looks up the names in a value. Read says whether a style may do so too.
func (j *judge) checkStrings(f *bib.Field, read bool) {
	for _, part := range f.Value {
		if part.Kind != bib.Macro {
			continue
		}
		word := j.item.Slice(part.Span)
		j.lookUp(stringName(word))
		_, defined := j.db.String(word, j.ref)
		if j.item.Kind == bib.String && scan.EqualFold(word, j.item.Slice(f.Name)) && (!defined || !j.biblatex()) {
			j.report(undefinedString, part.Span, "the string `%s` is used in its own definition, where it stands for nothing", word)
		} else if !defined && j.mustBeDefined(word) {
			j.reportUndefined(f, part.Span, read)
		}
	}
}

func (j *judge) mustBeDefined(word string) bool {
	if j.incomplete && len(j.db.Definitions(word)) == 0 {
		return false
	}
	return j.styleFile != nil || j.biblatex() || !schema.IsStandardMacro(word)
}

func (j *judge) reportUndefined(f *bib.Field, span syntax.Span, read bool) {
	word := j.item.Slice(span)
	var found *finding
	if len(j.db.Definitions(word)) == 0 {
		found = j.report(undefinedString, span, "the string `%s` is not defined", word)
	} else {
		found = j.report(undefinedString, span, "the string `%s` is used before its definition", word)
		found.related = func(db *database.Database, _ database.Ref) diag.Related {
			if later := db.Definitions(word); len(later) > 0 {
				return diag.Related{Location: later[0].Location(), Message: "it is defined here"}
			}
			return diag.Related{}
		}
	}
	if j.unknownStyle || !read {
		found.at(diag.Information)
	}
	isMonth := scan.EqualFold(j.item.Slice(f.Name), "month")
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
	if def.Ref.File() != first.File() || !first.Before(def.Ref) || item.Err != nil || len(item.Fields) > 1 ||
		!meansTheSame(x.db, def.Field, def.Ref, first) {
		return nil
	}
	fix := diag.Fix{Title: "Move the definition of " + def.Name + " above its first use", Safe: true}
	text, removal := takeOut(def.Ref)
	addEdits(&fix, first, insertBefore(first, text))
	addEdits(&fix, def.Ref, removal)
	return []diag.Fix{fix}
}

func usesString(item *bib.Item, word string) bool {
	for _, f := range item.Fields {
		for _, part := range f.Value {
			if part.Kind == bib.Macro && scan.EqualFold(item.Slice(part.Span), word) {
				return true
			}
		}
	}
	return false
}
