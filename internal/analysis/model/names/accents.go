package names

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/lazy"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// checkAccents checks the accented letters of a name that starts at an offset of its list.
func checkAccents(name string, offset int, reader Reader) []values.Problem {
	if !strings.ContainsFunc(name, func(r rune) bool { return r == '\\' || r > unicode.MaxASCII }) {
		return nil
	}
	if problems := falseUmlauts(name, offset); len(problems) > 0 || reader.Dialect != bib.BibTeX {
		return problems
	}
	return append(bareAccents(name, offset), falseVons(name, offset, reader.text())...)
}

var falseUmlaut = lazy.Regexp(`\\''(?:\{(?:[A-Za-z]|\\i)\}|[A-Za-z])`)

// falseUmlauts finds the umlauts that are written with two apostrophes for the quotation mark.
func falseUmlauts(name string, offset int) []values.Problem {
	if !strings.Contains(name, `\''`) { // saves running the pattern
		return nil
	}
	var problems []values.Problem
	for _, at := range falseUmlaut().FindAllStringIndex(name, -1) {
		span := syntax.Span{Start: at[0], End: at[1]}
		meant := `{\"` + strings.Trim(name[span.Start+len(`\''`):span.End], "{}") + "}"
		if strings.HasSuffix(name[:span.Start], "{") && strings.HasPrefix(name[span.End:], "}") {
			span = syntax.Span{Start: span.Start - 1, End: span.End + 1}
		}
		const message = "this puts an acute accent on an apostrophe: an umlaut takes a quotation mark"
		problem := values.Problem{Span: span.Shift(offset), Severity: values.Warning, Message: message}
		problems = append(problems, problem.WithFix("Write "+meant, meant))
	}
	return problems
}

// bareAccents finds the accents that are not a group of their own.
func bareAccents(name string, offset int) []values.Problem {
	var problems []values.Problem
	for i := 0; i < len(name); i++ {
		if name[i] == '{' {
			i = values.GroupEnd(name, i) - 1
			continue
		}
		letter, size := accentedLetter(name[i:])
		if size == 0 {
			// Braces inside a formula, a conditional or an argument would mend nothing.
			i = max(i, values.ConstructEnd(name, i)-1)
			continue
		}
		written := name[i : i+size]
		problem := values.Problem{Span: syntax.Span{Start: offset + i, End: offset + i + size}, Severity: values.Warning}
		switch {
		case strings.ContainsAny(written, "~"+values.Spaces):
			problem.Message = "BibTeX breaks the name in two at this accent, unless it is in braces"
		case i == 0 || strings.IndexByte("-~,"+values.Spaces, name[i-1]) >= 0:
			problem.Message = "BibTeX takes the wrong initial from an accent outside braces"
		default:
			problem.Severity = values.Hint
			problem.Message = "BibTeX counts an accent as one letter, in labels and in sorting, only if it is in braces"
		}
		braced := "{" + strings.TrimSuffix(strings.TrimRight(letter, values.Spaces), "{}") + "}"
		problems = append(problems, problem.WithFix("Write "+values.Squeeze(braced), braced))
		i += size - 1
	}
	return problems
}

// accentedLetter reads an accented letter at the start of text. It returns its
// TeX, which for one that is written with \ifmmode is only a part of those size bytes.
func accentedLetter(text string) (tex string, size int) {
	tex, size = values.TextBranch(text)
	if size == 0 {
		_, size = accent.Decode(text)
		tex = text[:size]
	}
	char, decoded := accent.Decode(tex)
	if decoded < len(tex) || !strings.ContainsFunc(char, unicode.IsLetter) {
		return "", 0
	}
	return tex, size
}

// falseVons finds the words that start with a capital which BibTeX cannot see.
func falseVons(name string, offset int, model *bibtext.Model) []values.Problem {
	var problems []values.Problem
	parsed := model.ParseName(name)
	for _, token := range parsed.Part(bibtext.Von) {
		word := slice(name, token.Span)
		first, _ := utf8.DecodeRuneInString(strings.TrimPrefix(word, "{"))
		if first <= unicode.MaxASCII || !unicode.IsUpper(first) || !model.IsLowerCase(word) {
			continue
		}
		problem := values.Problem{Span: token.Span.Shift(offset), Severity: values.Warning, Message: fmt.Sprintf(
			"BibTeX takes `%s` for a von part, since its first ASCII letter is in lower case", word)}
		if parsed.Commas > 0 { // the word still prints and sorts with the last name
			problem.Severity = values.Information
		}
		if edit, ok := SpellInTeX(word, strings.IndexRune(word, first)); ok {
			problem = problem.WithFix("Write "+word[:edit.Span.Start]+edit.New+word[edit.Span.End:], edit.New)
			problem.Fix.Span = edit.Span.Shift(problem.Span.Start)
		}
		problems = append(problems, problem)
	}
	return problems
}

// SpellInTeX returns the edit that makes the character at an offset of text one
// that BibTeX keeps whole and knows the case of. It fails inside other braces,
// where no spelling would help.
func SpellInTeX(text string, at int) (syntax.Edit, bool) {
	_, size := utf8.DecodeRuneInString(text[at:])
	span := syntax.Span{Start: at, End: at + size}
	tex, ok := accent.Encode(slice(text, span))
	if !ok {
		tex = `{\relax ` + slice(text, span) + "}"
	}
	if strings.HasSuffix(text[:at], "{") && strings.HasPrefix(text[span.End:], "}") {
		span = syntax.Span{Start: at - 1, End: span.End + 1}
	}
	before := text[:span.Start]
	return syntax.Edit{Span: span, New: tex}, strings.Count(before, "{") == strings.Count(before, "}")
}
