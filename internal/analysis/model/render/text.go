package render

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// Text returns the list as plain text, an entry a line, with the labels aligned.
func (l List) Text() string {
	width := 0
	for _, entry := range l.Entries {
		width = max(width, utf8.RuneCountInString(entry.Label))
	}
	const widestAligned = 12 // a wider label would push all the text too far right
	if width > widestAligned {
		width = 0
	}
	indent := strings.Repeat(" ", max(width, 1)+len("[] ")) // of an entry's later lines
	var out strings.Builder
	for _, entry := range l.Entries {
		label := ""
		if entry.Label != "" {
			label = "[" + entry.Label + "] " + strings.Repeat(" ", max(0, width-utf8.RuneCountInString(entry.Label)))
		}
		text := entry.Text()
		if !l.Raw {
			text = strings.ReplaceAll(text, "\n", "\n"+indent)
		}
		out.WriteString(label + text + "\n")
	}
	return out.String()
}

// Text returns the entry as plain text, without its label.
func (e Entry) Text() string { return plainText(e.Runs) }

func plainText(runs []Run) string {
	var out strings.Builder
	for run := range merged(runs, Superscript|Subscript, false) {
		out.WriteString(shifted(run))
	}
	return strings.ReplaceAll(out.String(), string(tie), " ")
}

// merged joins neighbouring runs that agree in the given marks and, if links
// matter, in their link. The results have no source.
func merged(runs []Run, marks Marks, links bool) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for rest := runs; len(rest) > 0; {
			whole := Run{Marks: rest[0].Marks & marks, Link: rest[0].Link}
			var text strings.Builder
			for len(rest) > 0 && rest[0].Marks&marks == whole.Marks && (!links || rest[0].Link == whole.Link) {
				text.WriteString(rest[0].Text)
				rest = rest[1:]
			}
			whole.Text = text.String()
			if !yield(whole) {
				return
			}
		}
	}
}

// shifted returns the text of a run, spelled as raised or lowered if it is.
func shifted(run Run) string {
	switch {
	case run.Marks&Superscript != 0:
		return superscripts.spell(run.Text)
	case run.Marks&Subscript != 0:
		return subscripts.spell(run.Text)
	}
	return run.Text
}

// A script spells raised or lowered text without markup.
type script struct {
	sign           string
	plain, shifted []rune
}

var (
	superscripts = script{"^", []rune("0123456789+-−=()n′∗*°†®™"), []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿ′**°†®™")}
	subscripts   = script{"_", []rune("0123456789+-−=()"), []rune("₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎")}
	// These read well without being raised: 4th, 1er.
	plainSuffixes = []string{"st", "nd", "rd", "th", "e", "er", "re", "o", "TM"}
)

// spell uses Unicode's raised or lowered characters if the whole text has them,
// and else the sign: x², x^k, x^(k+1).
func (s script) spell(text string) string {
	chars := []rune(text)
	for i, char := range chars {
		index := slices.Index(s.plain, char)
		switch {
		case index >= 0:
			chars[i] = s.shifted[index]
		case s.sign == "^" && slices.Contains(plainSuffixes, text):
			return text
		case len(chars) == 1:
			return s.sign + text
		default:
			return s.sign + "(" + text + ")"
		}
	}
	return string(chars)
}
