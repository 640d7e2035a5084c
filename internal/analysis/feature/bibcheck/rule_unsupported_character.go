package bibcheck

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/kernel"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
)

var unsupportedCharacter = &rule{
	Rule: diag.Rule{
		Code:     "unsupported-character",
		Severity: diag.Warning,
		Summary:  "A printed field has a character that pdfLaTeX cannot set under the document's encodings, so it stops.",
		Doc: "Among them are Greek letters and mathematical signs, accents that are stored apart from their letter, and spaces of no " +
			"width. Biber turns accent commands into characters, and `\\'\\i` into two that pdfLaTeX refuses. Nothing is reported under " +
			"XeLaTeX, LuaLaTeX or pLaTeX. While the document's definitions are not known, only the separate accents, the invisible " +
			"characters and that `\\i` are reported, as information.",
		Example: "@article{moss, author = {Odo Velra}, title = {Uptake of β-carotene}, journal = {Bog Letters}, year = 2031}\n",
	},
	stop: checkUnsupportedCharacter,
	fields: func(e *environment, f *fieldInfo) bool {
		return mayHaveSlips(e, f) && e.setting.Engine == toolchain.PDFTeX
	},
	value: checkCharacterSlips,
}

// joinWords makes one stop of a run of letters in another script, which has one cause.
func joinWords(stops []stop) []stop {
	var joined []stop
	for _, s := range stops {
		if n := len(joined); n > 0 && joined[n-1].continuesWith(&s) {
			joined[n-1].Span.End = s.Span.End
			continue
		}
		joined = append(joined, s)
	}
	return joined
}

func (s *stop) continuesWith(next *stop) bool {
	if !s.isCharacter() || !next.isCharacter() || s.source.field != next.source.field || s.Span.End > next.Span.Start {
		return false
	}
	between := s.source.value.text[s.Span.End:next.Span.Start]
	return isOtherScript(s.printed) && isOtherScript(next.printed) && strings.Trim(between, values.Spaces+",.:-") == ""
}

func isOtherScript(char string) bool {
	r, _ := utf8.DecodeRuneInString(char)
	return unicode.IsLetter(r) && !unicode.Is(unicode.Latin, r)
}

func checkUnsupportedCharacter(p *pass, s *stop) {
	if !s.isCharacter() || s.Cause != render.Unsupported && s.Cause != render.Unavailable {
		return
	}
	text := s.source.value.text
	char, _ := utf8.DecodeRuneInString(s.printed)
	problem := values.Problem{Span: values.WithBaseAndMarks(text, s.Span), Severity: values.Warning}
	written := text[problem.Span.Start:problem.Span.End]
	switch {
	case s.Cause == render.Unavailable:
		problem.Message = fmt.Sprintf("pdfLaTeX stops at %s, which the font encoding %s lacks", quote(written), p.setting.FontEncoding())
	case written[0] == '\\':
		problem.Message = fmt.Sprintf("pdfLaTeX stops at the character %U, which biber makes of %s", char, quote(written))
	case isBlank(char):
		problem.Message = fmt.Sprintf("pdfLaTeX stops at the invisible character %U", char)
	case unicode.IsMark(char):
		problem.Message = fmt.Sprintf("pdfLaTeX stops at the accent of %s, which is a character of its own (%U)", quote(written), char)
	case utf8.RuneCountInString(written) > 1:
		problem.Message = fmt.Sprintf("pdfLaTeX stops at %s, whose letters the document does not set up", quote(written))
	default:
		problem.Message = fmt.Sprintf("pdfLaTeX stops at %s (%U), which the document does not set up", quote(written), char)
	}
	for _, spelling := range respellings(written, s.printed, s.InFormula) {
		if p.typesets(spelling) || s.InFormula && p.typesets("$"+spelling+"$") {
			problem = withRespelling(problem, spelling)
			break
		}
	}
	p.reportProblem(s.source.value, problem).addFixes(fontEncodingFixes(s.Name))
}

// isBlank reports whether a character prints nothing but space, or nothing at all.
func isBlank(char rune) bool { return unicode.In(char, unicode.Cf, unicode.Cc, unicode.Z) }

// respellings returns what might be written in place of a character or an accent command, the best first.
func respellings(written, printed string, inFormula bool) []string {
	char, _ := utf8.DecodeRuneInString(written)
	switch {
	case char == '\\':
		return append([]string{values.WithDottedLetter(written)}, render.Spellings(printed, inFormula)...)
	case unicode.Is(unicode.Z, char):
		return []string{" "}
	case isBlank(char):
		return []string{""}
	}
	composed := norm.NFC.String(written)
	if utf8.RuneCountInString(composed) > 1 && isOtherScript(composed) {
		return nil
	}
	return append([]string{composed}, render.Spellings(composed, inFormula)...)
}

func withRespelling(problem values.Problem, spelling string) values.Problem {
	switch spelling {
	case "":
		return problem.WithFix("Delete the character", spelling)
	case " ":
		return problem.WithFix("Write a plain space", spelling)
	}
	problem = problem.WithFix("Write "+strings.TrimSpace(spelling), spelling)
	problem.Fix.Respells = spelling[0] != '{' // a group may become the argument of a command before it
	return problem
}

// checkCharacterSlips reports the characters that get into an entry by accident, and that pdfLaTeX refuses.
func checkCharacterSlips(p *pass, _ *field, v value) {
	if p.system == document.Biber && strings.Contains(v.text, `\i`) {
		checkDotlessI(p, v)
	}
	if !slices.ContainsFunc([]byte("\xcc\xe2"), func(lead byte) bool { return strings.IndexByte(v.text, lead) >= 0 }) {
		return // these are the first bytes of the accents and of the invisible characters
	}
	for at, char := range v.text {
		span := values.WithBaseAndMarks(v.text, syntax.Span{Start: at, End: at + utf8.RuneLen(char)})
		problem := values.Problem{Span: span, Severity: values.Information}
		composed := norm.NFC.String(v.text[span.Start:span.End])
		switch _, isSetUp := kernel.Character(char); {
		case isSetUp || char < utf8.RuneSelf:
		case char == '\u200b' || char == '\u200e' || char == '\u2060':
			problem.Message = fmt.Sprintf("the invisible character %U stops pdfLaTeX, unless the document sets it up", char)
			p.reportProblems(v, withRespelling(problem, ""))
		case unicode.IsMark(char) && composed == string(char):
			problem.Message = fmt.Sprintf("the accent %U stands on no letter, and stops pdfLaTeX", char)
			p.reportProblems(v, problem)
		case unicode.IsMark(char) && utf8.RuneCountInString(composed) == 1 && p.system != document.Biber: // biber composes
			problem.Message = fmt.Sprintf("the accent of `%s` is a character of its own, which stops pdfLaTeX", composed)
			p.reportProblems(v, withRespelling(problem, composed))
		}
	}
}

func checkDotlessI(p *pass, v value) {
	recoded := values.AsBiberWrites(v.text)
	for at, char := range recoded.Text {
		if !unicode.IsMark(char) || !strings.HasSuffix(recoded.Text[:at], "ı") {
			continue
		}
		span := recoded.Written(syntax.Span{Start: at, End: at + utf8.RuneLen(char)})
		written := v.text[span.Start:span.End]
		problem := values.Problem{Span: span, Severity: values.Information, Message: fmt.Sprintf(
			"biber makes two characters of %s, and the second stops pdfLaTeX", quote(written))}
		if dotted := values.WithDottedLetter(written); dotted != written {
			p.reportProblems(v, withRespelling(problem, dotted))
		}
	}
}
