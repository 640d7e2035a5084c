package bibcheck

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/document"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// Pandoc and Typst read a database themselves. They take the fields of both
// dialects and require none, but stop at some text that BibTeX and biber accept.

// adjustForReader gives findings the severity that they have for Pandoc or Typst, and drops those that mean nothing to them.
func adjustForReader(found []diag.Diagnostic, system document.System) []diag.Diagnostic {
	if system.OwnReader() == "" {
		return found
	}
	var kept []diag.Diagnostic
	for _, d := range found {
		if d.Severity == 0 {
			d.Severity = d.Rule.Severity
		}
		switch d.Rule {
		case &monthText.Rule, &unescapedCharacter.Rule:
			continue
		case &syntaxError.Rule, &invisibleCharacter.Rule:
		case &missingField.Rule, &badDate.Rule, &badName.Rule: // these go by what biber demands
			d.Severity = max(d.Severity, diag.Information)
		default:
			d.Severity = max(d.Severity, diag.Warning)
		}
		kept = append(kept, d)
	}
	return kept
}

// hidesBraces reports whether a broken item is whole to a reader for which \{ and \} are no braces.
func hidesBraces(p *pass) bool {
	return !p.forLaTeX && parsesAsOne(strings.NewReplacer(`\\`, "", `\{`, "", `\}`, "").Replace(p.Item.Text), p.dialect)
}

// checkForReader reports what stops Pandoc or Typst in an item that biber can parse.
func checkForReader(p *pass) {
	item := p.Item
	if p.forLaTeX || item.Err != nil || item.Body.Start == 0 {
		return
	}
	isTypst := p.system == document.Typst
	opening := item.Body.Start - 1
	switch {
	case item.Kind == bib.Comment && !isTypst:
	case item.Type.Start > 1:
		space := syntax.Span{Start: 1, End: item.Type.Start}
		p.report(head(item), "%s stops at a space after the `@`", p.program()).
			fixes = singleFix("Remove the space", safe, replace(space, ""))
	case item.Text[opening] == '(':
		p.report(syntax.Span{Start: opening, End: opening + 1}, "%s stops at this `(`: put the item in braces", p.program())
	case isTypst && item.Kind == bib.Comment && hasEntryAfterBrace(item.Slice(item.Body)):
		p.report(head(item), "Typst ends this comment at its first `}`, and takes the `@` after that for an entry")
	case isTypst && item.Kind == bib.Preamble && len(item.Fields) > 0 && !isOneQuotedPart(item, &item.Fields[0]):
		p.report(head(item), "Typst stops at a `@preamble` that is not one text in quotes")
	}
	if item.Kind != bib.Entry {
		return
	}
	for i := range item.Fields {
		checkFieldForReader(p, &item.Fields[i])
	}
}

// hasEntryAfterBrace reports whether an @ that starts no entry follows the first closing brace.
func hasEntryAfterBrace(comment string) bool {
	_, rest, _ := strings.Cut(comment, "}")
	_, rest, found := strings.Cut(rest, "@")
	return found && !strings.HasPrefix(strings.TrimSpace(strings.TrimLeftFunc(rest, unicode.IsLetter)), "{")
}

func isOneQuotedPart(item *bib.Item, f *bib.Field) bool {
	return len(f.Value) == 1 && item.Text[f.Value[0].Span.Start] == '"'
}

// typstVerbatim are the fields in which a $ starts no formula for Typst.
var typstVerbatim = strings.Fields("file doi uri eprint verba verbb verbc pdf url urlraw")

func checkFieldForReader(p *pass, f *bib.Field) {
	name := scan.Lower(p.Item.Slice(f.Name))
	if p.system == document.Pandoc && strings.Contains(name, ".") {
		p.report(f.Name, "Pandoc stops at the `.` in this name")
	}
	for _, part := range f.Value {
		if part.Kind == bib.Macro {
			checkStringForTypst(p, part.Span)
			continue
		}
		text := strings.NewReplacer(`\\`, "", `\$`, "").Replace(p.Item.Slice(part.Content()))
		switch end := part.Content().End; {
		case strings.HasSuffix(text, `\`):
			p.report(syntax.Span{Start: end - 1, End: end}, "%s takes this `\\` to escape the end of the value, and stops", p.program())
		case p.system == document.Typst && strings.Count(text, "$")%2 == 1 && !slices.Contains(typstVerbatim, name):
			p.report(part.Span, "Typst stops at a `$` without a partner in this value: write `\\$`")
		}
	}
}

// checkStringForTypst looks a string up as Typst does: in the exact case, and anywhere in the file.
func checkStringForTypst(p *pass, span syntax.Span) {
	if p.system != document.Typst {
		return
	}
	word := p.Item.Slice(span)
	definitions := p.DB.Definitions(word)
	for _, definition := range definitions {
		if definition.Ref.File() == p.Ref.File() && strings.Contains(definition.Ref.Item().Text, word) {
			return
		}
	}
	if _, known := p.DB.String(word, p.Ref); !known || len(definitions) > 0 { // a month is known without a definition
		p.report(span, "Typst stops here: no `@string` in this file defines %s in this letter case", quote(word))
	}
}

// checkEntryForReader reports the keys and dates that stop Pandoc or Typst.
func checkEntryForReader(p *pass) {
	key := p.Item.Key
	at := strings.IndexAny(p.key(), `"#%<>\^|~{`)
	switch {
	case p.key() == "":
		p.report(head(p.Item), "%s stops at an entry without a key", p.program())
	case p.system == document.Pandoc && at >= 0:
		p.report(key, "Pandoc stops at the %s in this key", quote(p.key()[at:at+1]))
	case len(p.fields) == 0 && !strings.Contains(p.Item.Text[key.End:], ","):
		p.report(key, "%s needs a comma after the key", p.program()).fixes = singleFix("Insert "+quote(","), safe, insert(key.End, ","))
	case p.system == document.Typst && p.repeated:
		p.report(key, "Typst stops at a key that an earlier entry has").relatedToKey(p.key(), "the earlier entry")
	}
	if p.system == document.Typst && p.Item.Field("date") == nil {
		checkDateForTypst(p)
	}
}

func checkDateForTypst(p *pass) {
	year, day := p.Item.Field("year"), p.Item.Field("day")
	if year == nil {
		return
	}
	if v := p.valueOf(p.Ref, year); v.complete {
		text := strings.TrimLeft(v.text, "{+- \t\r\n")
		if digits := len(text) - len(strings.TrimLeft(text, "0123456789")); digits == 0 || digits > 4 {
			p.report(year.ValueSpan(), "Typst stops at a year that does not start with one to four digits")
		}
	}
	if day != nil && p.Item.Field("month") != nil {
		v := p.valueOf(p.Ref, day)
		if number, _ := strconv.Atoi(strings.Trim(v.text, "{} ")); v.complete && (number < 1 || number > 31) {
			p.report(day.ValueSpan(), "Typst stops at a day that is not a number from 1 to 31")
		}
	}
}
