package render

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"bibls/internal/syntax/accent"
)

// formulaSpellings are for the characters that mathSymbols lacks, or has under another code.
var formulaSpellings = map[rune]string{
	'−': "-", '′': "'", '″': "''", '∆': `\Delta`, '⋅': `\cdot`, '∙': `\bullet`, '∕': "/", '⩽': `\le`, '⩾': `\ge`,
}

// Spellings returns ways to write a character, with any combining marks, in
// ASCII. The best comes first. Each keeps its meaning when a style changes case.
// Whether one works depends on the document.
func Spellings(char string, inFormula bool) []string {
	var all []string
	first, _ := utf8.DecodeRuneInString(char)
	if formula, ok := FormulaFor(first); ok && len(char) == utf8.RuneLen(first) {
		switch {
		case !inFormula:
			all = append(all, "{$"+formula+"$}")
		case formula != strings.ToLower(formula):
			return []string{"{" + formula + "}"}
		default: // braces would change the spacing of a relation
			return []string{formula + " "}
		}
	}
	if text, ok := accent.Encode(char); ok {
		all = append(all, text)
	}
	plain := norm.NFKC.String(char)
	isASCII := !strings.ContainsFunc(plain, func(r rune) bool { return r > unicode.MaxASCII || strings.ContainsRune(`\{}$&#%_^~"`, r) })
	switch {
	case !isASCII:
	case '⁰' <= first && first <= 'ⁿ':
		all = append(all, `{\textsuperscript{`+plain+"}}")
	case '₀' <= first && first <= 'ₜ':
		all = append(all, `{\textsubscript{`+plain+"}}")
	default:
		all = append(all, plain)
	}
	return all
}

// FormulaFor returns what gives a character in a formula.
func FormulaFor(char rune) (string, bool) {
	switch char {
	case '⁻':
		return "^-", true
	case '₋':
		return "_-", true
	}
	if formula, ok := formulaSpellings[char]; ok {
		return formula, true
	}
	for pair := range slices.Chunk(strings.Fields(mathSymbols), 2) {
		if pair[1] == string(char) {
			return `\` + pair[0], true
		}
	}
	return "", false
}
