package bibcheck

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/analysis/diag"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var invisibleCharacter = &rule{
	Rule: diag.Rule{
		Code:      "invisible-character",
		Severity:  diag.Warning,
		WholeFile: true,
		Summary:   "A no-break space or another invisible character stands outside a value.",
		Doc: "Text copied from a web page or a PDF often has them. They are no white space to BibTeX or biber, so they become part of a " +
			"key or a field's name, and the field is lost without a word. Where they break the item, this is an error.",
		Example: "@misc{moss,\n\u00a0\u00a0author = {Odo Velra}\n}\n",
	},
	item: checkInvisible,
}

func isInvisible(r rune) bool {
	return r > unicode.MaxASCII && (unicode.Is(unicode.Zs, r) || r == '\u200b' || r == '\u2060' || r == '\ufeff')
}

// invisibleLeads are the first bytes of those characters. A search for them rules out most items quickly.
const invisibleLeads = "\xc2\xe1\xe2\xe3\xef"

// findInvisible returns an edit for each invisible character outside an item's values and comments.
func findInvisible(item *bib.Item) []syntax.Edit {
	text := item.Text
	if !slices.ContainsFunc([]byte(invisibleLeads), func(c byte) bool { return strings.IndexByte(text, c) >= 0 }) {
		return nil
	}
	var edits []syntax.Edit
	depth := 0
	quoted := false
	comments := item.Comments
	for i, r := range text {
		for len(comments) > 0 && comments[0].End <= i {
			comments = comments[1:]
		}
		switch {
		case i < item.Body.Start || len(comments) > 0 && comments[0].Start <= i:
		case r == '{':
			depth++
		case r == '}':
			depth--
		case r == '"' && depth == 0:
			quoted = !quoted
		case depth == 0 && !quoted && isInvisible(r):
			edit := remove(i, i+utf8.RuneLen(r))
			if unicode.Is(unicode.Zs, r) {
				edit.New = " "
			}
			edits = append(edits, edit)
		}
	}
	return edits
}

// invisibleEdits returns the edits that take the invisible characters out of an item, provided that it is then sound.
func invisibleEdits(item *bib.Item, dialect bib.Dialect) []syntax.Edit {
	if item.Body.Start == 0 || item.Kind == bib.Comment {
		return nil
	}
	edits := findInvisible(item)
	if len(edits) == 0 {
		return nil
	}
	var fixed strings.Builder
	done := 0
	for _, edit := range edits {
		fixed.WriteString(item.Text[done:edit.Span.Start] + edit.New)
		done = edit.Span.End
	}
	if !parsesAsOne(fixed.String()+item.Text[done:], dialect) {
		return nil
	}
	return edits
}

func checkInvisible(p *pass) {
	if p.invisible == nil {
		return
	}
	first := p.invisible[0].Span
	r, _ := utf8.DecodeRuneInString(p.Item.Slice(first))
	f := p.report(first, "there is an invisible character here, %U, which %s takes for part of a name", r, p.program())
	if p.Item.Err != nil {
		f.withSeverity(diag.Error)
	}
	// A document may cite the key as it is, so a change to that is not safe.
	key := p.Item.Key
	inKey := slices.ContainsFunc(p.invisible, func(e syntax.Edit) bool { return key.Start <= e.Span.Start && e.Span.Start < key.End })
	f.fixes = singleFix("Replace the invisible characters", !inKey, p.invisible...)
}
