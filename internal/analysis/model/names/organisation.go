package names

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/internal/vm/bibtext"
)

// isOrganisationWord recognises the words that no person has for a name.
func isOrganisationWord(word string) bool {
	switch word {
	case "Academy", "Administration", "Agency", "Alliance", "Association", "Authority", "Collaboration", "Commission", "Committee",
		"Community", "Consortium", "Contributors", "contributors", "Corp", "Corporation", "Department", "Developers", "developers",
		"Federation", "Foundation", "GmbH", "Group", "Inc", "Incorporated", "Initiative", "Institut", "Institute", "Institutes",
		"Institution", "Laboratories", "Laboratory", "LLC", "Ltd", "Ministry", "Organisation", "Organization", "Project", "Society",
		"Team", "team", "Technologies", "Universidad", "Universität", "Université", "University":
		return true
	}
	return false
}

// namesOrganisation reports whether a text of several words has one, outside braces, that marks an organisation.
func namesOrganisation(name string) bool {
	previous, start := "", 0
	for i := 0; i <= len(name); i++ {
		switch {
		case i < len(name) && name[i] == '{':
			i = values.GroupEnd(name, i) - 1
		case i == len(name) || name[i] <= ' ' || name[i] == ',' || name[i] == '~':
			word := strings.TrimSuffix(name[start:i], ".")
			if isOrganisationWord(word) && i-start < len(name) || isPreposition(word) && slices.Contains(bodies, previous) {
				return true
			}
			previous = word
			start = i + 1
		}
	}
	return false
}

// bodies are also people's names, so they mark an organisation only before a preposition.
var bodies = strings.Fields("Bank Board Bureau Center Centers Centre College Council Office Panel School Service Union")

func isPreposition(word string) bool { return word == "of" || word == "for" || word == "on" }

// subjects end the names of many organisations, after an "and".
var subjects = strings.Fields(`Affairs Commerce Culture Development Education Energy Engineering Engineers Health Industry
	Mathematics Medicine Prevention Research Safety Science Sciences Security Services Standards Statistics Technology Trade`)

// organisation finds an organisation that starts at name i, and returns the number of names that it is read as.
func (l *list) organisation(i int) (problem Problem, count int) {
	isOneWord := func(i int) bool {
		name := slice(l.text, l.spans[i])
		return !strings.ContainsAny(name, values.Spaces+",~{") && name != "others" && name != ""
	}
	last := i
	if i+1 < len(l.spans) && isOneWord(i) { // as in "Food and Drug Administration"
		last++
	}
	name := slice(l.text, l.spans[last])
	if !namesOrganisation(name) || strings.Contains(name, "=") {
		return Problem{}, 0
	}
	if last+1 < len(l.spans) && slices.ContainsFunc(words(name), isPreposition) {
		next := slice(l.text, l.spans[last+1])
		endsInSubject := slices.Contains(subjects, next[strings.LastIndexAny(next, values.Spaces)+1:])
		if isOneWord(last+1) || endsInSubject && !namesOrganisation(next) {
			last++
		}
	}
	at := l.spans[i]
	at.End = l.spans[last].End
	found := values.Problem{Span: at, Severity: values.Information, Message: "this organisation is read as several people"}
	if last == i {
		found.Message = fmt.Sprintf("this organisation is read as a person, whose last name is `%s`",
			values.Squeeze(bibtext.ParseName(name).PartText(bibtext.Last)))
	}
	found.Message += ": braces keep it whole"
	meant := slice(l.text, at)
	if pieces := cut(meant, ","); len(pieces) == 2 && isOrganisationWord(pieces[0]) { // an exporter has turned it round
		meant = pieces[1] + " " + pieces[0]
	}
	return Problem{Problem: found.WithUnsafeFix("Put it in braces, as one name", "{"+meant+"}"), DependsOnStyle: true}, last - i + 1
}
