package witness

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
)

// A shrinker holds the smallest entries so far that show one cause.
type shrinker struct {
	*tracer
	*generator
	matches func(*Failure) bool
	entries []*entry
	failure *Failure
}

// reproduce returns the failure that entries bring out, or nil.
func (s *shrinker) reproduce(entries []*entry, text string) *Failure {
	failures, _ := s.run(entries, text)
	if i := slices.IndexFunc(failures, s.matches); i >= 0 {
		return failures[i]
	}
	return nil
}

// accept takes entries for the smallest so far, if they show the cause.
func (s *shrinker) accept(entries ...*entry) bool {
	if s.hasSpent(shrinkSteps) && s.entries != nil {
		return false
	}
	failure := s.reproduce(entries, "")
	if failure != nil {
		s.entries, s.failure = entries, failure
	}
	return failure != nil
}

// shrink reports whether a failure comes down to a witness.
func (s *shrinker) shrink(failure *Failure) bool {
	if s.hasSpent(finishSteps) || !s.isolate(failure) {
		return false
	}
	for i := range s.entries {
		s.simplify(i)
	}
	list, _ := database(s.entries)
	// The entries have been run without being parsed, so check the text that the user will get.
	s.failure = s.reproduce(s.entries, databaseText(s.entries))
	return s.failure != nil && len(list) <= maxEntries
}

// isolate finds the entries of a batch that a failure needs. Most need one, but
// some faults show only after an entry with the same label or author.
func (s *shrinker) isolate(failure *Failure) bool {
	failing := failure.entry
	if failing == nil {
		failing = failure.batch[0]
	}
	likely := [][]*entry{{failing}, {failing, failing.clone()}}
	if first := failure.batch[0]; s.isControl(first) {
		likely = append(likely, []*entry{first, failing})
	}
	for _, entries := range likely {
		if s.accept(entries...) {
			return true
		}
	}
	if !s.accept(failure.batch...) {
		return false
	}
	for i := len(s.entries) - 1; i >= 0 && len(s.entries) > 1; i-- {
		s.accept(slices.Delete(slices.Clone(s.entries), i, i+1)...)
	}
	return len(s.entries) <= maxEntries
}

// simplify drops the fields of entry i that the failure does not need, and makes odd values ordinary.
func (s *shrinker) simplify(i int) {
	if s.entries[i].parent != nil {
		s.dropFields(i, builtin.Crossref)
	}
	s.dropFields(i, s.entries[i].fieldNames()...)
	for _, field := range s.entries[i].fieldNames() {
		e := s.entries[i]
		if s.accept(replaced(s.entries, i, e.without(field))...) {
			continue
		}
		// Try the first few values that come before this one, and at least the ordinary one.
		values := valuesFor(field)
		for _, plainer := range values[:min(max(slices.Index(values, e.fields[field]), 1), 4)] {
			if plainer == e.fields[field] {
				break
			}
			if s.accept(replaced(s.entries, i, e.with(field, plainer))...) {
				break
			}
		}
	}
}

// dropFields drops fields from entry i: all at once if it can, or else by halves.
func (s *shrinker) dropFields(i int, fields ...string) {
	if len(fields) == 0 {
		return
	}
	dropped := s.accept(replaced(s.entries, i, s.entries[i].without(fields...))...)
	if !dropped && len(fields) > 1 {
		s.dropFields(i, fields[:len(fields)/2]...)
		s.dropFields(i, fields[len(fields)/2:]...)
	}
}

// replaced returns a copy of entries with e at index i.
func replaced(entries []*entry, i int, e *entry) []*entry {
	return slices.Replace(slices.Clone(entries), i, i+1, e)
}

// profile finds out what matters about the entry that fails.
func (s *shrinker) profile() Profile {
	failing := s.failure.entry
	if failing == nil {
		return Profile{NoEntry: true}
	}
	at := slices.Index(s.entries, failing)
	p := Profile{Type: failing.kind, Others: len(s.entries) - 1}
	if i := slices.IndexFunc(s.entries, s.isControl); i >= 0 && i != at {
		p.Control = vm.Entry{Type: s.entries[i].kind, Fields: describeFields(s.entries[i])}
		p.Others--
	}
	if at < 0 { // it is a parent
		return p
	}
	stillFails := func(e *entry) bool {
		return s.hasSpent(finishSteps) || s.reproduce(replaced(s.entries, at, e), "") != nil
	}
	const sample = 6 // if so many types fail, the type is taken not to matter
	if len(s.types) > 1 && !s.hasSpent(shrinkSteps) {
		p.Type = ""
		for _, kind := range s.types[:min(len(s.types), sample)] {
			if !stillFails(&entry{kind, failing.fields, failing.parent}) {
				p.Type = failing.kind
				break
			}
		}
	}
	p.With = describeFields(failing)
	for _, field := range s.absentFields(failing) {
		if !stillFails(s.toggled(failing, field)) {
			p.Without = append(p.Without, field)
		}
	}
	return p
}

// describeFields lists the fields of an entry as [Profile.With] does.
func describeFields(e *entry) (fields []vm.Field) {
	for _, name := range e.fieldNames() {
		field := vm.Field{Name: name}
		if value := e.fields[name]; value != valuesFor(name)[0] {
			field.Value = "{" + value + "}"
		}
		fields = append(fields, field)
	}
	if e.parent != nil {
		fields = append(fields, vm.Field{Name: builtin.Crossref})
	}
	return fields
}

// withoutEarlierErrors returns the entries with those fields put back that prevent
// other errors before the failure, so that a debugger stops at the fault in question.
func (s *shrinker) withoutEarlierErrors() []*entry {
	entries, errorsBefore := s.entries, s.failure.errorsBefore
	at := slices.Index(entries, s.failure.entry)
	if at < 0 {
		return entries
	}
	for _, field := range s.absentFields(entries[at]) {
		if errorsBefore == 0 || s.hasSpent(finishSteps) {
			break
		}
		fuller := replaced(entries, at, s.toggled(entries[at], field))
		failure := s.reproduce(fuller, databaseText(fuller))
		if failure != nil && failure.errorsBefore < errorsBefore {
			entries, errorsBefore = fuller, failure.errorsBefore
		}
	}
	return entries
}

// absentFields returns the fields whose absence may matter: those that the failing
// invocation found missing, and those that set the entry's variables in earlier ones.
func (s *shrinker) absentFields(failing *entry) (fields []string) {
	for _, e := range s.failure.Trace {
		symbol := e.Node.Symbol
		if e.Kind == Absent && symbol != nil && symbol.Kind == bstscope.Field && symbol.Name != builtin.Crossref {
			fields = append(fields, symbol.Name)
		}
	}
	for _, field := range []string{"author", "editor", "key", "title", "year"} {
		if slices.Contains(s.fields, field) && !failing.has(field) {
			fields = append(fields, field)
		}
	}
	slices.Sort(fields)
	return slices.Compact(fields)
}
