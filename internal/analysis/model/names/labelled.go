package names

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/internal/vm/bibtext"
	"bibls/syntax/bib"
)

// A labelledName names its parts, in biblatex's way (family=Dren, given=Pia) or
// in MlBibTeX's (first => Pia, last => Dren), which may follow an ordinary name.
type labelledName struct {
	name    Name
	arrows  bool   // MlBibTeX's way
	extra   bool   // it has a label that BibTeX has no name part for
	unknown string // a label that means nothing
}

// otherLabels are valid, but name no part of a BibTeX name.
var otherLabels = strings.Fields(`abbr sortingkey given-i family-i prefix-i suffix-i useprefix id xdata
	giveninits terseinits uniquename nametemplates sortingnamekeytemplate uniquenametemplate labelalphanametemplate`)

// readLabelled reads a name with labels. It reports false for a name without any.
func readLabelled(text string) (labelledName, bool) {
	if !strings.Contains(text, "=") {
		return labelledName{}, false
	}
	var (
		labelled labelledName
		plain    []string
		pairs    [][2]string
	)
	for _, piece := range cut(text, ",") {
		label, value, found := strings.Cut(strings.Trim(piece, `"`), "=")
		label = strings.ToLower(strings.Trim(label, values.Spaces))
		if !found || label == "" || strings.Trim(label, "abcdefghijklmnopqrstuvwxyz-") != "" {
			plain = append(plain, piece)
			continue
		}
		value, arrow := strings.CutPrefix(value, ">")
		labelled.arrows = labelled.arrows || arrow
		pairs = append(pairs, [2]string{label, values.Squeeze(value)})
	}
	rest := values.Squeeze(strings.Join(plain, ", "))
	labelled.name = partsOf(bibtext.ParseName(rest))
	if slices.ContainsFunc(pairs, func(pair [2]string) bool { return pair[0] == "first" }) { // then all the rest is the last name
		labelled.name = Name{Last: rest}
	}
	for _, pair := range pairs {
		labelled.set(pair[0], pair[1])
	}
	return labelled, len(pairs) > 0
}

func (l *labelledName) set(label, value string) {
	switch label {
	case "first", "given":
		l.name.First = value
	case "von", "prefix":
		l.name.Von = value
	case "last", "family":
		l.name.Last = value
	case "junior", "jr", "suffix":
		l.name.Jr = value
	case "org":
		l.name.Last = "{" + value + "}"
	default:
		l.extra = true
		if !slices.Contains(otherLabels, label) {
			l.unknown = label
		}
	}
}

// check returns the problem of a labelled name, if the dialect cannot read it.
func (l *labelledName) check(problem values.Problem, dialect bib.Dialect) (values.Problem, bool) {
	switch {
	case l.arrows:
		problem.Message = "only MlBibTeX reads the parts of a name from `=>`: here the labels are printed as part of the name"
	case dialect == bib.BibTeX:
		problem.Message = "only biber reads the parts of a name from `=`: BibTeX prints the labels as part of the name"
	case l.unknown != "" && l.name.Last == "":
		problem.Message = fmt.Sprintf("biber ignores the name part `%s`: the usual ones are family, given, prefix and suffix", l.unknown)
		return problem, true
	default: // a document may declare further parts
		return problem, false
	}
	if l.unknown == "" && l.name.Last != "" {
		spelling := l.name.spelling()
		problem = problem.WithUnsafeFix("Write "+spelling, spelling)
		problem.Fix.Safe = !l.extra
	}
	return problem, true
}
