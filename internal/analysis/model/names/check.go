package names

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/lazy"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A Problem is something wrong with a name.
type Problem struct {
	values.Problem
	// DependsOnStyle is set for a mild problem that deserves a warning under a style that prints the name wrongly.
	DependsOnStyle bool
	// asWritten is set if a style does no harm as long as it prints the name as it stands.
	asWritten bool
}

// Meant returns a list without one of its problems. A style that prints both alike
// prints the name well. It fails if there is no telling what was meant.
func (p Problem) Meant(list string) (string, bool) {
	switch {
	case p.asWritten:
		return list[:p.Span.Start] + "{" + slice(list, p.Span) + "}" + list[p.Span.End:], true
	case p.Fix != nil:
		return list[:p.Fix.Span.Start] + p.Fix.New + list[p.Fix.Span.End:], true
	}
	return "", false
}

// Check returns the problems of a list of names. A name whose structure is wrong
// gets one problem. Accents and initials are checked only in the other names.
func Check(text string, reader Reader) []Problem {
	text, span := values.Trim(text)
	l := list{text: text, spans: reader.text().SplitNames(text), reader: reader}
	l.medical = l.isMedical()
	l.surelyMedical = l.medical && slices.ContainsFunc(l.spans, l.canOnlyEndInInitials)
	var problems []Problem
	for i := 0; i < len(l.spans); i++ {
		if problem, count := l.organisation(i); count > 0 && l.isReadable(i, count) {
			problems = append(problems, problem)
			i += count - 1
		} else {
			problems = append(problems, l.checkName(i)...)
		}
	}
	for i := range problems {
		problems[i].Span = problems[i].Span.Shift(span.Start)
		if fix := problems[i].Fix; fix != nil {
			fix.Span = fix.Span.Shift(span.Start)
		}
	}
	return problems
}

// A list is the text of a list of names, with the span of each name.
type list struct {
	text   string
	spans  []syntax.Span
	reader Reader
	// medical is set if the names have their initials last, as in "Velra OP".
	medical bool
	// surelyMedical is set if one of them cannot be read in another way.
	surelyMedical bool
}

// isReadable reports whether so many names from i on have a sound structure.
func (l *list) isReadable(i, count int) bool {
	for n := range count {
		if _, faulty := l.checkStructure(i + n); faulty {
			return false
		}
	}
	return true
}

func (l *list) checkName(i int) []Problem {
	whole, found := l.checkStructure(i)
	if !found {
		whole, found = l.twoPeople(i)
	}
	if !found {
		whole, found = l.repeatedName(i)
	}
	if found {
		return []Problem{{Problem: whole}}
	}
	at := l.spans[i]
	if problem, ok := l.trailingInitials(at); ok {
		return []Problem{problem}
	}
	name := slice(l.text, at)
	problems := joinedInitials(name, at.Start)
	for _, problem := range checkAccents(name, at.Start, l.reader) {
		problems = append(problems, Problem{Problem: problem})
	}
	return problems
}

// checkStructure checks name i as a whole: its separators, commas and labels.
func (l *list) checkStructure(i int) (values.Problem, bool) {
	name := slice(l.text, l.spans[i])
	problem := values.Problem{Span: l.spans[i], Severity: values.Warning}
	if name == "" {
		return l.emptyName(i), true
	}
	if labelled, ok := readLabelled(name); ok {
		return labelled.check(problem, l.reader.Dialect)
	}
	if name == "others" && i < len(l.spans)-1 {
		problem.Message = "`others` becomes `et al.` only at the end of the list: here it is printed as a name"
		return problem, true
	}
	if isOrdinary(name) {
		return problem, false
	}
	if problem, ok := checkEtAl(name, problem, i == len(l.spans)-1); ok {
		return problem, true
	}
	if problem, ok := checkConnectors(name, problem); ok {
		return problem, true
	}
	return l.checkCommas(i, problem)
}

