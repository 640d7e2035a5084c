package vm

import (
	"context"
	"maps"
	"slices"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// fragmentName stands for evaluated code where a function's name would.
const fragmentName = "(input)"

// An Evaluation is what a fragment of code wrote and reported.
type Evaluation struct {
	// Output holds the lines that the fragment ended, then the one it left open.
	Output   string
	Messages []Message
}

// Fork returns a copy of the machine for [Machine.Eval], with the same stack,
// variables and current entry. It has no observer and a budget of steps.
func (m *Machine) Fork() *Machine {
	fork := &Machine{
		stack: slices.Clone(m.stack), sp: m.sp, slots: slices.Clone(m.slots),
		heap:    heap{data: slices.Clone(m.data), fixed: m.fixed, old: m.old, oldLimit: m.oldLimit, limit: m.limit},
		program: m.program, job: m.job, next: m.next, command: m.command,
		preamble: m.preamble, fallback: m.fallback, walking: true,
	}
	fork.job.Observer, fork.job.Report, fork.job.Provenance = nil, nil, false
	if fork.job.Steps < 0 {
		fork.job.Steps = DefaultSteps
	}
	for _, original := range m.list {
		entry := *original
		entry.row = slices.Clone(entry.row)
		fork.list = append(fork.list, &entry)
		if entry.assigned {
			fork.assigned = append(fork.assigned, &entry)
		}
		if original == m.entry {
			copy(entry.row, m.row)
			fork.enter(&entry)
		}
	}
	return fork
}

// Select makes the entry with the given key the current one, and reports
// whether the reference list has it. If not, no entry is current.
func (m *Machine) Select(key string) bool {
	m.enter(nil)
	if i := slices.IndexFunc(m.list, func(e *entry) bool { return scan.EqualFold(e.key, key) }); i >= 0 {
		m.enter(m.list[i])
	}
	return m.entry != nil
}

// Eval runs code as the body of a function, and keeps the stack and variables
// that it leaves. Code that begins with FUNCTION, INTEGERS or STRINGS is a list
// of those commands instead, which add to the style. Code with a fault in its
// text is reported and changes nothing. The error is as for [Program.Run].
//
// It ends the tracking of provenance. While the machine is running, evaluate on
// a [Machine.Fork].
func (m *Machine) Eval(ctx context.Context, code string) (Evaluation, error) {
	program, body, faults := m.program.extend(code)
	if len(faults) > 0 {
		return Evaluation{Messages: faults}, nil
	}
	for _, v := range program.slots[len(m.slots):] {
		if v.isString() {
			v = m.add(string(program.literals[v.offset():v.end()]))
		}
		m.slots = append(m.slots, v)
	}
	out, messages, retained := m.out, m.messages, m.retained
	defer func() { m.out, m.messages, m.retained = out, messages, retained }()
	m.program, m.walking, m.out, m.messages = program, true, output{}, nil
	m.provenance, m.origins = nil, nil
	m.fallback = program.function("default.type", &Command{defined: len(program.Symbols)})
	err := m.guard(ctx, func() {
		if len(body) > 0 {
			m.at = tokenPosition(body[0])
			m.renewBudget()
			m.walk(body)
		}
	})
	done, pending := m.Output()
	return Evaluation{done + pending, m.messages}, err
}

// extend returns a copy of the program with the definitions or the body in code.
func (p *Program) extend(code string) (extended *Program, body []*Token, faults []Message) {
	q := *p
	q.Symbols, q.Tokens, q.Commands = slices.Clip(p.Symbols), slices.Clip(p.Tokens), nil
	q.names, q.slots, q.literals = maps.Clone(p.names), slices.Clip(p.slots), slices.Clip(p.literals)
	c := newCompiler(&q, fragmentName, code)
	c.fragment = true
	if c.atDefinition() {
		for c.atDefinition() && c.command() {
		}
		if len(q.Commands) == 0 && c.skipSpace() {
			c.fail(StyleSyntax, c.here(), "Illegal code after a definition", "evaluate definitions and other code one after the other")
		}
	} else {
		body = c.fragmentBody()
	}
	faults = q.Faults()
	q.Commands = p.Commands
	return &q, body, faults
}

// atDefinition reports whether a command follows that a fragment may hold.
func (c *compiler) atDefinition() bool {
	c.skipSpace()
	word := scan.Lower(c.text[c.at:scan.Identifier(c.text, c.at)])
	return c.names[word] == nil && slices.Contains([]string{"function", "integers", "strings"}, word)
}

// fragmentBody reads tokens up to the end of the text.
func (c *compiler) fragmentBody() []*Token {
	c.defining, c.keyword = &Symbol{Name: fragmentName}, ""
	var body []*Token
	for c.skipSpace() && !c.ended {
		if c.start = c.at; c.peek() == '}' {
			c.fail(StyleSyntax, c.here(), "Unbalanced braces", "this `}` closes no block")
			break
		}
		if token := c.bodyToken(0); token != nil {
			body = append(body, token)
		}
	}
	if c.ended {
		c.Commands = c.Commands[:0]
		c.fail(StyleSyntax, syntax.Span{Start: c.start, End: c.start + 1}, "Unbalanced braces", "this `{` is never closed")
	}
	return body
}
