package witness

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
)

// A shrinker holds the least entries so far that show one cause.
type shrinker struct {
	*tracer
	*pantry
	matches  func(*Incident) bool
	entries  []*entry
	incident *Incident
}

// shows returns the incident that entries bring out, or nil. A run that never ends
// shows nothing, since BibTeX would hang on it.
func (s *shrinker) shows(entries []*entry, text string) *Incident {
	incidents, ended := s.run(entries, text)
	if i := slices.IndexFunc(incidents, s.matches); ended && i >= 0 {
		return incidents[i]
	}
	return nil
}

// accept takes entries for the least so far, if they show the cause.
func (s *shrinker) accept(entries ...*entry) bool {
	if s.steps > shrinkSteps && s.entries != nil {
		return false
	}
	incident := s.shows(entries, "")
	if incident != nil {
		s.entries, s.incident = entries, incident
	}
	return incident != nil
}

// shrink reports whether an incident comes down to a witness.
func (s *shrinker) shrink(incident *Incident) bool {
	if s.steps > 2*shrinkSteps || !s.isolate(incident) {
		return false
	}
	for i := range s.entries {
		s.simplify(func() *entry { return s.entries[i] }, func(e *entry) bool {
			return s.accept(slices.Replace(slices.Clone(s.entries), i, i+1, e)...)
		})
	}
	list, _ := database(s.entries)
	// The last word is that of the very text that the user will get.
	s.incident = s.shows(s.entries, databaseText(s.entries))
	return s.incident != nil && len(list) <= maxEntries
}

// isolate finds the entries of a batch that an incident needs. Most need one, but
// some faults show only after an entry with the same label or author.
func (s *shrinker) isolate(incident *Incident) bool {
	subject := incident.subject
	if subject == nil {
		subject = incident.batch[0]
	}
	if s.accept(subject) || s.accept(subject, subject.clone()) {
		return true
	}
	if !s.accept(incident.batch...) {
		return false
	}
	for i := len(s.entries) - 1; i >= 0 && len(s.entries) > 1; i-- {
		s.accept(slices.Delete(slices.Clone(s.entries), i, i+1)...)
	}
	return len(s.entries) <= maxEntries
}

// simplify drops from an entry what replace lets it drop, and makes odd values ordinary.
func (s *shrinker) simplify(current func() *entry, replace func(*entry) bool) {
	if current().parent != nil {
		replace(current().without(builtin.Crossref))
	}
	var drop func(fields []string)
	drop = func(fields []string) {
		if len(fields) > 0 && !replace(current().without(fields...)) && len(fields) > 1 {
			drop(fields[:len(fields)/2])
			drop(fields[len(fields)/2:])
		}
	}
	drop(current().fieldNames())
	for _, field := range current().fieldNames() {
		e := current()
		if replace(e.without(field)) {
			continue
		}
		values := valuesFor(field)
		for _, plainer := range values[:min(max(slices.Index(values, e.fields[field]), 1), 4)] {
			if plainer == e.fields[field] || replace(e.with(field, plainer)) {
				break
			}
		}
	}
}

// profile finds out what matters about the entry that fails.
func (s *shrinker) profile() Profile {
	subject := s.incident.subject
	if subject == nil {
		return Profile{NoEntry: true}
	}
	at := slices.Index(s.entries, subject)
	p := Profile{Type: subject.kind, Others: len(s.entries) - 1}
	if at < 0 { // it is a parent
		return p
	}
	stillShows := func(e *entry) bool {
		return s.steps > 2*shrinkSteps || s.shows(slices.Replace(slices.Clone(s.entries), at, at+1, e), "") != nil
	}
	const sample = 6
	if kinds := s.types[:min(len(s.types), sample)]; len(kinds) > 1 && s.steps < shrinkSteps &&
		!slices.ContainsFunc(kinds, func(kind string) bool { return !stillShows(&entry{kind, subject.fields, subject.parent}) }) {
		p.Type = ""
	}
	for _, field := range subject.fieldNames() {
		with := vm.Field{Name: field}
		if value := subject.fields[field]; value != valuesFor(field)[0] {
			with.Value = "{" + value + "}"
		}
		p.With = append(p.With, with)
	}
	if subject.parent != nil {
		p.With = append(p.With, vm.Field{Name: builtin.Crossref})
	}
	for _, field := range s.absentFields(subject) {
		if !stillShows(s.toggled(subject, field)) {
			p.Without = append(p.Without, field)
		}
	}
	return p
}

// quieted returns the entries with those fields put back that prevent other errors
// before the incident, so that a debugger stops at the fault in question.
func (s *shrinker) quieted() []*entry {
	entries, earlier := s.entries, s.incident.earlier
	at := slices.Index(entries, s.incident.subject)
	if at < 0 {
		return entries
	}
	for _, field := range s.absentFields(entries[at]) {
		if earlier == 0 || s.steps > 2*shrinkSteps {
			break
		}
		fuller := slices.Replace(slices.Clone(entries), at, at+1, s.toggled(entries[at], field))
		if incident := s.shows(fuller, databaseText(fuller)); incident != nil && incident.earlier < earlier {
			entries, earlier = fuller, incident.earlier
		}
	}
	return entries
}

// absentFields returns the fields whose absence may matter: those that the failing
// turn found missing, and those that set the entry's variables in earlier ones.
func (s *shrinker) absentFields(subject *entry) (fields []string) {
	for _, e := range s.incident.Trail {
		if symbol := e.Node.Symbol; e.Kind == Absent && symbol != nil && symbol.Kind == bstscope.Field && symbol.Name != builtin.Crossref {
			fields = append(fields, symbol.Name)
		}
	}
	for _, field := range []string{"author", "editor", "key", "title", "year"} {
		if slices.Contains(s.fields, field) && !subject.has(field) {
			fields = append(fields, field)
		}
	}
	slices.Sort(fields)
	return slices.Compact(fields)
}
