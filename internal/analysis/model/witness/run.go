package witness

import (
	"errors"
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/syntax/lazy"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
)

// A Run is what a style wrote for some entries, with provenance.
type Run struct {
	*vm.Result
	// Entries has each entry by its key, and under "" one that stands for all that EXECUTE did.
	Entries map[string]*Status
}

// A Status tells what an entry holds, and how it fared in a run.
type Status struct {
	Fields map[string]string
	// Failed is set if BibTeX has complained of the entry, or if a value is one that
	// no real entry has. Whatever else goes wrong with it may be a consequence.
	Failed bool
	// Incomplete is set if the style has warned of it, as styles do when a required field is absent.
	Incomplete bool
}

// A runState is what a tracer knows about the run at hand.
type runState struct {
	batch    []*entry
	byKey    map[string]*entry
	statuses map[string]*Status
	current  *entry // nil under EXECUTE
	status   *Status
	failures []*Failure
	errors   int // of any kind
}

func newRunState(batch []*entry, byKey map[string]*entry) runState {
	s := runState{batch: batch, byKey: byKey, status: &Status{}}
	s.statuses = map[string]*Status{"": s.status}
	for key, e := range byKey {
		s.statuses[key] = &Status{Fields: e.fields, Failed: e.isContrived()}
	}
	return s
}

// plainWords matches the constants of a style that a real entry may have for a value, such as "german".
var plainWords = lazy.Regexp(`^[\pL\d]+([ .-]+[\pL\d]+)*\.?$`)

// isContrived reports whether a value is a constant of the style that stands for no real value.
func (e *entry) isContrived() bool {
	for field, value := range e.fields {
		values := valuesFor(field)
		if !slices.Contains(values, value) && (values[0] == nameValues[0] || !plainWords().MatchString(value)) {
			return true
		}
	}
	return false
}

func (t *tracer) hasSpent(budget int) bool { return t.steps > budget*t.scale }

// newJob returns the job that cites all of a database, and drops its messages.
func newJob(data vm.Database, steps int) vm.Job {
	options := vm.Options{Steps: steps, Memory: 16 << 20, Report: func(*vm.Message) {}}
	return vm.Job{Citations: []string{"*"}, Databases: []vm.Database{data}, Options: options}
}

// run runs the style on some entries, or on text that spells them out. It reports
// false if the run did not come to its end; t.current is then the entry at fault.
// Such a run shows no failure but its endless loop, since BibTeX would hang on it.
func (t *tracer) run(batch []*entry, text string) (failures []*Failure, ended bool) {
	list, byKey := database(batch)
	data := vm.Database{Name: "witness.bib", Text: text}
	if text == "" {
		data.Entries = list
	}
	const overhead = 200 // in steps, of a run and of each entry in it
	t.steps += overhead * (1 + len(list))
	t.firstStep = t.steps
	t.runState = newRunState(batch, byKey)
	job := newJob(data, t.limit)
	job.Provenance = t.examine != nil
	job.Observer = &vm.Observer{Begin: t.begin, Step: t.step, Enter: t.enter, Leave: t.leave, Message: t.message}
	result, err := t.program.Run(t.ctx, job)
	if err != nil {
		t.stopped = true
		failures = t.endlessLoop(err, data)
		t.faults++
		t.endInvocation()
		if t.limit > job.Steps {
			return t.run(batch, text)
		}
		return failures, false
	}
	t.endInvocation()
	t.failures = slices.DeleteFunc(t.failures, t.isOfIncompleteEntry)
	if t.examine != nil {
		t.examine(&Run{result, t.statuses})
	}
	return t.failures, true
}

// isOfIncompleteEntry reports whether a built-in has refused the data of an entry that the style itself warns of.
func (t *tracer) isOfIncompleteEntry(f *Failure) bool {
	if f.Fault.Kind.IsStyleFault() {
		return false
	}
	for key, status := range t.statuses {
		if status.Incomplete && (f.entry == nil || key == f.Fault.Entry) {
			return true
		}
	}
	return false
}

