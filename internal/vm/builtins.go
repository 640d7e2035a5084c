package vm

import (
	"bytes"
	"slices"
	"strconv"

	"bibls/internal/syntax/scan"
	"bibls/internal/vm/builtin"
)

// builtin runs a built-in function. After a type error each still pushes a
// result, mostly zero or the empty string.
func (m *Machine) builtin(id builtin.ID) {
	// Between built-ins every live string is on the stack or in a variable.
	if len(m.data) > m.limit {
		m.collect()
	}
	builtins[id](m)
}

var builtins [builtin.Count]func(*Machine)

func init() { // not an initializer, since if$ leads back to the table
	builtins = [...]func(*Machine){
		builtin.Greater:    arithmetic(func(a, b int32) value { return boolValue(a > b) }),
		builtin.Less:       arithmetic(func(a, b int32) value { return boolValue(a < b) }),
		builtin.Equal:      (*Machine).equal,
		builtin.Add:        arithmetic(func(a, b int32) value { return intValue(a + b) }),
		builtin.Subtract:   arithmetic(func(a, b int32) value { return intValue(a - b) }),
		builtin.Concat:     (*Machine).concatenate,
		builtin.Assign:     (*Machine).assign,
		builtin.AddPeriod:  (*Machine).addPeriod,
		builtin.CallType:   (*Machine).callType,
		builtin.ChangeCase: (*Machine).changeCase,
		builtin.ChrToInt:   (*Machine).chrToInt,
		builtin.Cite:       (*Machine).cite,
		builtin.Duplicate:  (*Machine).duplicate,
		builtin.Empty:      (*Machine).empty,
		builtin.FormatName: (*Machine).formatName,
		builtin.If:         (*Machine).ifElse,
		builtin.IntToChr:   (*Machine).intToChr,
		builtin.IntToStr:   (*Machine).intToStr,
		builtin.Missing:    (*Machine).missing,
		builtin.Newline:    (*Machine).newline,
		builtin.NumNames:   (*Machine).numNames,
		builtin.Pop:        func(m *Machine) { m.pop() },
		builtin.Preamble:   func(m *Machine) { m.pushNew(m.preamble, PreambleOrigin, nil) },
		builtin.Purify:     (*Machine).purify,
		builtin.Quote:      func(m *Machine) { m.push(m.newString(`"`)) },
		builtin.Skip:       func(*Machine) {},
		builtin.Stack:      (*Machine).printStack,
		builtin.Substring:  (*Machine).substring,
		builtin.Swap:       (*Machine).swap,
		builtin.TextLength: (*Machine).textLength,
		builtin.TextPrefix: (*Machine).textPrefix,
		builtin.Top:        (*Machine).printTop,
		builtin.EntryType:  (*Machine).entryType,
		builtin.Warning:    (*Machine).warning,
		builtin.While:      (*Machine).while,
		builtin.Width:      (*Machine).width,
		builtin.Write:      (*Machine).write,
		builtin.IsKanjiStr: (*Machine).isKanjiStr,
	}
}

func (m *Machine) duplicate() {
	v := m.pop()
	m.push(v)
	m.push(v)
}

func (m *Machine) swap() {
	b, a := m.pop(), m.pop()
	m.push(b)
	m.push(a)
}

// arithmetic makes the built-in for an operation on two integers.
func arithmetic(operation func(a, b int32) value) func(*Machine) {
	return func(m *Machine) {
		b, a := m.pop(), m.pop()
		result := intValue(0)
		if m.wantInt(b) && m.wantInt(a) {
			result = operation(a.int(), b.int())
		}
		m.push(result)
	}
}

func (m *Machine) equal() {
	b, a := m.pop(), m.pop()
	same := false
	switch {
	case a.isInt() && b.isInt():
		same = a == b
	case a.isString() && b.isString():
		same = bytes.Equal(m.bytes(a), m.bytes(b))
		m.charge(min(a.len(), b.len()) / bytesPerStep)
	case a.isMissing() && b.isMissing(), a.isFunction() && b.isFunction():
		m.wrongType(b, "an integer or a string")
	default:
		m.incomparable(a, b)
	}
	m.push(boolValue(same))
}

func (m *Machine) assign() {
	target, v := m.pop(), m.pop()
	if !m.wantFunction(target) {
		return
	}
	switch variable := m.program.Tokens[target.index()].Symbol; variable.Class {
	case GlobalIntegerClass:
		if m.wantInt(v) {
			m.slots[variable.slot] = v
		}
	case GlobalStringClass:
		if m.wantString(v) {
			m.slots[variable.slot] = m.fitGlobal(variable, v)
		}
	case EntryIntegerClass:
		if m.needEntry(variable.Name) && m.wantInt(v) {
			m.row[variable.slot] = v
		}
	case EntryStringClass:
		if m.needEntry(variable.Name) && m.wantString(v) {
			m.row[variable.slot] = m.fitEntry(variable, v)
			m.markDirty()
		}
	default:
		m.fail(BadAssignment, "You can't assign to type "+variable.Class.String()+", a nonvariable function class",
			" needs a variable but finds "+m.export(target).describe())
	}
}

