package vm

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
)

// A Machine is the state of one run. It is not for concurrent use.
type Machine struct {
	// The executor needs all operands in one array, so slots, rowCopy and stack are
	// the parts of memory, in that order. While the executor is in use, the current
	// entry's row is copied to rowCopy.
	memory, rowCopy []value
	// stack[stackBase:sp] is what BibTeX calls the literal stack.
	stack []value
	sp    int
	slots []value
	row   []value    // the current entry's, or nil
	calls []position // where the running calls were made, from the outermost in
	at    position   // what is running now
	heap
	budget

	program  *Program
	model    *bibtext.Model // the program's
	job      Job
	next     int // index of the next command
	command  *Command
	list     []*entry // the reference list
	entry    *entry
	preamble value
	fallback *Symbol // default.type
	walking  bool    // whether the walker runs everything

	out        *output
	messages   []Message
	writer     bibtext.Writer
	names      nameCache
	provenance *provenance
}

// stackBase is the number of void slots under the stack. With them a built-in that
// checks the types of its operands need not check the depth.
const stackBase = 3

const initialStack = 64

// machines keeps the buffers of finished runs, since most runs are tiny.
var machines = sync.Pool{New: func() any { return new(Machine) }}

func newMachine(p *Program, job Job) *Machine {
	job.MinCrossrefs = cmp.Or(job.MinCrossrefs, 2)
	job.EntryMax = cmp.Or(job.EntryMax, builtin.EntryMaxValue)
	job.GlobalMax = cmp.Or(job.GlobalMax, builtin.GlobalMaxValue)
	job.Steps = cmp.Or(job.Steps, DefaultSteps)
	job.Memory = min(cmp.Or(job.Memory, DefaultMemory), MaxInput)

	m := machines.Get().(*Machine)
	m.program, m.model, m.job = p, p.model, job
	m.names.useModel(p.model)
	m.sp = stackBase
	m.preamble = emptyString
	m.out = new(output)
	m.memory = append(m.memory, p.slots...)
	for range len(p.row) + initialStack {
		m.memory = append(m.memory, void)
	}
	m.divideMemory()
	m.slots[entryMaxSlot], m.slots[globalMaxSlot] = intValue(int32(job.EntryMax)), intValue(int32(job.GlobalMax))
	m.data = append(m.data, p.literals...)
	m.makeStatic()
	m.walking = job.Observer != nil || job.Provenance
	if job.Provenance {
		m.provenance = newProvenance()
	}
	return m
}

func (m *Machine) divideMemory() {
	row := len(m.program.slots)
	stack := row + len(m.program.row)
	m.slots, m.rowCopy, m.stack = m.memory[:row:row], m.memory[row:stack], m.memory[stack:]
}

// release gives the machine's buffers to a later run, unless they have grown large.
func (m *Machine) release() {
	if cap(m.data) > minOldSize || len(m.stack) > nursery {
		return
	}
	*m = Machine{
		memory: m.memory[:0], calls: m.calls[:0], heap: heap{data: m.data[:0]},
		names: nameCache{model: m.model, formats: m.names.formats},
	}
	machines.Put(m)
}

// Open runs the style up to and including its READ, and returns the machine for
// [Machine.Finish] or [Machine.Eval]. The error is as for [Program.Run].
func (p *Program) Open(ctx context.Context, job Job) (*Machine, error) {
	m := newMachine(p, job)
	end := len(p.Commands)
	if read := slices.IndexFunc(p.Commands, func(c Command) bool { return c.Kind == Read }); read >= 0 {
		end = read + 1
	}
	return m, m.guard(ctx, func() { m.runCommands(end) })
}

// Finish runs the commands that remain. The error is as for [Program.Run].
func (m *Machine) Finish(ctx context.Context) error {
	return m.guard(ctx, func() { m.runCommands(len(m.program.Commands)) })
}

// Result returns what the machine has written so far.
func (m *Machine) Result() *Result {
	result := &Result{BBL: m.model.Output(m.out.done.String()), Messages: m.messages, Items: m.out.finishedItems(), Steps: m.steps()}
	result.Keys = make([]string, len(m.list))
	for i, entry := range m.list {
		result.Keys[i] = entry.key
	}
	if m.provenance != nil {
		result.Runs = slices.Clone(m.provenance.runs)
	}
	return result
}

