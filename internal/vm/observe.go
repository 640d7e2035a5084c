package vm

import "slices"

// An Observer watches a run. Any of its functions may be nil. They are called on
// the running goroutine, may block, and may inspect the machine and
// [Machine.Fork] it until they return. An error ends the run.
type Observer struct {
	// Begin is called at the start of an EXECUTE, and for each entry of an
	// ITERATE or REVERSE.
	Begin func(*Machine) error
	// Step is called before each token of a body. For a quoted name it is called
	// again, with invoked set, before if$ or while$ runs what it names.
	Step func(m *Machine, token *Token, invoked bool) error
	// Enter and Leave are called around the body of a function or block.
	Enter, Leave func(*Machine, *Symbol)
	// Message is called for each message. A built-in has popped its operands by then.
	Message func(*Machine, *Message) error
}

func (m *Machine) observe(token *Token, invoked bool) {
	if observer := m.job.Observer; observer != nil && observer.Step != nil {
		m.stopOn(observer.Step(m, token, invoked))
	}
}

func (m *Machine) observeCall(function *Symbol, entering bool) {
	switch observer := m.job.Observer; {
	case observer == nil:
	case entering && observer.Enter != nil:
		observer.Enter(m, function)
	case !entering && observer.Leave != nil:
		observer.Leave(m, function)
	}
}

// Program returns the style, with what [Machine.Eval] has added to it.
func (m *Machine) Program() *Program { return m.program }

// Command returns the command that is running or ran last, or nil.
func (m *Machine) Command() *Command { return m.command }

// Chain returns the running tokens, from the innermost out to the command. A
// block counts as part of its function. It is empty while databases are read.
func (m *Machine) Chain() []Frame {
	if m.at == 0 && len(m.calls) == 0 {
		return nil
	}
	return frames(m.chain())
}

// Height returns the number of values on the stack.
func (m *Machine) Height() int { return m.sp - stackBase }

// At returns a value of the stack, counted from zero at the bottom.
func (m *Machine) At(i int) Value { return m.export(m.stack[stackBase:m.sp][i]) }

// Stack returns the stack, from the bottom up.
func (m *Machine) Stack() []Value {
	values := make([]Value, m.Height())
	for i := range values {
		values[i] = m.At(i)
	}
	return values
}

// An EntryInfo identifies an entry of the reference list.
type EntryInfo struct {
	Key   string
	Type  string // as in the database, in lower case, even if the style lacks it
	Place Place  // of the key
}

// Entry returns the current entry, if there is one.
func (m *Machine) Entry() (EntryInfo, bool) {
	if m.entry == nil {
		return EntryInfo{}, false
	}
	return m.entry.info(), true
}

// Entries returns the reference list in its present order.
func (m *Machine) Entries() []EntryInfo {
	infos := make([]EntryInfo, len(m.list))
	for i, entry := range m.list {
		infos[i] = entry.info()
	}
	return infos
}

// A Variable is a field or variable with its value.
type Variable struct {
	Symbol *Symbol
	Value  Value
}

// Variables returns the fields or variables of the given classes, in the order
// of their declaration. Without a current entry there are only global ones.
func (m *Machine) Variables(classes ...Class) []Variable {
	var variables []Variable
	for _, symbol := range m.program.Symbols {
		switch {
		case symbol.Class < FieldClass || !slices.Contains(classes, symbol.Class):
		case symbol.Class >= GlobalIntegerClass:
			variables = append(variables, Variable{symbol, m.export(m.slots[symbol.slot])})
		case m.entry != nil:
			variables = append(variables, Variable{symbol, m.export(m.row[symbol.slot])})
		}
	}
	return variables
}

// Output returns the finished lines of the .bbl, and the line being written.
func (m *Machine) Output() (done, pending string) {
	return m.out.done.String(), string(m.out.line[m.out.start:])
}
