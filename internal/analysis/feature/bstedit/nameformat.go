package bstedit

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/syntax/markdown"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
)

// sampleNames together show every part of a name, a hyphen, and both short and long parts.
var sampleNames = []string{"Ina Moss", "Jean-Luc Odo van der Velra", "Quill, Jr., Ada Mae"}

const sampleTitle = "On {DNA} in Tides: A Survey"

// explainString says what a string literal means to the built-in it is meant for.
func (s *style) explainString(n *bstscope.Node) ide.Doc {
	isOperandOf := func(id builtin.ID) bool {
		return slices.Contains(s.inferred.Formats, infer.Format{Literal: n, Of: id})
	}
	if mode, ok := bibtext.ParseCase(n.Text); ok && isOperandOf(builtin.ChangeCase) {
		return ide.Doc{}.Prose("A mode of `change.case$`:").Code("text", sampleTitle+"  →  "+bibtext.ChangeCase(sampleTitle, mode))
	}
	format := bibtext.ParseFormat(n.Text)
	formatsNames := len(s.builtin(builtin.FormatName).Uses) > 0
	if isOperandOf(builtin.FormatName) || formatsNames && looksLikeFormat(format) {
		return explainFormat(format)
	}
	return ide.Doc{}
}

// looksLikeFormat tells a name format from TeX text such as "\c{l}" and "{\l}". It is
// for formats that reach format.name$ indirectly, such as through a variable.
func looksLikeFormat(f *bibtext.Format) bool {
	return len(f.Faults) == 0 && slices.ContainsFunc(f.Pieces, func(p bibtext.Piece) bool {
		return p.Kind == bibtext.PartPiece && (p.Full() || !strings.Contains(f.Text, `\`))
	})
}

func explainFormat(f *bibtext.Format) ide.Doc {
	var pieces, samples []string
	for i := range f.Pieces {
		piece := &f.Pieces[i]
		pieces = append(pieces, "- "+markdown.Code(f.Text[piece.Span.Start:piece.Span.End])+": "+explainPiece(f, piece))
	}
	width := 0
	for _, name := range sampleNames {
		width = max(width, len(name))
	}
	for _, name := range sampleNames {
		samples = append(samples, fmt.Sprintf("%-*s  →  %s", width, name, bibtext.FormatName(name, f.Text)))
	}
	return ide.Doc{}.Prose("A format for `format.name$`:").Prose(strings.Join(pieces, "\n")).Code("text", strings.Join(samples, "\n"))
}

var partNames = [...]string{"the first names", "the von part", "the last name", "the Jr part"}

func explainPiece(f *bibtext.Format, p *bibtext.Piece) string {
	text := func(span syntax.Span) string { return f.Text[span.Start:span.End] }
	switch p.Kind {
	case bibtext.BrokenPiece:
		return "an error, and prints nothing: " + explainFault(f, p)
	case bibtext.TextPiece, bibtext.GroupPiece:
		return "always prints " + quoted(text(p.Before))
	case bibtext.PartPiece:
	}
	phrases := []string{partNames[p.Part] + " in full"}
	if !p.Full() {
		phrases[0] = "the initials of " + partNames[p.Part]
	}
	switch between := text(p.Between); {
	case p.HasBetween && between == "":
		phrases = append(phrases, "run together")
	case p.HasBetween:
		phrases = append(phrases, "joined by "+quoted(between))
	case !p.Full():
		phrases = append(phrases, "with periods between")
	}
	if p.Before.Len() > 0 {
		phrases = append(phrases, "after "+quoted(text(p.Before)))
	}
	if after := explainEnding(text(p.After)); after != "" {
		phrases = append(phrases, "then "+after)
	}
	return strings.Join(phrases, ", ")
}

// explainEnding describes the text after a part, where a final tie is special.
func explainEnding(text string) string {
	var phrases []string
	literal := strings.TrimSuffix(strings.TrimSuffix(text, "~"), "~")
	if literal != "" {
		phrases = append(phrases, quoted(literal))
	}
	switch text[len(literal):] {
	case "~~":
		phrases = append(phrases, "a tie")
	case "~":
		phrases = append(phrases, "a space (a tie if the part is short)")
	}
	return strings.Join(phrases, " and ")
}

func explainFault(f *bibtext.Format, p *bibtext.Piece) string {
	for _, fault := range f.Faults {
		if !fault.Unbalanced && p.Span.Start <= fault.Offset && fault.Offset < p.Span.End {
			letter, _ := utf8.DecodeRuneInString(f.Text[fault.Offset:])
			if strings.ContainsRune("fvlj", unicode.ToLower(letter)) {
				return "a group can print only one part"
			}
			return markdown.Code(string(letter)) + " is none of `f`, `v`, `l` and `j`"
		}
	}
	return "its braces do not match"
}

// quoted shows literal text so that spaces at its ends can be seen.
func quoted(text string) string { return markdown.Code(`"` + text + `"`) }
