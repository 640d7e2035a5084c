package bibtext

import (
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A Case is a conversion that change.case$ can make.
type Case byte

// The conversions, each named by its letter in a style.
const (
	Title Case = 't' // lower case, but for the first letter and one after a colon and a space
	Lower Case = 'l'
	Upper Case = 'u'
)

// ParseCase reads the second operand of change.case$.
func ParseCase(spec string) (c Case, ok bool) {
	if len(spec) != 1 || !strings.Contains("tluTLU", spec) {
		return 0, false
	}
	return Case(spec[0] | caseBit), true
}

// ChangeCase is change.case$.
func ChangeCase(s string, to Case) string { return Plain.ChangeCase(s, to) }

// ChangeCase is [ChangeCase] under the model.
func (m *Model) ChangeCase(s string, to Case) string {
	w := Writer{Model: m}
	w.ChangeCase(s, to)
	return string(w.Out)
}

// ChangeCase writes s in another case, or as it is if to is zero. It returns
// the [Imbalance] of s.
func (w *Writer) ChangeCase(s string, to Case) (imbalance int) {
	for i := 0; i < len(s); {
		end, open := i+1, 0
		switch {
		case s[i] == '}':
			imbalance++
			w.put('}', i)
		case s[i] != '{':
			end = nextBrace(s, i)
			w.Model.convertRun(w, s, syntax.Span{Start: i, End: end}, to)
			i = end
			continue
		// BibTeX takes nothing shorter than {\x} for a special character.
		case isSpecial(s, i) && i+4 <= len(s) && (to != Title || !w.startsSentence(s, i)):
			end, open = w.convertSpecial(s, i, to)
		default:
			end, open = skipGroups(s, i+1, 1)
			w.copy(s, i, end)
		}
		i = end
		imbalance += min(open, 1)
		w.afterColon = false
	}
	return imbalance
}

func (w *Writer) startsSentence(s string, i int) bool {
	return i == 0 || w.afterColon && scan.IsSpace(s[i-1])
}

func (r byteRules) convertArgument(w *Writer, s string, argument syntax.Span, to Case) {
	r.convert(w.copy(s, argument.Start, argument.End), to)
}

func (r byteRules) convertRun(w *Writer, s string, span syntax.Span, to Case) {
	start, end := span.Start, span.End
	run := w.copy(s, start, end)
	r.convert(run, to)
	if to != Title {
		return
	}
	// Restore the letters that start a sentence.
	if w.startsSentence(s, start) {
		run[0] = s[start]
	}
	for i := start; i < end; i++ {
		if w.afterColon {
			next := min(scan.Spaces(s, i), end)
			if next == end {
				break
			}
			if next > i {
				run[next-start] = s[next]
			}
			i = next
		}
		colon := strings.IndexByte(s[i:end], ':')
		w.afterColon = colon >= 0
		if !w.afterColon {
			break
		}
		i += colon
	}
}

// convertSpecial converts the special character at offset i. Commands keep
// their spelling, except those that print a letter.
func (w *Writer) convertSpecial(s string, i int, to Case) (end, open int) {
	w.put('{', i)
	for i, open = i+1, 1; i < len(s) && open > 0; i = end {
		end = w.Model.skipLetters(s, i+1)
		switch name := s[i+1 : end]; {
		case to == Upper && (name == "i" || name == "j" || name == "ss"):
			// TeX has no capital for these, so they become plain letters.
			w.Model.convert(w.copy(s, i+1, end), to)
			end = scan.Spaces(s, end)
		case isLetterCommand(name):
			w.Model.convert(w.copy(s, i, end), to)
		default:
			w.copy(s, i, end)
		}
		i = end
		end, open = skipArgument(s, i, open)
		w.Model.convertArgument(w, s, syntax.Span{Start: i, End: end}, to)
	}
	return i, open
}
