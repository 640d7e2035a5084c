package vm

import (
	"strconv"
	"strings"

	"bibls/internal/syntax/display"
	"bibls/internal/vm/builtin"
)

// newMessage starts a message about the running style.
func (m *Machine) newMessage(kind Kind, severity Severity, chain []*Token) *Message {
	message := &Message{Kind: kind, Severity: severity, Token: chain[0].Span, Chain: frames(chain), file: m.program.Name}
	if m.command != nil {
		message.line = m.command.line
	}
	if e := m.entry; e != nil {
		message.Entry, message.Place, message.inEntry = e.key, e.place, true
	}
	return message
}

// fault builds a message about the running token. If text begins with a space,
// the token's name is put before it.
func (m *Machine) fault(kind Kind, severity Severity, wording, text string) *Message {
	chain := m.chain()
	message := m.newMessage(kind, severity, chain)
	if strings.HasPrefix(text, " ") {
		text = code(chain[0].Symbol.Name) + text
	}
	message.wording, message.Text, message.layout = wording, text, executing
	return message
}

func (m *Machine) fail(kind Kind, wording, text string) {
	m.report(m.fault(kind, Error, wording, text))
}

// printText reports text that the style prints, with warning$, top$ or stack$.
func (m *Machine) printText(kind Kind, severity Severity, prefix, text string) {
	message := m.newMessage(kind, severity, m.chain())
	message.wording = prefix + text
	message.Text = message.wording[len(prefix):]
	m.report(message)
}

func (m *Machine) underflow() value {
	m.fail(EmptyStack, "You can't pop an empty literal stack", " finds the stack empty")
	return void
}

// needEntry reports whether there is a current entry. If not, it reports an error about name.
func (m *Machine) needEntry(name string) bool {
	if m.entry == nil {
		m.fail(NoEntry, "You can't mess with entries here", code(name)+" needs an entry, and EXECUTE has none")
	}
	return m.entry != nil
}

// The want methods return whether an operand has a type, and report an error if
// not. BibTeX checks from the top of the stack down and reports only the first
// wrong operand, so callers join them with && in that order.

func (m *Machine) wantInt(v value) bool { return v.isInt() || m.wrongType(v, "an integer") }

func (m *Machine) wantString(v value) bool { return v.isString() || m.wrongType(v, "a string") }

func (m *Machine) wantFunction(v value) bool { return v.isFunction() || m.wrongType(v, "a function") }

func (m *Machine) wantField(v value) bool {
	return v.isString() || v.isMissing() || m.wrongType(v, "a string or missing field")
}

// wrongType reports a type error and returns false.
func (m *Machine) wrongType(v value, wanted string) bool {
	if v != void {
		found := m.export(v)
		m.reportOperands(found.classified()+", not "+wanted+",", " needs "+wanted+" but finds "+found.describe(), found)
	}
	return false
}

func (m *Machine) incomparable(a, b value) {
	if a != void && b != void {
		left, right := m.export(a), m.export(b)
		m.reportOperands(right.classified()+", "+left.classified()+"\n---they aren't the same literal types",
			" cannot compare "+left.describe()+" with "+right.describe(), left, right)
	}
}

func (m *Machine) reportOperands(wording, text string, operands ...Value) {
	message := m.fault(WrongType, Error, wording, text)
	for _, operand := range operands {
		if operand.Kind == MissingValue {
			message.Field = operand.Symbol.Name
		}
	}
	m.report(message)
}

// warnUnbalanced warns, a number of times, about the braces of a string.
func (m *Machine) warnUnbalanced(times int, text string) {
	for range times {
		m.report(m.fault(Unbalanced, Warning, `Warning--"`+text+`" isn't a brace-balanced string`,
			` finds unbalanced braces in "`+abridge(text)+`"`))
		m.spend(1)
	}
}

func (m *Machine) warnTruncated(variable *Symbol, length, limit int, scope string) {
	m.report(m.fault(Truncated, Warning,
		"Warning--you've exceeded "+strconv.Itoa(limit)+", the "+scope+"-string-size,",
		code(variable.Name)+" keeps only "+strconv.Itoa(limit)+" of the string's "+strconv.Itoa(length)+" bytes"))
}

// reportLeftover reports and drops what a command's function left on the stack.
func (m *Machine) reportLeftover() {
	depth := m.sp - stackBase
	var wording strings.Builder
	wording.WriteString("ptr=" + strconv.Itoa(depth) + ", stack=\n")
	for i := m.sp - 1; i >= stackBase; i-- {
		wording.WriteString(m.export(m.stack[i]).printed() + "\n")
		m.reserve(wording.Len())
	}
	function := m.command.Argument.Symbol
	if function.is(builtin.CallType) && m.entry != nil && m.typeFunction() != nil {
		function = m.typeFunction()
	}
	text := code(function.Name) + " leaves " + m.export(m.stack[m.sp-1]).describe()
	if depth > 1 {
		text += " and " + display.Count(depth-1, "other value")
	}
	m.fail(Leftover, wording.String()+"---the literal stack isn't empty", text+" on the stack")
	m.sp = stackBase
}
