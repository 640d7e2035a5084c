package names

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/model/values"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
)

const capitals = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

// initialsIn returns the letters of a word that is nothing but initials, such as OP or O.P., or else "".
func initialsIn(word string) string {
	if strings.Trim(word, capitals+".") != "" || isSuffix(word) {
		return ""
	}
	letters := strings.ReplaceAll(word, ".", "")
	dotted := strings.TrimSuffix(strings.ReplaceAll(spaced(letters), " ", ""), ".")
	if strings.TrimSuffix(word, ".") == dotted || word == letters && len(letters) <= 3 {
		return letters
	}
	return ""
}

// spaced turns "OP" into "O. P.".
func spaced(letters string) string { return strings.Join(strings.Split(letters, ""), ". ") + "." }

// mayHoldInitials rules out at once the names without two capitals that only a period parts.
func mayHoldInitials(name string) bool {
	for i := 1; i < len(name); i++ {
		if isCapital(name[i]) && (isCapital(name[i-1]) || name[i-1] == '.') {
			return true
		}
	}
	return false
}

func isCapital(c byte) bool { return 'A' <= c && c <= 'Z' }

// joinedInitials finds the initials that are one word, of which an abbreviation keeps only the first.
func joinedInitials(name string, offset int) []Problem {
	if !mayHoldInitials(name) {
		return nil
	}
	var problems []Problem
	parsed := bibtext.ParseName(name)
	// Without periods the word may be an acronym, or a first name in a list that is all capitals.
	needsPeriods := parsed.Commas == 0 || !strings.ContainsFunc(parsed.PartText(bibtext.Last), unicode.IsLower)
	for _, token := range parsed.Part(bibtext.First) {
		word := slice(name, token.Span)
		letters := initialsIn(word)
		if len(letters) < 2 || word == letters && (needsPeriods || word == "JR") {
			continue
		}
		problem := values.Problem{Span: token.Span.Shift(offset), Severity: values.Hint, Message: fmt.Sprintf(
			"`%s` is read as one first name, whose abbreviation is `%c.`", word, letters[0])}
		problem = problem.WithFix("Write "+spaced(letters), spaced(letters))
		problem.Fix.Safe = word != letters
		problems = append(problems, Problem{Problem: problem, DependsOnStyle: true})
	}
	return problems
}

// splitTrailing divides a name as medical journals write it, "Velra OP", into the last name and the letters.
func splitTrailing(name string) (last, letters string) {
	end := strings.TrimSuffix(name, ".")
	if end == "" || !isCapital(end[len(end)-1]) || strings.Contains(name, ",") {
		return "", ""
	}
	tokens := words(name)
	for len(tokens) > 1 && initialsIn(tokens[len(tokens)-1]) != "" {
		letters = initialsIn(tokens[len(tokens)-1]) + letters
		tokens = tokens[:len(tokens)-1]
	}
	last = strings.Join(tokens, " ")
	if slices.ContainsFunc(tokens, isInitial) || !strings.ContainsFunc(last, unicode.IsLower) {
		return "", ""
	}
	return last, letters
}

// mayBeAName reports whether the capitals that end a name may be a last name or
// a numeral, as in "Ming LI", "Jean ROY", "Malcolm X" and "Henry VI".
func mayBeAName(name, letters string) bool {
	if strings.HasSuffix(name, ".") {
		return len(letters) == 1
	}
	hasLaterVowel := strings.ContainsAny(letters[1:], "AEIOUY")
	return len(letters) == 1 || hasLaterVowel || slices.Contains([]string{"NG", "OH", "AN", "IM", "UM", "IP", "IX", "XV", "JR"}, letters)
}

// isMedical reports whether there are several names, which all end in what can only be initials.
func (l *list) isMedical() bool {
	people, certain := 0, false
	for _, span := range l.spans {
		name := slice(l.text, span)
		if name == "others" {
			continue
		}
		_, letters := splitTrailing(name)
		if letters == "" {
			return false
		}
		people++
		certain = certain || len(letters) == 1 || !mayBeAName(name, letters)
	}
	return people > 1 && certain
}

// trailingInitials finds initials that follow the last name without a comma.
func (l *list) trailingInitials(at syntax.Span) (Problem, bool) {
	name := slice(l.text, at)
	last, letters := splitTrailing(name)
	if letters == "" || !l.medical && mayBeAName(name, letters) {
		return Problem{}, false
	}
	tokens := words(name)
	problem := values.Problem{Span: at, Severity: values.Information, Message: fmt.Sprintf(
		"`%s` is taken for the last name: initials that follow the name need a comma before them", tokens[len(tokens)-1])}
	meant := last + ", " + spaced(letters)
	problem = problem.WithFix("Write "+meant, meant)
	problem.Fix.Safe = l.surelyMedical
	return Problem{Problem: problem, DependsOnStyle: true, asWritten: true}, true
}

// legalForms end the names of firms.
var legalForms = strings.Fields("AB AG AS BV GBR INC KG KK LLC LLP LP LTD NV PLC SL SRL")

// canOnlyEndInInitials reports whether the capitals after a name are neither a last name nor the legal form of a firm.
func (l *list) canOnlyEndInInitials(at syntax.Span) bool {
	name := slice(l.text, at)
	_, letters := splitTrailing(name)
	return letters != "" && !mayBeAName(name, letters) && !slices.Contains(legalForms, letters)
}
