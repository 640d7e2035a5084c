package debug

import (
	"slices"

	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
)

// A tracker follows the stack through a run. It knows which token pushed each
// value, and what the running built-in has popped.
type tracker struct {
	origins []*vm.Token // parallel to the stack
	running *vm.Token   // the token whose effect is not yet in origins
	invoked bool

	// The stack as the running built-in found it: so many values, then operands.
	beneath  int
	operands []vm.Value
}

// performs reports whether a step does what the token's symbol stands for, and does not merely push it.
func performs(token *vm.Token, invoked bool) bool { return token.Kind == vm.NameToken || invoked }

func isBuiltin(token *vm.Token, invoked bool) bool {
	return performs(token, invoked) && token.Symbol.Class == vm.BuiltinClass
}

// step takes note that a token is about to run.
func (t *tracker) step(m *vm.Machine, token *vm.Token, invoked bool) {
	t.settle(m)
	t.running, t.invoked, t.operands = token, invoked, t.operands[:0]
	t.beneath = m.Height()
	if isBuiltin(token, invoked) {
		t.beneath = max(t.beneath-len(builtin.Functions[token.Symbol.Builtin].In), 0)
		for i := t.beneath; i < m.Height(); i++ {
			t.operands = append(t.operands, m.At(i))
		}
	}
}

// settle brings origins up to date with the token that has run.
func (t *tracker) settle(m *vm.Machine) {
	token, height, pushed := t.running, m.Height(), 1
	t.running = nil
	switch top := len(t.origins) - 1; {
	case token == nil, performs(token, t.invoked) && token.Symbol.Class == vm.FunctionClass:
		pushed = 0
	case !isBuiltin(token, t.invoked):
	case token.Symbol.Builtin == builtin.Swap && top >= 1:
		t.origins[top-1], t.origins[top], pushed = t.origins[top], t.origins[top-1], 0
	case token.Symbol.Builtin == builtin.Duplicate && top >= 0:
		t.origins, pushed = append(t.origins, t.origins[top]), 0
	default:
		pushed = len(builtin.Functions[token.Symbol.Builtin].Out)
	}
	t.origins = t.origins[:min(len(t.origins), max(height-pushed, 0))]
	for len(t.origins) < height {
		t.origins = append(t.origins, token)
	}
}

// raised reports whether a message comes from the running built-in.
func (t *tracker) raised(message *vm.Message) bool {
	return t.running != nil && t.running.Span == message.Token && isBuiltin(t.running, t.invoked)
}

// stackBefore returns the stack as the running built-in found it.
func (t *tracker) stackBefore(m *vm.Machine) []vm.Value {
	stack := m.Stack()
	return slices.Concat(stack[:min(t.beneath, len(stack))], t.operands)
}
