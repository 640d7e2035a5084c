package format

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
)

// collate is a [bibfmt.Collation]. It ignores case, accents and punctuation,
// orders numbers by value, months by the calendar and people by last name.
func collate(field, text string) string {
	switch field {
	case "key":
		return padNumbers(strings.ToLower(text))
	case "month":
		if month := values.MonthNumber(text); month > 0 {
			text = strconv.Itoa(month)
		}
	case "author", "editor":
		var people []string
		for _, span := range bibtext.SplitNames(text) {
			person := accent.ToUnicode(text[span.Start:span.End])
			name := bibtext.ParseName(withoutAccents(person))
			people = append(people, sortWords(name.PartText(bibtext.Last))+"\x02"+sortWords(name.PartText(bibtext.First)))
		}
		return strings.Join(people, "\x01")
	}
	return sortWords(withoutAccents(accent.ToUnicode(text)))
}

func withoutAccents(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(text))
}

// plainLetters spells the letters that have no decomposition.
var plainLetters = strings.NewReplacer("ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ı", "i")

func sortWords(text string) string {
	return padNumbers(bibtext.Purify(plainLetters.Replace(strings.ToLower(text))))
}

// padNumbers gives every number the same width, so that 9 sorts before 10.
func padNumbers(text string) string {
	const zeros = "000000000000"
	var padded strings.Builder
	for i := 0; i < len(text); {
		end := max(scan.Digits(text, i), i+1)
		if scan.IsDigit(text[i]) {
			padded.WriteString(zeros[min(end-i, len(zeros)):])
		}
		padded.WriteString(text[i:end])
		i = end
	}
	return padded.String()
}
