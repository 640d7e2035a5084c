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

	operands []vm.Value // that the running built-in pops
	beneath  int        // the height of the stack under the operands
}

// performs reports whether a step does what the token's symbol stands for, and does not merely push it.
func performs(token *vm.Token, invoked bool) bool { return token.Kind == vm.NameToken || invoked }

func isBuiltin(token *vm.Token, invoked bool) bool {
	return performs(token, invoked) && token.Symbol.Class == vm.BuiltinClass
}

// step takes note that a token is about to run.
func (t *tracker) step(m *vm.Machine, token *vm.Token, invoked bool) {
	t.updateOrigins(m)
	t.running, t.invoked = token, invoked
	t.operands = t.operands[:0]
	t.beneath = m.Height()
	if isBuiltin(token, invoked) {
		t.beneath = max(t.beneath-len(builtin.Functions[token.Symbol.Builtin].In), 0)
		for i := t.beneath; i < m.Height(); i++ {
			t.operands = append(t.operands, m.At(i))
		}
	}
}

// updateOrigins brings origins up to date with the token that has run. A value that swap$
// moves or duplicate$ copies keeps its origin.
func (t *tracker) updateOrigins(m *vm.Machine) {
	token := t.running
	t.running = nil
	pushed := 0
	switch top := len(t.origins) - 1; {
	case token == nil:
	case performs(token, t.invoked) && token.Symbol.Class == vm.FunctionClass: // its own tokens push
	case !isBuiltin(token, t.invoked):
		pushed = 1
	case token.Symbol.Builtin == builtin.Swap && top >= 1:
		t.origins[top-1], t.origins[top] = t.origins[top], t.origins[top-1]
	case token.Symbol.Builtin == builtin.Duplicate && top >= 0:
		t.origins = append(t.origins, t.origins[top])
	default:
		pushed = len(builtin.Functions[token.Symbol.Builtin].Out)
	}
	kept := max(m.Height()-pushed, 0)
	t.origins = t.origins[:min(len(t.origins), kept)]
	for len(t.origins) < m.Height() {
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
