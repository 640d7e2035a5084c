package bibtext

import (
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// Unicode returns the model of BibTeXu, with its locales for changing case and for
// sorting. They are written as ICU takes them, such as "sv", "ru_RU" or
// "de@collation=phonebook". The empty one is the C locale.
func Unicode(casing, sorting string) *Model {
	r := &unicodeRules{portRules: portRules{byteRules{plainAlphabet}}, sorting: parseLocale(sorting)}
	r.changeCase = caseChanger(parseLocale(casing))
	r.order = sync.OnceValue(func() *scriptOrder { return newScriptOrder(r.sorting) })
	return &Model{plainAlphabet, r}
}

// unicodeRules count code points. Where BibTeXu mixes them up with bytes and
// writes broken text, these rules do what it means to.
type unicodeRules struct {
	portRules
	changeCase func(text string, to Case) string
	sorting    language.Tag
	order      func() *scriptOrder
}

// posix is the tag of the C locale.
const posix = "en-US-u-va-posix"

func parseLocale(locale string) language.Tag {
	name, collation, _ := strings.Cut(locale, "@collation=")
	name, _, _ = strings.Cut(name, "@")
	name, _, _ = strings.Cut(name, ".") // an encoding, as in LANG
	switch name {
	case "", "C", "POSIX", "en_US_POSIX":
		name = posix
	}
	tag := language.Make(name) // An unknown language has the rules that most languages share.
	if base, _ := tag.Base(); base.String() == "nb" || base.String() == "no" {
		tag = language.Make("nn") // Package collate finds the Norwegian order only under this name.
	}
	// A tag has at most eight letters for the name of a collation.
	short := strings.NewReplacer("phonebook", "phonebk", "traditional", "trad", "dictionary", "dict").Replace(collation)
	if tailored, err := tag.SetTypeForKey("co", short); collation != "" && err == nil {
		return tailored
	}
	return tag
}

func (r *unicodeRules) SortKeys() func(string) string { return newCollator(r.sorting, r.order()).key }
func (*unicodeRules) SplitsBytes() bool               { return false }

// runeSize returns the size of the character at the start of s.
func runeSize(s string) int {
	_, size := utf8.DecodeRuneInString(s)
	return size
}

func measureRune(s string) (size, count int) { return runeSize(s), 1 }

func (*unicodeRules) Length(s string) int { return length(s, measureRune) }

func (*unicodeRules) PrefixEnd(s string, n int) (end, open int) {
	end, open, _ = advance(s, n, measureRune)
	return end, open
}

func (*unicodeRules) Substring(s string, start, length int) syntax.Span {
	runes := SubstringSpan(utf8.RuneCountInString(s), start, length)
	from := skipRunes(s, 0, runes.Start)
	return syntax.Span{Start: from, End: skipRunes(s, from, runes.Len())}
}

func skipRunes(s string, i, count int) int {
	for range count {
		i += runeSize(s[i:])
	}
	return i
}

// initial takes whatever follows the opening braces, be it a letter or not.
func (r *unicodeRules) initial(s string, i int) syntax.Span {
	for i < len(s) && s[i] == '{' && !isSpecial(s, i) {
		i++
	}
	if isSpecial(s, i) {
		return r.byteRules.initial(s, i)
	}
	return syntax.Span{Start: i, End: i + runeSize(s[i:])}
}

// convertRun converts each character alone, so a Greek word gets no final sigma.
func (r *unicodeRules) convertRun(w *Writer, s string, run syntax.Span, to Case) {
	for i := run.Start; i < run.End; {
		c, end := s[i], i+runeSize(s[i:])
		switch {
		case to == Title && w.startsSentence(s, i):
			w.copy(s, i, end)
		case c < utf8.RuneSelf && c|caseBit != 'i': // Turkish has its own cases of i.
			r.convert(w.copy(s, i, end), to)
		default:
			r.convertArgument(w, s, syntax.Span{Start: i, End: end}, to)
		}
		if to == Title {
			w.afterColon = c == ':' || w.afterColon && scan.IsSpace(c)
		}
		i = end
	}
}

func (r *unicodeRules) convertArgument(w *Writer, s string, argument syntax.Span, to Case) {
	text := r.changeCase(s[argument.Start:argument.End], to)
	for i := range len(text) {
		w.put(text[i], min(argument.Start+i, argument.End-1)) // The size may have changed.
	}
}

func caseChanger(locale language.Tag) func(string, Case) string {
	return func(text string, to Case) string {
		switch to {
		case Upper:
			return cases.Upper(locale).String(text)
		case Lower, Title:
			return cases.Lower(locale).String(text)
		}
		return text
	}
}
