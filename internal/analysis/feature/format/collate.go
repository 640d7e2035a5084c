package format

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
)

// These separators sort before every letter and blank, so a shorter name comes first.
const (
	afterPerson   = "\x01"
	afterLastName = "\x02"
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
			name := bibtext.ParseName(accent.Strip(person))
			last := sortWords(name.PartText(bibtext.Last))
			first := sortWords(name.PartText(bibtext.First))
			people = append(people, last+afterLastName+first)
		}
		return strings.Join(people, afterPerson)
	}
	return sortWords(accent.Strip(accent.ToUnicode(text)))
}

// sortedAsWritten are the letters that keep their own place, after z. Folding
// them would change the order of files that are already formatted.
const sortedAsWritten = "ðþȷ"

// sortWords reduces a text without accents to lower-case letters, padded numbers and blanks.
func sortWords(text string) string {
	var plain strings.Builder
	for _, char := range strings.ToLower(text) {
		if char >= utf8.RuneSelf && accent.PlainSpelling(char) != "" && !strings.ContainsRune(sortedAsWritten, char) {
			plain.WriteString(accent.PlainSpelling(char))
		} else {
			plain.WriteRune(char)
		}
	}
	return padNumbers(bibtext.Purify(plain.String()))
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
