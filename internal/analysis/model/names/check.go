package names

import (
	"regexp"
	"slices"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// Check returns the flaws of a list of names. A name whose very shape is wrong
// gets one flaw; only in the others are single letters judged.
func Check(text string, dialect bib.Dialect) []values.Problem {
	text, span := values.Trim(text)
	l := list{text: text, spans: bibtext.SplitNames(text), dialect: dialect}
	var flaws []values.Problem
	for i, at := range l.spans {
		if flaw, ok := l.shape(i); ok {
			flaws = append(flaws, flaw)
		} else if dialect == bib.BibTeX {
			flaws = append(flaws, letters(text, at)...)
		}
	}
	for i := range flaws {
		flaws[i].Span = flaws[i].Span.Shift(span.Start)
		if remedy := flaws[i].Fix; remedy != nil {
			remedy.Span = remedy.Span.Shift(span.Start)
		}
	}
	return flaws
}

type list struct {
	text    string
	spans   []syntax.Span
	dialect bib.Dialect
}

// shape judges name i as a whole.
func (l *list) shape(i int) (values.Problem, bool) {
	name := slice(l.text, l.spans[i])
	flaw := values.Problem{Span: l.spans[i], Severity: values.Warning}
	if name == "" {
		return l.emptyName(i), true
	}
	if labelled, ok := readLabelled(name); ok {
		return labelled.judge(flaw, l.dialect)
	}
	if name == "others" && i < len(l.spans)-1 {
		flaw.Message = "`others` becomes `et al.` only at the end of the list: here it is printed as a name"
		return flaw, true
	}
	if isOrdinary(name) {
		return flaw, false
	}
	if flaw, ok := etAl(name, flaw, i == len(l.spans)-1); ok {
		return flaw, true
	}
	if flaw, ok := connectors(name, flaw); ok {
		return flaw, true
	}
	return l.commas(i, flaw)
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
	start := l.spans[i].Start
	start += len(l.text[start:]) - len(strings.TrimLeft(l.text[start:], values.Spaces))
	and := syntax.Span{Start: start, End: min(start+len("and"), len(l.text))}
	flaw := values.Problem{Span: and, Severity: values.Warning, Message: "there is no name before this `and`"}
	flaw = flaw.WithFix(`Remove the extra "and"`, "")
	flaw.Fix.Span.End = len(l.text) - len(strings.TrimLeft(l.text[and.End:], values.Spaces))
	return flaw
}

var etAlPattern = regexp.MustCompile(`(?:^|[,\s~]+)(?:et\.?[\s~]*al(?:\.|ii)?|\{et[\s~]+al\.?\})$`)

func etAl(name string, flaw values.Problem, last bool) (values.Problem, bool) {
	if !strings.Contains(name, "al") {
		return flaw, false
	}
	at := etAlPattern.FindStringIndex(name)
	if at == nil {
		return flaw, false
	}
	start := flaw.Span.Start
	flaw.Span.Start += len(name) - len(strings.TrimLeft(name[at[0]:], ",~"+values.Spaces))
	flaw.Message = "`et al.` is taken for part of a name: write `and others`, and the style prints its own words for it"
	if strings.HasSuffix(name, "}") {
		flaw.Severity = values.Information
	}
	if !last {
		return flaw, true
	}
	flaw = flaw.WithFix(`Write "and others"`, "others")
	if at[0] > 0 {
		flaw.Fix.Edit = syntax.Edit{Span: syntax.Span{Start: start + at[0], End: flaw.Span.End}, New: " and others"}
	}
	return flaw, true
}

func isConnector(word string) bool {
	return word == "with" || word == "&" || word == `\&` || word == "&amp;" || strings.EqualFold(word, "and")
}

// connectors finds what stands between names in place of "and".
func connectors(name string, flaw values.Problem) (values.Problem, bool) {
	if pieces := cut(name, ";"); len(pieces) > 1 && !strings.Contains(name, "&") {
		flaw.Message = "only `and` separates names: with semicolons, all this is read as one name"
		return flaw.WithFix(`Join the names with "and"`, strings.Join(withoutEmpty(pieces), " and ")), true
	}
	tokens := words(name)
	at := slices.IndexFunc(tokens, isConnector)
	if at < 0 {
		return flaw, false
	}
	switch word := tokens[at]; {
	case strings.EqualFold(word, "and") && at > 0 && at < len(tokens)-1:
		flaw.Message = "`and` separates names only with spaces around it, not ties"
	case strings.EqualFold(word, "and"):
		flaw.Message = "this `and` has no name on one side, and is printed as part of the name"
		rest := strings.Join(slices.Delete(tokens, at, at+1), " ")
		return flaw.WithFix(`Remove the extra "and"`, strings.TrimSuffix(rest, ",")), true
	case word == "with":
		flaw.Message = "only MlBibTeX separates names at `with`: here all this is read as one name"
	default:
		flaw.Message = "only `and` separates names: this is read as one name. If it is a company's, put it in braces"
	}
	return flaw.WithUnsafeFix(`Join the names with "and"`, joinAtConnectors(tokens)), true
}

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
		joined, tokens = append(joined, name), tokens[min(end+1, len(tokens)):]
	}
	return join(" and ", joined...)
}
