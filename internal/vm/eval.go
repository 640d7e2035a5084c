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
		out:   new(output),
		stack: slices.Clone(m.stack), sp: m.sp, slots: slices.Clone(m.slots),
		heap:    heap{data: slices.Clone(m.data), static: m.static, old: m.old, oldLimit: m.oldLimit, limit: m.limit},
		program: m.program, model: m.model, job: m.job, next: m.next, command: m.command,
		preamble: m.preamble, fallback: m.fallback, walking: true,
	}
	fork.names.useModel(m.model)
	fork.job.Observer, fork.job.Report = nil, nil
	fork.job.Provenance = false
	if fork.job.Steps < 0 {
		fork.job.Steps = DefaultSteps
	}
	for _, original := range m.list {
		entry := *original
		entry.row = slices.Clone(entry.row)
		fork.list = append(fork.list, &entry)
		if entry.dirty {
			fork.dirty = append(fork.dirty, &entry)
		}
		if original == m.entry {
			copy(entry.row, m.row)
			fork.setEntry(&entry)
		}
	}
	return fork
}

// Select makes the entry with the given key the current one, and reports
// whether the reference list has it. If not, no entry is current.
func (m *Machine) Select(key string) bool {
	m.setEntry(nil)
	if i := slices.IndexFunc(m.list, func(e *entry) bool { return scan.EqualFold(e.key, key) }); i >= 0 {
		m.setEntry(m.list[i])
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
	// The fragment has output and messages of its own. Those of the run are put back afterwards.
	out, messages, retained := m.out, m.messages, m.retained
	defer func() { m.out, m.messages, m.retained = out, messages, retained }()
	m.out, m.messages = new(output), nil
	m.program = program
	m.walking = true // A fragment has no bytecode.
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
	// Appending to a clipped slice copies it, so p stays as it is.
	q.Symbols, q.Tokens = slices.Clip(p.Symbols), slices.Clip(p.Tokens)
	q.slots, q.literals = slices.Clip(p.slots), slices.Clip(p.literals)
	q.names = maps.Clone(p.names)
	q.Commands = nil
	c := newCompiler(&q, fragmentName, code)
	c.fragment = true
	if c.atDefinition() {
		attempt(c.fragmentDefinitions)
	} else {
		attempt(func() { body = c.fragmentBody() })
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

// fragmentDefinitions reads definitions up to the end of the text.
func (c *compiler) fragmentDefinitions() {
	for c.atDefinition() {
		c.command()
	}
	if len(c.Commands) == 0 && c.at < len(c.text) {
		c.fail(StyleSyntax, c.here(), "Illegal code after a definition", "evaluate definitions and other code one after the other")
	}
}

// fragmentBody reads tokens up to the end of the text.
func (c *compiler) fragmentBody() (body []*Token) {
	c.defining = &Symbol{Name: fragmentName}
	for c.skipSpace() && !c.ended {
		c.start = c.at
		if c.peek() == '}' {
			c.fail(StyleSyntax, c.here(), "Unbalanced braces", "this `}` closes no block")
		}
		body = c.appendToken(body, 0)
	}
	if c.ended {
		c.Commands = c.Commands[:0] // BibTeX's message is about a command, and a fragment has none.
		c.fail(StyleSyntax, syntax.Span{Start: c.start, End: c.start + 1}, "Unbalanced braces", "this `{` is never closed")
	}
	return body
}
