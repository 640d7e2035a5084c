package names

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/internal/vm/bibtext"
	"bibls/syntax/bib"
)

// checkCommas checks the commas of name i, and the place of a suffix such as Jr.
func (l *list) checkCommas(i int, problem values.Problem) (values.Problem, bool) {
	name := slice(l.text, l.spans[i])
	pieces := cut(strings.TrimRight(name, ","+values.Spaces), ",")
	switch {
	case len(pieces) > 3:
		problem.Severity = values.Error
		problem.Message = "a name has at most two commas: only `and` separates names"
		if several := namesBetweenCommas(pieces); several != "" {
			return problem.WithUnsafeFix(`Join the names with "and"`, several), true
		}
		return problem.WithUnsafeFix("Put it in braces, as one name", "{"+name+"}"), true
	case l.looksLikeSeveral(i, pieces):
		first := values.Squeeze(pieces[len(pieces)-1])
		problem.Message = fmt.Sprintf("only `and` separates names: this is read as one name, whose first name is `%s`", first)
		return problem.WithUnsafeFix(`Join the names with "and"`, namesBetweenCommas(pieces)), true
	case strings.HasSuffix(name, ",") && !strings.HasSuffix(name, `\,`):
		kept := strings.TrimRight(name, ","+values.Spaces)
		problem.Span.Start += len(kept)
		problem.Message = "a name cannot end in a comma"
		if l.reader.Dialect == bib.BibTeX {
			problem.Severity = values.Error
		}
		return problem.WithFix("Remove the comma", ""), true
	case len(pieces) > 1 && pieces[0] == "":
		problem.Message = "the last name is missing before the comma"
		return problem, true
	}
	return misplacedSuffix(pieces, problem)
}

// looksLikeSeveral reports whether the two or three pieces of name i are whole
// names. "García Lorca, Federico José" has the same shape as two of them, so
// it takes a further sign.
func (l *list) looksLikeSeveral(i int, pieces []string) bool {
	if len(pieces) < 2 || !all(pieces, isWholeName) {
		return false
	}
	if len(pieces) == 3 || all(pieces, endsInCapitals) {
		return true
	}
	family, given := words(pieces[0]), words(pieces[1])
	if isInitial(given[len(given)-1]) || bibtext.IsLowerCase(family[0]) || bibtext.IsLowerCase(given[len(given)-1]) {
		return false
	}
	// "A B, C D and E F" is how English lists names.
	english := len(l.spans) == 2 && i == 0
	if english {
		next := slice(l.text, l.spans[1])
		english = !strings.ContainsAny(next, ",{") && isWholeName(next)
	}
	return english || slices.ContainsFunc(family[:len(family)-1], isInitial)
}

// isWholeName reports whether a piece has several words, which are not all initials.
func isWholeName(piece string) bool {
	tokens := words(piece)
	return len(tokens) > 1 && !all(tokens, isInitial)
}

func isInitial(word string) bool {
	return len(word) > 1 && word[1] == '.' && 'A' <= word[0] && word[0] <= 'Z' && strings.HasSuffix(word, ".")
}

// endsInCapitals recognises a name as medical journals write it, as in "Velra OP".
func endsInCapitals(piece string) bool {
	tokens := words(piece)
	last := tokens[len(tokens)-1]
	return len(last) <= 3 && strings.Trim(last, capitals) == "" && !isSuffix(last)
}

// namesBetweenCommas returns the list that the pieces were meant as, or "".
func namesBetweenCommas(pieces []string) string {
	var list []string
	switch {
	case all(pieces, isWholeName) && all(pieces, endsInCapitals):
		for _, piece := range pieces {
			tokens := words(piece)
			last := len(tokens) - 1
			list = append(list, strings.Join(tokens[:last], " ")+", "+spaced(tokens[last]))
		}
	case all(pieces, isWholeName):
		list = pieces
	case len(pieces)%2 == 0 && !slices.Contains(pieces, "") && !slices.ContainsFunc(pieces, isSuffix):
		for pair := range slices.Chunk(pieces, 2) {
			list = append(list, pair[0]+", "+pair[1])
		}
	}
	return strings.Join(list, " and ")
}

func isSuffix(word string) bool {
	return slices.Contains([]string{"Jr", "Sr", "Jnr", "II", "III", "IV"}, strings.TrimSuffix(word, "."))
}

// misplacedSuffix finds a Jr. that is not between two commas.
func misplacedSuffix(pieces []string, problem values.Problem) (values.Problem, bool) {
	var meant Name
	last := pieces[len(pieces)-1]
	tokens := words(pieces[0])
	role := "first"
	switch {
	case len(pieces) == 1 && len(tokens) > 2 && isSuffix(tokens[len(tokens)-1]):
		last = tokens[len(tokens)-1]
		role = "last"
		meant = partsOf(bibtext.ParseName(strings.Join(tokens[:len(tokens)-1], " ")))
	case len(pieces) == 2 && isSuffix(last) && len(tokens) > 1:
		meant = partsOf(bibtext.ParseName(pieces[0]))
	case len(pieces) == 3 && isSuffix(last) && !isSuffix(pieces[1]):
		meant = Name{Last: pieces[0], First: pieces[1]}
	default:
		return problem, false
	}
	meant.Jr = last
	problem.Message = fmt.Sprintf("`%s` is taken for the %s name: a suffix goes in the middle, as in `Last, Jr., First`", last, role)
	return problem.WithUnsafeFix("Write "+values.Squeeze(meant.spelling()), meant.spelling()), true
}
