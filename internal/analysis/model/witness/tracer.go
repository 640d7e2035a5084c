package witness

import (
	"context"
	"errors"
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// A tracer runs a style and watches what each invocation does.
type tracer struct {
	ctx     context.Context
	program *vm.Program
	nodes   []*bstscope.Node // by token
	events  []Event          // by token, then kind
	blocks  []*vm.Token      // by symbol
	scope   *bstscope.Scope
	steps   int
	// onNewEvent is called when an event happens for the first time. It is nil once
	// exploring is over, and then no more events become harmless.
	onNewEvent func(*Event)
	// examine, unless nil, adds the failures in the output of a run.
	examine func(*vm.Result)

	runState

	// The state of one invocation.
	invocation  int // its number, from 1
	trace       []*Event
	faults      int
	stackSpoilt bool             // later faults may be consequences
	origins     []*bstscope.Node // for each value on the stack, the token that pushed it
	operands    []*bstscope.Node // the origins of what the last built-in popped
	recent      history
	// loop is the while$ whose first test, the block loopTest, is running.
	loop     *vm.Token
	loopTest *bstscope.Node
}

// A runState is what a tracer knows about the run at hand.
type runState struct {
	batch    []*entry
	byKey    map[string]*entry
	current  *entry // nil under EXECUTE
	failures []*Failure
	errors   int // of any kind
}

// A history holds the fields and string literals that an invocation has used last.
type history struct {
	fields, literals [4]*bstscope.Node
}

// remember puts n first in a history. A field is listed once.
func remember(recent *[4]*bstscope.Node, n *bstscope.Node) {
	dropped := 0
	for dropped < len(recent)-1 && recent[dropped] != nil && (n.Symbol == nil || recent[dropped].Symbol != n.Symbol) {
		dropped++
	}
	copy(recent[1:], recent[:dropped])
	recent[0] = n
}

func newTracer(ctx context.Context, scope *bstscope.Scope, program *vm.Program) *tracer {
	t := &tracer{
		ctx: ctx, program: program, scope: scope, invocation: 1, nodes: make([]*bstscope.Node, len(program.Tokens)),
		events: make([]Event, kindCount*len(program.Tokens)), blocks: make([]*vm.Token, len(program.Symbols)),
	}
	for i, token := range program.Tokens {
		t.nodes[i] = scope.NodeAt(token.Span.Start)
		if t.nodes[i] == nil {
			t.nodes[i] = &bstscope.Node{Span: token.Span}
		}
		for kind := range EventKind(kindCount) {
			*t.event(token, kind) = Event{Node: t.nodes[i], Kind: kind}
		}
		if token.Kind == vm.BlockToken {
			t.blocks[token.Symbol.Index] = token
		}
	}
	return t
}

func (t *tracer) event(token *vm.Token, kind EventKind) *Event {
	return &t.events[kindCount*token.Index+int(kind)]
}

var errTooManyFaults = errors.New("the style fails over and over")

// run runs the style on some entries, or on text that spells them out. It reports
// false if the run did not come to its end; t.current is then the entry at fault.
func (t *tracer) run(batch []*entry, text string) (failures []*Failure, ended bool) {
	list, byKey := database(batch)
	data := vm.Database{Name: "witness.bib", Text: text}
	if text == "" {
		data.Entries = list
	}
	t.runState = runState{batch: batch, byKey: byKey}
	result, err := t.program.Run(t.ctx, vm.Job{Citations: []string{"*"}, Databases: []vm.Database{data}, Options: vm.Options{
		Steps: invocationSteps, Memory: 16 << 20, Report: func(*vm.Message) {}, Provenance: t.examine != nil,
		Observer: &vm.Observer{Begin: t.begin, Step: t.step, Enter: t.enter, Leave: t.leave, Message: t.message},
	}})
	if err != nil {
		t.faults++
	} else if t.examine != nil {
		t.examine(result)
	}
	t.endInvocation()
	const overhead = 200 // in steps, of a run and of each entry in it
	t.steps += overhead * (1 + len(list))
	return t.failures, err == nil
}

func (t *tracer) begin(m *vm.Machine) error {
	t.endInvocation()
	info, _ := m.Entry()
	t.current = t.byKey[info.Key]
	return nil
}

func (t *tracer) endInvocation() {
	if t.onNewEvent != nil && t.faults == 0 {
		for _, e := range t.trace {
			e.Harmless = true
		}
	}
	t.invocation++
	t.trace = t.trace[:0]
	t.origins = t.origins[:0]
	t.faults = 0
	t.stackSpoilt = false
	t.recent = history{}
}

// note adds an event to the trace, once in an invocation.
func (t *tracer) note(token *vm.Token, kind EventKind) {
	e := t.event(token, kind)
	if e.invocation == t.invocation {
		return
	}
	e.invocation = t.invocation
	t.trace = append(t.trace, e)
	if !e.seen && t.onNewEvent != nil {
		e.seen = true
		t.onNewEvent(e)
	}
}

// step notes a token, and makes t.origins match the stack as it will be after it.
func (t *tracer) step(m *vm.Machine, token *vm.Token, invoked bool) error {
	t.steps++
	t.syncOrigins(m)
	if invoked {
		t.note(token, Ran)
	} else {
		t.note(token, Reached)
	}
	switch symbol, node := token.Symbol, t.nodes[token.Index]; {
	case symbol == nil || token.Kind != vm.NameToken && !invoked:
		t.origins = append(t.origins, node)
		if node.Kind == bst.String {
			remember(&t.recent.literals, node)
		}
	case symbol.Class == vm.BuiltinClass:
		t.builtin(token, &builtin.Functions[symbol.Builtin])
	case symbol.Class == vm.FieldClass:
		t.origins = append(t.origins, node)
		remember(&t.recent.fields, node)
		if e := t.current; e != nil && !e.has(symbol.Name) && (e.parent == nil || !e.parent.has(symbol.Name)) {
			t.note(token, Absent)
		}
	case symbol.Class != vm.FunctionClass:
		t.origins = append(t.origins, node)
	}
	return nil
}

// syncOrigins makes up for pops that no token shows, as by while$ or after a fault.
func (t *tracer) syncOrigins(m *vm.Machine) {
	height := m.Height()
	for len(t.origins) < height {
		t.origins = append(t.origins, nil)
	}
	t.origins = t.origins[:height]
}

func (t *tracer) builtin(token *vm.Token, b *builtin.Function) {
	rest := max(len(t.origins)-len(b.In), 0)
	t.operands = append(t.operands[:0], t.origins[rest:]...)
	t.origins = t.origins[:rest]
	complete := len(t.operands) == len(b.In)
	switch {
	case b.ID == builtin.Swap && complete:
		t.origins = append(t.origins, t.operands[1], t.operands[0])
	case b.ID == builtin.Duplicate && complete:
		t.origins = append(t.origins, t.operands[0], t.operands[0])
	case b.ID == builtin.While && complete:
		t.loop, t.loopTest = token, t.operands[0]
	case len(b.Out) == 1:
		t.origins = append(t.origins, t.nodes[token.Index])
	}
}

func (t *tracer) enter(_ *vm.Machine, function *vm.Symbol) {
	t.steps++
	if t.blocks[function.Index] != nil {
		t.note(t.blocks[function.Index], Ran)
	}
}

// leave notices a while$ whose first test fails.
func (t *tracer) leave(m *vm.Machine, function *vm.Symbol) {
	if block := t.blocks[function.Index]; block != nil && t.nodes[block.Index] == t.loopTest {
		t.loopTest = nil
		if m.Height() > 0 && m.At(m.Height()-1).Int <= 0 {
			t.note(t.loop, NoRounds)
		}
	}
}

// message records a failure for a complaint about the style.
func (t *tracer) message(m *vm.Machine, message *vm.Message) error {
	const messageCost = 50 // in steps
	const maxFaults = 100  // in one invocation; more are taken for an endless loop
	errorsBefore := t.errors
	if message.Severity == vm.Error {
		t.errors++
	}
	t.steps += messageCost
	if !message.Kind.IsStyleFault() {
		return nil
	}
	t.faults++
	if t.faults > maxFaults {
		return errTooManyFaults
	}
	if t.stackSpoilt {
		return nil
	}
	// After a missing field the stack is as it should be, except that text.length$
	// leaves a string in place of its integer.
	at := t.scope.NodeAt(message.Token.Start)
	t.stackSpoilt = message.Field == "" || at != nil && at.Names(builtin.TextLength)
	origins := t.operands
	if message.Kind == vm.Leftover {
		t.syncOrigins(m)
		origins = t.origins
	}
	t.failures = append(t.failures, &Failure{
		Fault: message, At: at, Origins: slices.Clone(origins), Trace: slices.Clone(t.trace),
		batch: t.batch, entry: t.current, errorsBefore: errorsBefore,
	})
	return nil
}
