package vm

import (
	"fmt"
	"slices"

	"bibls/internal/vm/builtin"
)

// A position is what an engine is running: the index of an instruction, or the
// bitwise complement of the index of a token, which is negative.
type position int32

func tokenPosition(token *Token) position { return ^position(token.Index) }

// chain returns the running tokens, from the innermost out to the command's
// argument. A block counts as part of its function: the if$ or while$ that runs
// it is left out.
func (m *Machine) chain() []*Token {
	chain := make([]*Token, 0, 8)
	add := func(token *Token) {
		n := len(chain)
		inBlock := n > 0 && (chain[n-1].calls(builtin.If) || chain[n-1].calls(builtin.While))
		if inBlock && chain[n-1].Function == token.Function {
			chain = chain[:n-1]
		}
		chain = append(chain, token)
	}
	expand := func(at position) {
		if at < 0 {
			add(m.program.Tokens[^at])
		}
		for ; at >= 0; at = m.program.sites[at].inlined {
			add(m.program.Tokens[m.program.sites[at].token])
		}
	}
	for _, call := range m.calls {
		expand(call)
	}
	expand(m.at)
	slices.Reverse(chain)
	return chain
}

func frames(chain []*Token) []Frame {
	frames := make([]Frame, len(chain))
	for i, token := range chain {
		frames[i] = Frame{token.Function, token.Span}
	}
	return frames
}

// walk runs a body token by token.
func (m *Machine) walk(body []*Token) {
	for _, token := range body {
		m.at = tokenPosition(token)
		m.charge(1)
		m.observe(token, false)
		m.runToken(token)
	}
}

// runToken runs one token.
func (m *Machine) runToken(token *Token) {
	switch token.Kind {
	case NameToken:
		m.runSymbol(token.Symbol)
	case LiteralToken:
		m.pushNew(m.slots[token.slot], TokenOrigin, nil)
	default:
		m.push(functionValue(token))
	}
}

// runSymbol calls a function, or pushes a field or variable.
func (m *Machine) runSymbol(symbol *Symbol) {
	switch symbol.Class {
	case BuiltinClass:
		m.builtin(symbol.Builtin)
	case FunctionClass, BlockClass:
		m.call(symbol)
	case GlobalIntegerClass, GlobalStringClass:
		m.push(m.slots[symbol.slot])
	case FieldClass:
		if m.needEntry(symbol.Name) {
			m.pushNew(m.row[symbol.slot], FieldOrigin, symbol)
		}
	default:
		if m.needEntry(symbol.Name) {
			m.push(m.row[symbol.slot])
		}
	}
}

// call runs the body of a function or block, on whichever engine is in use.
func (m *Machine) call(function *Symbol) {
	if function.Class == FunctionClass {
		m.spend(1)
	}
	m.pushCall()
	if m.walking {
		m.observeCall(function, true)
		m.walk(function.Body)
		m.observeCall(function, false)
	} else {
		m.charge(int(function.end - function.start))
		m.execute(position(function.start))
	}
	m.popCall()
}

// invoke runs a function value for if$ or while$.
func (m *Machine) invoke(function value) {
	quote := m.program.Tokens[function.index()]
	if quote.Kind == BlockToken {
		m.call(quote.Symbol)
		return
	}
	m.pushCall()
	m.at = tokenPosition(quote)
	m.observe(quote, true)
	m.runSymbol(quote.Symbol)
	m.popCall()
}

func (m *Machine) pushCall() {
	if len(m.calls) >= MaxDepth {
		m.stopAtLimit(m.chain(), fmt.Sprintf("calls are nested more than %d deep", MaxDepth))
	}
	m.calls = append(m.calls, m.at)
}

func (m *Machine) popCall() {
	last := len(m.calls) - 1
	m.at, m.calls = m.calls[last], m.calls[:last]
}