// fitGlobal cuts a string to the size of a global variable. BibTeX keeps a
// whole field or literal by reference, and so at any length.
func (m *Machine) fitGlobal(variable *Symbol, v value) value {
	if v.len() <= m.job.GlobalMax {
		return v
	}
	if v.end() <= m.static && (slices.Contains(m.row, v) || slices.Contains(m.slots, v)) {
		return v
	}
	return m.truncate(variable, v, m.job.GlobalMax, "global")
}

// truncate cuts a string to a size, as the engine counts it, and warns if anything is lost.
func (m *Machine) truncate(variable *Symbol, v value, size int, scope string) value {
	kept := m.model.Fit(m.text(v), size)
	if kept < v.len() {
		m.warnTruncated(variable, v.len(), size, scope)
	}
	return v.prefix(kept)
}

// fitEntry cuts a string to the size of an entry variable, and at a DEL, which
// BibTeX takes for its end.
func (m *Machine) fitEntry(variable *Symbol, v value) value {
	if v.len() > m.job.EntryMax {
		v = m.truncate(variable, v, m.job.EntryMax, "entry")
	}
	if end := bytes.IndexByte(m.bytes(v), '\x7f'); end >= 0 {
		return v.prefix(end)
	}
	return v
}

func (m *Machine) ifElse() {
	otherwise, then, condition := m.pop(), m.pop(), m.pop()
	switch {
	case !m.wantFunction(otherwise) || !m.wantFunction(then) || !m.wantInt(condition):
	case condition.int() > 0:
		m.invoke(then)
	default:
		m.invoke(otherwise)
	}
}

func (m *Machine) while() {
	body, test := m.pop(), m.pop()
	if !m.wantFunction(body) || !m.wantFunction(test) {
		return
	}
	for {
		m.invoke(test)
		condition := m.pop()
		if !m.wantInt(condition) || condition.int() <= 0 {
			return
		}
		m.invoke(body)
		m.spend(1)
	}
}

func (m *Machine) callType() {
	if m.needEntry("call.type$") && m.typeFunction() != nil {
		m.call(m.typeFunction())
	}
}

// typeFunction returns what call.type$ runs for the current entry, or nil.
func (m *Machine) typeFunction() *Symbol {
	if m.entry.function != nil {
		return m.entry.function
	}
	return m.fallback
}

func (m *Machine) cite() {
	if m.needEntry("cite$") {
		m.pushNew(m.row[keySlot], KeyOrigin, nil)
	}
}

func (m *Machine) entryType() {
	if m.needEntry("type$") {
		m.pushNew(m.row[typeSlot], TypeOrigin, nil)
	}
}

func (m *Machine) empty() {
	v := m.pop()
	m.push(boolValue(m.wantField(v) && (v.isMissing() || scan.Spaces(m.chargedText(v), 0) == v.len())))
}

func (m *Machine) missing() {
	v := m.pop()
	if m.needEntry("missing$") {
		m.push(boolValue(m.wantField(v) && v.isMissing()))
	}
}

func (m *Machine) chrToInt() {
	v := m.pop()
	if !m.wantString(v) {
		m.push(intValue(0))
		return
	}
	number, ok := m.model.CharCode(m.text(v))
	if !ok {
		m.fail(BadCharacter, `"`+m.text(v)+`" isn't a single character`, " needs one byte but finds "+m.export(v).describe())
	}
	m.push(intValue(int32(number)))
}

func (m *Machine) intToChr() {
	v := m.pop()
	result := emptyString
	switch {
	case !m.wantInt(v):
	case v <= 127: // A value is unsigned, so a negative number is larger.
		result = m.newString(string(rune(v)))
	default:
		number := strconv.Itoa(int(v.int()))
		m.fail(BadCharacter, number+" isn't valid ASCII", " needs a code from 0 to 127 but finds "+number)
	}
	m.push(result)
}

func (m *Machine) intToStr() {
	v := m.pop()
	result := emptyString
	if m.wantInt(v) {
		result = m.newString(strconv.Itoa(int(v.int())))
	}
	m.push(result)
}

func (m *Machine) warning() {
	v := m.pop()
	if m.wantString(v) {
		m.printText(StyleWarning, Warning, "Warning--", m.text(v))
	}
}

func (m *Machine) printTop() { m.printText(Printed, Note, "", m.export(m.pop()).printed()) }

func (m *Machine) printStack() {
	for m.sp > stackBase {
		m.printTop()
		m.spend(1)
	}
}