// isOrdinary recognises most good names at once: they have no punctuation that
// needs a closer look, and none of the words that do.
func isOrdinary(name string) bool {
	if strings.ContainsAny(name, ",;&") {
		return false
	}
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return r <= ' ' || r == '~' }) {
		if isConnector(word) || isSuffix(word) || strings.HasPrefix(strings.TrimLeft(word, "{"), "et") {
			return false
		}
	}
	return true
}

func (l *list) emptyName(i int) values.Problem {
	// The span runs over the "and" after the empty name, and up to the next name.
	start := scan.Spaces(l.text, l.spans[i].Start)
	and := syntax.Span{Start: start, End: min(start+len("and"), len(l.text))}
	problem := values.Problem{Span: and, Severity: values.Warning, Message: "there is no name before this `and`"}
	problem = problem.WithFix(`Remove the extra "and"`, "")
	problem.Fix.Span.End = scan.Spaces(l.text, and.End)
	return problem
}

var etAlPattern = lazy.Regexp(`(?:^|[,\s~]+)(?:et\.?[\s~]*al(?:\.|ii)?|\{et[\s~]+al\.?\})$`)

// checkEtAl finds an "et al." at the end of a name. Only in the last name can it become "and others".
func checkEtAl(name string, problem values.Problem, last bool) (values.Problem, bool) {
	if !strings.Contains(name, "al") { // saves running the pattern
		return problem, false
	}
	at := etAlPattern().FindStringIndex(name)
	if at == nil {
		return problem, false
	}
	start := problem.Span.Start
	problem.Span.Start += len(name) - len(strings.TrimLeft(name[at[0]:], ",~"+values.Spaces))
	problem.Message = "`et al.` is taken for part of a name: write `and others`, and the style prints its own words for it"
	if strings.HasSuffix(name, "}") {
		problem.Severity = values.Information
	}
	if !last {
		return problem, true
	}
	problem = problem.WithFix(`Write "and others"`, "others")
	if at[0] > 0 {
		problem.Fix.Edit = syntax.Edit{Span: syntax.Span{Start: start + at[0], End: problem.Span.End}, New: " and others"}
	}
	return problem, true
}

func isConnector(word string) bool {
	return word == "with" || word == "&" || word == `\&` || word == "&amp;" || strings.EqualFold(word, "and")
}

// checkConnectors finds what stands between names in place of "and".
func checkConnectors(name string, problem values.Problem) (values.Problem, bool) {
	if pieces := cut(name, ";"); len(pieces) > 1 && !strings.Contains(name, "&") {
		problem.Message = "only `and` separates names: with semicolons, all this is read as one name"
		return problem.WithFix(`Join the names with "and"`, join(" and ", pieces...)), true
	}
	tokens := words(name)
	at := slices.IndexFunc(tokens, isConnector)
	if at < 0 {
		return problem, false
	}
	switch word := tokens[at]; {
	case strings.EqualFold(word, "and") && at > 0 && at < len(tokens)-1:
		problem.Message = "`and` separates names only with spaces around it, not ties"
	case strings.EqualFold(word, "and"):
		problem.Message = "this `and` has no name on one side, and is printed as part of the name"
		rest := strings.Join(slices.Delete(tokens, at, at+1), " ")
		return problem.WithFix(`Remove the extra "and"`, strings.TrimSuffix(rest, ",")), true
	case word == "with":
		problem.Message = "only MlBibTeX separates names at `with`: here all this is read as one name"
	default:
		problem.Message = "only `and` separates names: this is read as one name. If it is a company's, put it in braces"
	}
	return problem.WithUnsafeFix(`Join the names with "and"`, joinAtConnectors(tokens)), true
}

// joinAtConnectors returns the list of names that some words were meant as.
func joinAtConnectors(tokens []string) string {
	var joined []string
	for len(tokens) > 0 {
		end := slices.IndexFunc(tokens, isConnector)
		if end < 0 {
			end = len(tokens)
		}
		name := strings.TrimSuffix(strings.Join(tokens[:end], " "), ",")
		if several := namesBetweenCommas(cut(name, ",")); several != "" && strings.Count(name, ",") > 1 {
			name = several
		}
		joined = append(joined, name)
		tokens = tokens[min(end+1, len(tokens)):]
	}
	return join(" and ", joined...)
}
