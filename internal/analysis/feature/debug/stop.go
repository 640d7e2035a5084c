package debug

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
)

// A Stop is a run that waits for the next motion. None of its methods may be called after Resume.
type Stop struct {
	Reason Reason

	runner  *runner
	machine *vm.Machine
	message *vm.Message // for AtMessage
	hits    []*activeBreakpoint
	resume  chan Motion
}

// Resume lets the run go on.
func (s *Stop) Resume(motion Motion) {
	s.runner.pause.Store(false)
	s.resume <- motion
}

// Breakpoints returns the IDs of the breakpoints that caused the stop.
func (s *Stop) Breakpoints() []int {
	var ids []int
	for _, hit := range s.hits {
		ids = append(ids, hit.ID)
	}
	return ids
}

// Message returns the severity and the text of the message that the run stopped at, if any.
func (s *Stop) Message() (severity, text string) {
	if s.message == nil {
		return "", ""
	}
	severity, text, _ = strings.Cut(describe(s.message), ": ")
	return severity, text
}

// A Frame is a running function or command, or the current entry.
type Frame struct {
	Name     string
	Location source.Location
}

// Frames returns the call stack from the innermost function out, and last the current entry.
func (s *Stop) Frames() []Frame {
	var frames []Frame
	chain, target := s.machine.Chain(), s.runner.target
	for i, frame := range chain {
		name := frame.Function
		if i == len(chain)-1 { // the command
			name += " {" + s.machine.Command().Argument.Symbol.Name + "}"
		}
		frames = append(frames, Frame{name, source.Location{File: target.Style, Span: frame.Token}})
	}
	if entry, ok := s.machine.Entry(); ok {
		name := visible("@" + entry.Type + "{" + entry.Key + "}")
		frames = append(frames, Frame{name, target.input.Locate(entry.Place, entry.Key)})
	}
	return frames
}

// A Scope is a part of the state.
type Scope struct {
	Name      string
	Variables []Variable
}

// maxShown is how many values of the stack, and lines of the output, a scope holds.
const maxShown = 1000

// Scopes returns the state. At a built-in's message, the stack is as the built-in found it.
func (s *Stop) Scopes() []Scope {
	m := s.machine
	scopes := []Scope{{"Stack", s.stack()}}
	if entry, ok := m.Entry(); ok {
		fields := []Variable{{Name: "@" + entry.Type, Value: visible(entry.Key)}}
		var missing []Variable // shown last
		for _, field := range variables(m.Variables(vm.FieldClass)) {
			if field.Type == typeNames[vm.MissingValue] {
				missing = append(missing, field)
			} else {
				fields = append(fields, field)
			}
		}
		scopes = append(scopes,
			Scope{"Fields", append(fields, missing...)},
			Scope{"Entry variables", variables(m.Variables(vm.EntryIntegerClass, vm.EntryStringClass))})
	}
	return append(scopes,
		Scope{"Globals", variables(m.Variables(vm.GlobalIntegerClass, vm.GlobalStringClass))},
		Scope{"Output", s.output()})
}

func variables(list []vm.Variable) []Variable {
	shown := make([]Variable, len(list))
	for i, v := range list {
		shown[i] = variable(v.Symbol.Name, v.Value)
	}
	return shown
}

// stack names each value by its distance from the top, and by the line that pushed it.
func (s *Stop) stack() []Variable {
	values, origins := s.machine.Stack(), s.runner.origins
	if s.message != nil && s.runner.raised(s.message) {
		values = s.runner.stackBefore(s.machine)
	}
	shown := stackVariables(values)
	for depth := range shown {
		if i := len(values) - 1 - depth; i < len(origins) && origins[i] != nil {
			shown[depth].Name += fmt.Sprintf(" (line %d)", s.runner.target.line(origins[i]))
		}
	}
	return shown
}

// stackVariables lists a stack from the top, which is 1.
func stackVariables(stack []vm.Value) []Variable {
	shown := make([]Variable, min(len(stack), maxShown))
	for depth := range shown {
		shown[depth] = variable(strconv.Itoa(depth+1), stack[len(stack)-1-depth])
	}
	return shown
}

// output lists the last lines of the .bbl, and the line being written.
func (s *Stop) output() []Variable {
	done, pending := s.machine.Output()
	lines := strings.Split(done+pending, "\n")
	var shown []Variable
	for i := max(len(lines)-maxShown, 0); i < len(lines); i++ {
		shown = append(shown, Variable{Name: strconv.Itoa(i + 1), Value: visible(lines[i])})
	}
	shown[len(shown)-1].Name += " (unfinished)"
	return shown
}

// IsVariable reports whether a name is a field or a variable, which is harmless to evaluate on hover.
func (s *Stop) IsVariable(name string) bool {
	symbol := s.runner.program.Lookup(scan.Lower(name))
	return symbol != nil && symbol.Class >= vm.FieldClass
}

// An Answer is the result of an expression.
type Answer struct {
	// Value shows the values that the expression changed or pushed, or else the top one.
	Value, Type string
	// Stack is the whole stack afterwards, if it holds more than one value.
	Stack []Variable
}

// Evaluate runs code on a copy of the state.
func (s *Stop) Evaluate(ctx context.Context, code string) (Answer, error) {
	m := s.runner.fork(s.machine, s.message)
	before := m.Stack()
	result, err := run(ctx, m, code)
	if err != nil {
		return Answer{}, err
	}
	after := m.Stack()
	kept := 0 // the values at the bottom that are unchanged; never the top one
	for kept < min(len(before), len(after)-1) && before[kept] == after[kept] {
		kept++
	}
	answer := Answer{Value: stackLine(after[kept:])}
	switch len(after) - kept {
	case 0:
		answer.Value = "(empty stack)"
	case 1:
		answer.Type = typeNames[after[kept].Kind]
	}
	if len(after) > 1 {
		answer.Stack = stackVariables(after)
	}
	for _, message := range result.Messages {
		answer.Value += "\n" + describe(&message)
	}
	if result.Output != "" {
		answer.Value += "\noutput: " + strings.TrimSuffix(result.Output, "\n")
	}
	return answer, nil
}

// fork copies a machine. At a built-in's message, the copy has the built-in's operands
// back on its stack. They are pushed by running code, the only way to change a stack.
func (r *runner) fork(m *vm.Machine, message *vm.Message) *vm.Machine {
	fork := m.Fork()
	if message != nil && r.raised(message) {
		code := strings.Repeat("pop$ ", max(m.Height()-r.beneath, 0))
		for _, operand := range r.operands {
			code += codeToPush(r.program, operand) + " "
		}
		_, _ = fork.Eval(r.ctx, code) // it fails only once the session is over
	}
	return fork
}
