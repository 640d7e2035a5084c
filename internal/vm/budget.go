package vm

import (
	"context"
	"fmt"
	"strings"

	"bibls/internal/vm/builtin"
)

// A budget counts steps. To keep that cheap, the engines only subtract from fuel,
// at calls and in loops, and refuel checks the limits when it has run out.
type budget struct {
	fuel, granted int // the steps that are left, and all that were ever granted
	firstStep     int // the step at which this EXECUTE or entry began
	retained      int // bytes of messages
	ctx           context.Context
	// Past the limit the machine goes on a little and samples its call chain, to find
	// the outermost loop that still repeats: the others merely run inside it.
	sampled   int      // how many frames were sampled
	outermost []*Token // the sample with the outermost loop
}

const (
	refuelInterval = 1 << 16 // steps between checks of the context and the memory
	maxSampled     = 1 << 15
	// What other work costs, so that steps stay in proportion to time.
	bytesPerStep    = 16
	stepsPerMessage = 1000

	// Sizes in bytes, roughly, for the memory budget.
	wordSize    = 8
	frameSize   = 4 * wordSize
	messageSize = 400

	sorry = "Sorry---" // how BibTeX begins a message about its capacity
)

// A stop is the panic that ends a run early.
type stop struct{ err error }

// guard does some work that may be stopped.
func (m *Machine) guard(ctx context.Context, work func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case stop:
			err = cause.err
			m.calls = m.calls[:0]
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

// charge counts steps, and leaves checking the limits to the next spend.
func (b *budget) charge(steps int) { b.fuel -= steps }

func (b *budget) grant(fuel int) { b.granted, b.fuel = b.steps()+fuel, fuel }

// renewBudget starts the budget of an EXECUTE or of one entry.
func (m *Machine) renewBudget() {
	m.firstStep = m.steps()
	m.sampled, m.outermost = 0, nil
	m.spend(1)
}

// spend counts steps, and may end the run.
func (m *Machine) spend(steps int) {
	m.fuel -= steps
	if m.fuel < 0 {
		m.refuel()
	}
}

func (m *Machine) refuel() {
	m.stopOn(m.ctx.Err())
	m.reserve(0)
	left := m.job.Steps - (m.steps() - m.firstStep)
	switch {
	case m.job.Steps < 0:
		m.grant(refuelInterval)
	case left >= 0:
		m.grant(min(left, refuelInterval))
	default:
		m.grant(0)
		m.sampleLoop(-left)
	}
}

// sampleLoop notes where the machine is, some steps past its budget, and ends the
// run when it has enough samples or is a quarter over the budget.
func (m *Machine) sampleLoop(excess int) {
	isLoop := func(chain []*Token) bool { return len(chain) > 0 && chain[0].calls(builtin.While) }
	// Of two nested loops in one function, the outer has its while$ later.
	isOuter := func(a, b []*Token) bool { return len(a) < len(b) || len(a) == len(b) && a[0].Index > b[0].Index }
	chain := m.chain()
	if !isLoop(m.outermost) || isLoop(chain) && isOuter(chain, m.outermost) {
		m.outermost = chain
	}
	m.sampled += len(chain)
	if m.sampled < maxSampled && excess < m.job.Steps/4 {
		return
	}
	what := "the run"
	if isLoop(m.outermost) {
		what = "the loop"
	}
	m.stopAtLimit(m.outermost, fmt.Sprintf("%s has not ended after %d steps", what, m.job.Steps))
}

// reserve ends the run unless the memory budget has room for more bytes.
func (m *Machine) reserve(size int) {
	used := len(m.data) - m.static + len(m.stack)*wordSize + m.out.size() + m.retained
	if m.provenance != nil {
		used += 4*len(m.origins) + m.provenance.size // An origin is an int32.
	}
	if used+size > m.job.Memory {
		m.stopAtLimit(m.chain(), "the style has used up its "+byteSize(m.job.Memory)+" of memory")
	}
}

func byteSize(n int) string {
	if n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}

// stopAtLimit ends the run with a message that names the function and the line.
func (m *Machine) stopAtLimit(chain []*Token, text string) {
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
	// The second line of an excerpt is indented by the length of the first.
	size := len(message.wording) + 2*len(message.excerpt.before) + len(message.excerpt.after)
	m.charge(stepsPerMessage + size/bytesPerStep + len(message.Chain))
	m.retained += size
	if m.job.Report != nil {
		m.job.Report(message)
	} else {
		m.messages = append(m.messages, *message)
		m.retained += messageSize + frameSize*len(message.Chain)
	}
	if observer := m.job.Observer; observer != nil && observer.Message != nil {
		m.stopOn(observer.Message(m, message))
	}
	if message.Severity == Fatal {
		m.stopOn(message)
	}
}