// runCommands runs the commands from the next one up to the index end.
func (m *Machine) runCommands(end int) {
	for m.next < end {
		m.command = &m.program.Commands[m.next]
		m.next++
		m.at = 0
		m.fallback = m.program.function("default.type", m.command)
		switch m.command.Kind {
		case LoadFault:
			fault := *m.command.Fault
			m.report(&fault)
		case Read:
			m.read()
		case Sort:
			m.sort()
		case Execute:
			m.runFor(nil)
		case Iterate:
			m.iterate(m.list)
		case Reverse:
			list := slices.Clone(m.list)
			slices.Reverse(list)
			m.iterate(list)
		}
		m.setEntry(nil)
	}
}

func (m *Machine) iterate(list []*entry) {
	for batch := range slices.Chunk(list, 16) {
		m.prefetch(batch)
		for _, entry := range batch {
			m.runFor(entry)
		}
	}
}

// prefetch loads the rows of some entries, and the start of their text, into the
// CPU's cache. After a sort these lie all over memory, and many loads at once take
// hardly longer than one. The sum is stored only so that Go keeps the loads.
func (m *Machine) prefetch(batch []*entry) {
	const cacheLine, textLines = 64, 4
	var sum value
	for _, e := range batch {
		for i := 0; i < len(e.row); i += cacheLine / wordSize {
			sum += e.row[i]
		}
	}
	for _, e := range batch {
		start := e.row[keySlot].offset()
		for i := start; i < min(len(m.data), start+textLines*cacheLine); i += cacheLine {
			sum += value(m.data[i])
		}
	}
	m.slots[scratchSlot] = intValue(sum.int())
}

// setEntry makes an entry the current one, or none.
func (m *Machine) setEntry(e *entry) {
	if m.entry != nil {
		copy(m.entry.row, m.row)
	}
	m.entry = e
	switch {
	case e == nil:
		m.row = nil
		for i := range m.rowCopy {
			m.rowCopy[i] = void
		}
	case m.walking:
		m.row = e.row
	default:
		m.row = m.rowCopy
		copy(m.row, e.row)
	}
}

// runFor runs the command's function once, for an entry or for none.
func (m *Machine) runFor(e *entry) {
	m.setEntry(e)
	m.at = tokenPosition(m.command.Argument)
	m.renewBudget()
	if observer := m.job.Observer; observer != nil && observer.Begin != nil {
		m.stopOn(observer.Begin(m))
	}
	m.out.beginItem(e)
	m.runSymbol(m.command.Argument.Symbol)
	m.out.endItem()
	if m.sp > stackBase {
		m.reportLeftover()
	}
}

// sort orders the list by sort.key$. Ties fall back to the order of citation,
// whatever an earlier sort did.
func (m *Machine) sort() {
	type keyed struct {
		key   string
		entry *entry
	}
	keys := make([]keyed, len(m.list))
	sortKey := m.model.SortKeys()
	for i, entry := range m.list {
		keys[i] = keyed{sortKey(m.text(entry.row[sortKeySlot])), entry}
	}
	slices.SortFunc(keys, func(a, b keyed) int {
		if order := strings.Compare(a.key, b.key); order != 0 {
			return order
		}
		return a.entry.number - b.entry.number
	})
	for i := range keys {
		m.list[i] = keys[i].entry
	}
}

func (m *Machine) push(v value) {
	if m.sp == len(m.stack) {
		m.growStack()
	}
	m.stack[m.sp] = v
	m.sp++
}

func (m *Machine) growStack() {
	m.reserve(len(m.stack) * wordSize)
	if m.walking {
		m.stack = append(m.stack, make([]value, len(m.stack))...)
		return
	}
	m.memory = append(m.memory, make([]value, len(m.stack))...)
	m.divideMemory()
	if m.row != nil {
		m.row = m.rowCopy
	}
}

func (m *Machine) pop() value {
	if m.sp == stackBase {
		return m.underflow()
	}
	m.sp--
	return m.stack[m.sp]
}
