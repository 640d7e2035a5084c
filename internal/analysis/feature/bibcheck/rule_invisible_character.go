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

var invisibleCharacter = &diag.Rule{
	Code:     "invisible-character",
	Severity: diag.Warning,
	Summary:  "A no-break space or another invisible character stands outside a value.",
	Doc: "Text copied from a web page or a PDF often has them. They are no white space to BibTeX or biber, " +
		"so they become part of a key or a field's name, and the field is lost without a word. Where they break the item, this is an error.",
	Example: "@misc{moss,\n\u00a0\u00a0author = {Odo Velra}\n}\n",
}

func isInvisible(r rune) bool {
	return r > unicode.MaxASCII && (unicode.Is(unicode.Zs, r) || r == '\u200b' || r == '\u2060' || r == '\ufeff')
}

// invisibleLeads are the first bytes of those characters.
const invisibleLeads = "\xc2\xe1\xe2\xe3\xef"

// blanksFor returns the edits that take the invisible characters out of an item, but for its values and comments.
func blanksFor(item *bib.Item) []syntax.Edit {
	text := item.Text
	if !slices.ContainsFunc([]byte(invisibleLeads), func(c byte) bool { return strings.IndexByte(text, c) >= 0 }) {
		return nil
	}
	var edits []syntax.Edit
	depth, quoted, comments := 0, false, item.Comments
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

// checkInvisible reports whether it found the cause of whatever else seems wrong with the item.
func (j *judge) checkInvisible() bool {
	item := j.item
	if item.Body.Start == 0 || item.Kind == bib.Comment {
		return false
	}
	edits := blanksFor(item)
	if len(edits) == 0 {
		return false
	}
	var mended strings.Builder
	done := 0
	for _, edit := range edits {
		mended.WriteString(item.Text[done:edit.Span.Start] + edit.New)
		done = edit.Span.End
	}
	if !parsesAsOne(mended.String()+item.Text[done:], j.dialect) {
		return false
	}
	first := edits[0].Span
	r, _ := utf8.DecodeRuneInString(item.Slice(first))
	f := j.report(invisibleCharacter, first, "the invisible character %U is no white space to %s, which takes it for part of a name", r, j.program())
	if item.Err != nil {
		f.at(diag.Error)
	}
	// A document may cite the key as it is.
	inKey := slices.ContainsFunc(edits, func(e syntax.Edit) bool { return item.Key.Start <= e.Span.Start && e.Span.Start < item.Key.End })
	f.fixes = offer("Replace the invisible characters", !inKey, edits...)
	return true
}
