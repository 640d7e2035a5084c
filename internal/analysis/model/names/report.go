package names

import (
	"fmt"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/internal/vm/bibtext"
)

// A Report is a name with what is wrong with it.
type Report struct {
	Name
	Problems []string `json:"problems"`
	// Misread is set if a problem is at least a warning.
	Misread bool `json:"-"`
}

// Explain describes and checks each name of a list.
func Explain(list string, reader Reader) ([]Report, error) {
	if !bibtext.IsBalanced(list) {
		return nil, fmt.Errorf("the braces do not balance in %q", list)
	}
	list, _ = values.Trim(list)
	described := Describe(list, reader)
	reports := make([]Report, len(described))
	for i, name := range described {
		reports[i] = Report{Name: name, Problems: []string{}}
		if strings.Contains(name.Abbreviation, "\uFFFD") {
			reports[i].Problems = append(reports[i].Problems, "a style that abbreviates first names cuts a UTF-8 character in two")
		}
	}
	owner := 0 // the name that a problem belongs to; both are in the order of the text
	for _, problem := range Check(list, reader) {
		for owner+1 < len(reports) && reports[owner+1].Span.Start <= problem.Span.Start {
			owner++
		}
		message := problem.Message
		if problem.Fix != nil {
			message += " (fix: " + problem.Fix.Title + ")"
		}
		reports[owner].Problems = append(reports[owner].Problems, message)
		reports[owner].Misread = reports[owner].Misread || problem.Severity >= values.Warning
	}
	return reports, nil
}
