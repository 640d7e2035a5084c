package vm

import (
	"context"
	"fmt"
	"strings"

	"bibls/internal/vm/builtin"
)

// A budget counts steps. The engines only take from fuel, at calls and at the
// turns of loops, and refuel looks at the limits when it has run out.
type budget struct {
	fuel, granted int
	turnStart     int // the step at which this EXECUTE or entry began
	retained      int // bytes of messages
	ctx           context.Context
	// Past the limit the machine goes on a little, to find the outermost loop
	// that still turns: the others merely run inside it.
	overtime int
	culprit  []*Token
}

const (
	refuelInterval = 1 << 16
	overtimeChecks = 1 << 15
	// What other work costs, so that steps stay in proportion to time.
	bytesPerStep    = 16
	stepsPerMessage = 1000

	wordSize    = 8
	messageSize = 400
	sorry       = "Sorry---"
)

// A stop is the panic that ends a run early.
type stop struct{ err error }

// guard does some work that may be stopped.
func (m *Machine) guard(ctx context.Context, work func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case stop:
			err, m.calls = cause.err, m.calls[:0]
		default:
			panic(cause)
		}
	}()
	m.ctx = ctx
	m.stopOn(ctx.Err())
	work()
	return nil
}

func (m *Machine) stopOn(err error) {
	if err != nil {
		panic(stop{err})
	}
}

func (b *budget) steps() int { return b.granted - b.fuel }

func (b *budget) charge(steps int) { b.fuel -= steps }

func (b *budget) grant(fuel int) { b.granted, b.fuel = b.steps()+fuel, fuel }

func (m *Machine) renewBudget() {
	m.turnStart, m.overtime, m.culprit = m.steps(), 0, nil
	m.spend(1)
}

func (m *Machine) spend(steps int) {
	if m.fuel -= steps; m.fuel < 0 {
		m.refuel()
	}
}

func (m *Machine) refuel() {
	m.stopOn(m.ctx.Err())
	m.reserve(0)
	left := m.job.Steps - (m.steps() - m.turnStart)
	switch {
	case m.job.Steps < 0:
		m.grant(refuelInterval)
	case left >= 0:
		m.grant(min(left, refuelInterval))
	default:
		m.grant(0)
		m.findCulprit(-left)
	}
}

// findCulprit takes note of where the machine is, some steps past its budget,
// and ends the run when it has seen enough.
func (m *Machine) findCulprit(excess int) {
	isLoop := func(chain []*Token) bool { return len(chain) > 0 && chain[0].calls(builtin.While) }
	chain := m.chain()
	// Of two nested loops in one function, the outer has its while$ later.
	if !isLoop(m.culprit) || isLoop(chain) && (len(chain) < len(m.culprit) ||
		len(chain) == len(m.culprit) && chain[0].Index > m.culprit[0].Index) {
		m.culprit = chain
	}
	if m.overtime += len(chain); m.overtime < overtimeChecks && excess < m.job.Steps/4 {
		return
	}
	what := "the run"
	if isLoop(m.culprit) {
		what = "the loop"
	}
	m.exceed(m.culprit, fmt.Sprintf("%s has not ended after %d steps", what, m.job.Steps))
}

// reserve ends the run unless the memory budget has room for more bytes.
func (m *Machine) reserve(size int) {
	used := len(m.data) - m.fixed + len(m.stack)*wordSize + m.out.size() + m.retained
	if m.provenance != nil {
		used += 4*len(m.origins) + m.provenance.size
	}
	if used+size > m.job.Memory {
		m.exceed(m.chain(), "the style has used up its "+byteSize(m.job.Memory)+" of memory")
	}
}

func byteSize(n int) string {
	if n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}

// exceed ends the run with a message that names the function and the line.
func (m *Machine) exceed(chain []*Token, text string) {
	const mostCallers = 10
	var wording strings.Builder
	for i, token := range chain[:min(len(chain), 1+mostCallers)] {
		place := token.Function
		if !token.Fragment {
			place += fmt.Sprintf(", line %d of %s", m.program.line(token.Span.Start), m.program.Name)
		}
		if i == 0 {
			text += " in " + place
			wording.WriteString(sorry + text)
		} else {
			wording.WriteString("\n  called from " + place)
		}
	}
	message := m.newMessage(LimitExceeded, Fatal, chain)
	message.wording, message.Text, message.layout = wording.String()+"\nI stopped", text, executing
	m.report(message)
}

// report delivers a message, and ends the run if it is fatal.
func (m *Machine) report(message *Message) {
	size := len(message.wording) + 2*len(message.excerpt.before) + len(message.excerpt.after)
	m.charge(stepsPerMessage + size/bytesPerStep + len(message.Chain))
	if m.retained += size; m.job.Report != nil {
		m.job.Report(message)
	} else {
		m.messages = append(m.messages, *message)
		m.retained += messageSize + 4*wordSize*len(message.Chain)
	}
	if observer := m.job.Observer; observer != nil && observer.Message != nil {
		m.stopOn(observer.Message(m, message))
	}
	if message.Severity == Fatal {
		m.stopOn(message)
	}
}
