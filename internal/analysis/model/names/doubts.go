package names

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/syntax"
)

// twoPeople finds "Odo Velra, Ina Brask". One person with two last names and two
// first names looks the same, so it is only a doubt, and any sign of that dispels it.
func (l *list) twoPeople(i int) (values.Problem, bool) {
	name := slice(l.text, l.spans[i])
	comma := strings.IndexByte(name, ',')
	if comma < 0 || !strings.Contains(name[:comma], " ") || strings.Count(l.text, ",") > 1 {
		return values.Problem{}, false
	}
	pieces := cut(name, ",")
	if len(pieces) != 2 || !all(pieces, isFirstAndLast) || isDoubleName(words(pieces[0]), words(pieces[1])) {
		return values.Problem{}, false
	}
	problem := values.Problem{Span: l.spans[i], Severity: values.Information, Message: fmt.Sprintf(
		"this is read as one person, whose first name is `%s`: if it is two, only `and` separates them", values.Squeeze(pieces[1]))}
	return problem.WithUnsafeFix(`Join the names with "and"`, join(" and ", pieces...)), true
}

func isFirstAndLast(piece string) bool {
	tokens := words(piece)
	return len(tokens) == 2 && all(tokens, func(word string) bool { return isCapital(word[0]) && initialsIn(word) == "" })
}

var (
	particles = strings.Fields(`Abd Abdul Abu Al Ben Da Dal Dalla De Del Della Den Di Do Dos Du El La Le Mac
		Mc San St. Ten Ter Van Vander Von`)
	// secondNames often follow another first name where people have two last names.
	secondNames = strings.Fields(`Alberto Antonio Carlos Eduardo Enrique Fernando Francisco Henrique Ignacio Isabel Javier Jose José
		Luis Luís Luiz Manuel Maria María Miguel Pablo Patricia Paula Paulo Pedro`)
)

// isDoubleName reports whether two last names and two first names show a sign of being one person's.
func isDoubleName(family, given []string) bool {
	return slices.Contains(particles, family[0]) || strings.HasSuffix(family[0], "ez") || isSuffix(family[1]) ||
		slices.Contains(secondNames, given[1])
}

// repeatedName finds a name that stands earlier in the list too. Two people can have one name, so it is only a doubt.
func (l *list) repeatedName(i int) (values.Problem, bool) {
	const longList, veryLongList = 6, 30 // namesakes are to be expected there: by initials, and by whole names
	name := slice(l.text, l.spans[i])
	isSame := func(earlier syntax.Span) bool { return slice(l.text, earlier) == name }
	if len(l.spans) > veryLongList || !slices.ContainsFunc(l.spans[:i], isSame) {
		return values.Problem{}, false
	}
	if len(l.spans) > longList && slices.ContainsFunc(words(name), isInitial) {
		return values.Problem{}, false
	}
	problem := values.Problem{Span: l.spans[i], Severity: values.Information, Message: "this name is in the list already"}
	problem = problem.WithUnsafeFix("Remove the repeated name", "")
	problem.Fix.Span.Start = l.spans[i-1].End
	return problem, true
}