var errTooManyFaults = errors.New("the style fails over and over")

// message records a failure for a complaint about the style.
func (t *tracer) message(m *vm.Machine, message *vm.Message) error {
	const messageCost = 50 // in steps
	const maxFaults = 100  // in one invocation; more are taken for an endless loop
	t.steps += messageCost
	switch {
	case message.Kind == vm.StyleWarning:
		t.status.Incomplete = t.status.Incomplete || t.current != nil && !t.current.hasTwoFieldsOf(message.Text)
	case message.Kind.IsStyleFault():
		t.styleFault(m, message)
	case IsRefusal(message.Kind):
		t.refusal(message)
	}
	if message.Severity == vm.Error {
		t.errors++
	}
	if t.faults > maxFaults {
		return errTooManyFaults
	}
	return nil
}

// hasTwoFieldsOf reports whether a warning names two fields that the entry has.
// Then it is about a field too many, such as an editor beside an author.
func (e *entry) hasTwoFieldsOf(warning string) bool {
	count := 0
	for word := range strings.FieldsSeq(warning) {
		if e.fields[word] != "" {
			count++
		}
	}
	return count >= 2
}

func (t *tracer) styleFault(m *vm.Machine, message *vm.Message) {
	t.faults++
	t.status.Failed = true
	if t.stackSpoilt || message.Kind == vm.BadFormat && t.formatIsAnOption(message) {
		return
	}
	origins := t.operands
	if message.Kind == vm.Leftover {
		t.syncOrigins(m)
		origins = t.origins
	}
	failure := t.newFailure(message, origins)
	t.failures = append(t.failures, failure)
	// After a missing field the stack is as it should be, except that text.length$
	// leaves a string in place of its integer.
	t.stackSpoilt = message.Field == "" || failure.At != nil && failure.At.Names(builtin.TextLength)
}

// formatIsAnOption reports whether a bad format is the value of a field, which an
// earlier invocation has put in a variable. Then the made-up entry is at fault.
func (t *tracer) formatIsAnOption(message *vm.Message) bool {
	if len(t.operands) == 0 {
		return false
	}
	format := t.operands[len(t.operands)-1]
	if format == nil || format.Symbol == nil || format.Symbol.Kind != bstscope.GlobalString {
		return false
	}
	if slices.ContainsFunc(t.trace, func(e *Event) bool { return e.Node.Symbol == format.Symbol && e.Node.IsAssigned() }) {
		return false
	}
	said := message.BibTeX()
	for _, e := range t.batch {
		for _, value := range e.fields {
			if value != "" && (strings.Contains(said, `"`+value+`"`) || strings.HasPrefix(said, value+" ")) {
				return true
			}
		}
	}
	return false
}

// refusal records the first complaint about an entry's data, unless that is to be expected.
func (t *tracer) refusal(message *vm.Message) {
	consequence := t.status.Failed || t.current == nil && t.errors > 0
	t.status.Failed = true
	isEmpty := t.current != nil && t.current.isEmpty() // so it is no sound entry
	if !consequence && !isEmpty && !t.inControlEntry() {
		t.failures = append(t.failures, t.newFailure(message, t.operands))
	}
}

// inControlEntry reports whether the current entry sets options. Its made-up values are seldom valid ones.
func (t *tracer) inControlEntry() bool {
	if t.current == nil {
		return false
	}
	function := t.scope.Lookup(t.current.kind)
	return function != nil && function.IsControlType()
}

func (t *tracer) newFailure(message *vm.Message, origins []*bstscope.Node) *Failure {
	return &Failure{
		Fault: message, At: t.scope.NodeAt(message.Token.Start), Origins: slices.Clone(origins), Trace: slices.Clone(t.trace),
		Calls: slices.Clone(t.calls), records: t.records, batch: t.batch, entry: t.current, errorsBefore: t.errors,
	}
}

// IsRefusal reports whether a message is that of a built-in which cannot take its data.
func IsRefusal(kind vm.Kind) bool { return vm.BadName <= kind && kind <= vm.Truncated }
