package debug

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/display"
	"bibls/internal/vm"
)

// A Variable is a named value, ready to show.
type Variable struct {
	Name, Value string
	Type        string // integer, string, missing or function; empty for what is no value of the language
}

var typeNames = map[vm.ValueKind]string{
	vm.IntegerValue: "integer", vm.StringValue: "string", vm.MissingValue: "missing", vm.FunctionValue: "function",
}

func variable(name string, v vm.Value) Variable {
	return Variable{name, visible(v.String()), typeNames[v.Kind]}
}

// visible shows control characters and bytes that are not UTF-8 in hexadecimal, as <C3>.
// A style makes such bytes when it cuts a character in half.
func visible(text string) string {
	var b strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 || display.IsControl(r) {
			for i := range size {
				fmt.Fprintf(&b, "<%02X>", text[i])
			}
		} else {
			b.WriteString(text[:size])
		}
		text = text[size:]
	}
	return b.String()
}

// stackLine shows values on one line, with the top on the right.
func stackLine(values []vm.Value) string { return strings.Join(valueTexts(values), " ") }

func valueTexts(values []vm.Value) []string {
	var texts []string
	for _, v := range values {
		texts = append(texts, visible(v.String()))
	}
	return texts
}

// describe returns a message of the interpreter as one line, with its severity, function and entry.
func describe(message *vm.Message) string {
	switch message.Kind {
	case vm.Printed:
		return visible(message.Text)
	case vm.StyleWarning:
		return "warning: " + visible(message.Text)
	}
	text := message.Text
	if len(message.Chain) > 0 && message.Kind != vm.LimitExceeded { // a limit's text names its function
		text += " (in `" + message.Chain[0].Function + "`"
		if message.Entry != "" {
			text += ", for the entry `" + message.Entry + "`"
		}
		text += ")"
	}
	return message.Severity.String() + ": " + visible(text)
}

// codeToPush returns code that pushes a value.
func codeToPush(program *vm.Program, v vm.Value) string {
	switch {
	case v.Kind == vm.StringValue:
		return `"" "` + stringEscapes.Replace(v.Text) + `" *`
	case v.Kind == vm.MissingValue:
		return v.Symbol.Name
	case v.Kind == vm.VoidValue:
		return ""
	case v.Kind == vm.FunctionValue && v.Symbol.Class == vm.BlockClass:
		return program.Text[v.Symbol.Span.Start:v.Symbol.Span.End]
	}
	return v.String()
}

// stringEscapes deals with the characters that a string literal cannot hold. It ends
// the literal, appends it and the character to the string so far, and starts a new literal.
var stringEscapes = strings.NewReplacer(`"`, `" * quote$ * "`, "\n", `" * #10 int.to.chr$ * "`, "\r", `" * #13 int.to.chr$ * "`)
