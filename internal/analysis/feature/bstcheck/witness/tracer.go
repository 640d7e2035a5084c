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

// A tracer runs a style and watches what each turn does.
type tracer struct {
	ctx     context.Context
	program *vm.Program
	nodes   []*bstscope.Node // by token
	events  []Event          // by token, then kind
	blocks  []*vm.Token      // by symbol
	scope   *bstscope.Scope
	steps   int
	// exploring is set while clean turns make events harmless, and news is told.
	exploring bool
	// news is called when an event happens for the first time.
	news func(*Event)

	// The state of one run.
	batch     []*entry
	owners    map[string]*entry
	incidents []*Incident
	errors    int

	// The state of one turn.
	turn     int
	subject  *entry
	trail    []*Event
	faults   int
	derailed bool // later faults may be consequences
	origins  []*bstscope.Node
	operands []*bstscope.Node // the origins of what the last built-in popped
	recent   history
	// loop is the while$ whose first test, the block loopTest, is running.
	loop     *vm.Token
	loopTest *bstscope.Node
}

// A history holds the fields and string literals that a turn has used last.
type history struct {
	fields, literals [4]*bstscope.Node
}

func remember(recent *[4]*bstscope.Node, n *bstscope.Node) {
	for i, last := 0, n; i < len(recent); i++ {
		if recent[i], last = last, recent[i]; last == nil || last.Symbol != nil && last.Symbol == n.Symbol {
			return
		}
	}
}

func newTracer(ctx context.Context, scope *bstscope.Scope, program *vm.Program) *tracer {
	t := &tracer{
		ctx: ctx, program: program, scope: scope, nodes: make([]*bstscope.Node, len(program.Tokens)),
		events: make([]Event, kindCount*len(program.Tokens)), blocks: make([]*vm.Token, len(program.Symbols)),
	}
	for i, token := range program.Tokens {
		if t.nodes[i] = scope.NodeAt(token.Span.Start); t.nodes[i] == nil {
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

var errRunaway = errors.New("the style fails over and over")

// run runs the style on some entries, or on text that spells them out. It reports
// false if the run did not come to its end; t.subject is then the entry at fault.
func (t *tracer) run(batch []*entry, text string) (incidents []*Incident, ended bool) {
	list, owners := database(batch)
	data := vm.Database{Name: "witness.bib", Text: text}
	if text == "" {
		data.Entries = list
	}
	t.batch, t.owners, t.incidents, t.subject, t.errors = batch, owners, nil, nil, 0
	_, err := t.program.Run(t.ctx, vm.Job{Citations: []string{"*"}, Databases: []vm.Database{data}, Options: vm.Options{
		Steps: turnSteps, Memory: 16 << 20, Report: func(*vm.Message) {},
		Observer: &vm.Observer{Begin: t.begin, Step: t.step, Enter: t.enter, Leave: t.leave, Message: t.message},
	}})
	if err != nil {
		t.faults++
	}
	t.endTurn()
	const overhead = 200 // of a run, and of each entry in it
	t.steps += overhead * (1 + len(list))
	return t.incidents, err == nil
}

func (t *tracer) begin(m *vm.Machine) error {
	t.endTurn()
	info, _ := m.Entry()
	t.subject = t.owners[info.Key]
	return nil
}

func (t *tracer) endTurn() {
	if t.exploring && t.faults == 0 {
		for _, e := range t.trail {
			e.Harmless = true
		}
	}
	t.turn++
	t.trail, t.origins, t.faults, t.derailed, t.recent = t.trail[:0], t.origins[:0], 0, false, history{}
}

func (t *tracer) note(token *vm.Token, kind EventKind) {
	e := t.event(token, kind)
	if e.turn == t.turn+1 {
		return
	}
	e.turn, t.trail = t.turn+1, append(t.trail, e)
	if !e.seen && t.exploring {
		e.seen = true
		t.news(e)
	}
}

// step notes a token, and makes t.origins match the stack as it will be after it.
func (t *tracer) step(m *vm.Machine, token *vm.Token, invoked bool) error {
	t.steps++
	t.fitOrigins(m)
	if invoked {
		t.note(token, Ran)
	} else {
		t.note(token, Passed)
	}
	switch symbol, node := token.Symbol, t.nodes[token.Index]; {
	case symbol == nil || token.Kind != vm.NameToken && !invoked:
		if t.origins = append(t.origins, node); node.Kind == bst.String {
			remember(&t.recent.literals, node)
		}
	case symbol.Class == vm.BuiltinClass:
		t.builtin(token, &builtin.Functions[symbol.Builtin])
	case symbol.Class == vm.FieldClass:
		t.origins = append(t.origins, node)
		remember(&t.recent.fields, node)
		if e := t.subject; e != nil && !e.has(symbol.Name) && (e.parent == nil || !e.parent.has(symbol.Name)) {
			t.note(token, Absent)
		}
	case symbol.Class != vm.FunctionClass:
		t.origins = append(t.origins, node)
	}
	return nil
}

// fitOrigins makes up for pops that no token shows, as by while$ or after a fault.
func (t *tracer) fitOrigins(m *vm.Machine) {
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
	if t.steps++; t.blocks[function.Index] != nil {
		t.note(t.blocks[function.Index], Ran)
	}
}

func (t *tracer) leave(m *vm.Machine, function *vm.Symbol) {
	if block := t.blocks[function.Index]; block != nil && t.nodes[block.Index] == t.loopTest {
		if t.loopTest = nil; m.Height() > 0 && m.At(m.Height()-1).Int <= 0 {
			t.note(t.loop, NoRounds)
		}
	}
}

func (t *tracer) message(m *vm.Machine, message *vm.Message) error {
	const messageCost, mostFaults = 50, 100
	earlier := t.errors
	if message.Severity == vm.Error {
		t.errors++
	}
	if t.steps += messageCost; !message.Kind.IsStyleFault() {
		return nil
	}
	if t.faults++; t.faults > mostFaults {
		return errRunaway
	}
	if t.derailed {
		return nil
	}
	// After a missing field the stack is as it should be, except that text.length$
	// leaves a string in place of its integer.
	at := t.scope.NodeAt(message.Token.Start)
	t.derailed = message.Field == "" || at != nil && at.Names(builtin.TextLength)
	origins := t.operands
	if message.Kind == vm.Leftover {
		t.fitOrigins(m)
		origins = t.origins
	}
	t.incidents = append(t.incidents, &Incident{
		Fault: message, At: at, Origins: slices.Clone(origins), Trail: slices.Clone(t.trail),
		batch: t.batch, subject: t.subject, earlier: earlier,
	})
	return nil
}
