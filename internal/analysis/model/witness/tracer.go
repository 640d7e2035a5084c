package witness

import (
	"context"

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
	// scale multiplies the budgets of a style that is costly to run.
	scale int
	loopLimit
	callLog
	// onNewEvent is called when an event happens for the first time. It is nil once
	// exploring is over, and then no more events become harmless.
	onNewEvent func(*Event)
	// examine, unless nil, adds the failures in the output of a run.
	examine func(*Run)

	runState

	// The state of one invocation.
	invocation  int // its number, from 1
	firstStep   int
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
		scale: 1, loopLimit: loopLimit{limit: invocationSteps, endless: map[*bstscope.Node]bool{}},
		callLog: newCallLog(scope, program),
		events:  make([]Event, kindCount*len(program.Tokens)), blocks: make([]*vm.Token, len(program.Symbols)),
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

// nodesWith returns the tokens that have an event which wanted accepts.
func (t *tracer) nodesWith(wanted func(*Event) bool) map[*bstscope.Node]bool {
	nodes := map[*bstscope.Node]bool{}
	for i := range t.events {
		if e := &t.events[i]; wanted(e) {
			nodes[e.Node] = true
		}
	}
	return nodes
}

func (t *tracer) begin(m *vm.Machine) error {
	t.endInvocation()
	info, _ := m.Entry()
	t.current = t.byKey[info.Key]
	t.status = t.statuses[info.Key]
	return nil
}

func (t *tracer) endInvocation() {
	if t.onNewEvent != nil && t.faults == 0 {
		for _, e := range t.trace {
			e.Harmless = true
		}
		for _, c := range t.calls {
			c.harmless = true
		}
	}
	if t.faults == 0 {
		t.longest = max(t.longest, t.steps-t.firstStep)
	}
	t.firstStep = t.steps
	t.invocation++
	t.trace = t.trace[:0]
	t.calls = t.calls[:0]
	t.heights = t.heights[:0]
	t.depth = 0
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

func (t *tracer) enter(m *vm.Machine, function *vm.Symbol) {
	t.steps++
	if t.blocks[function.Index] != nil {
		t.note(t.blocks[function.Index], Ran)
	} else {
		t.noteCall(m)
	}
}

// leave notes a call, or notices a while$ whose first test fails.
func (t *tracer) leave(m *vm.Machine, function *vm.Symbol) {
	if block := t.blocks[function.Index]; block == nil {
		t.noteReturn(m, function)
	} else if t.nodes[block.Index] == t.loopTest {
		t.loopTest = nil
		if m.Height() > 0 && m.At(m.Height()-1).Int <= 0 {
			t.note(t.loop, NoRounds)
		}
	}
}
