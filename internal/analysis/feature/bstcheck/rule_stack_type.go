package bstcheck

import (
	"fmt"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

var stackType = &rule{
	Rule: diag.Rule{
		Code: "stack-type", Severity: diag.Error,
		Summary: "A value of the wrong type reaches a built-in, a function or `:=`.",
		Doc: "BibTeX converts nothing: it complains, and goes on with an empty string or zero. " +
			"The usual causes are a forgotten `'` before a variable or a branch, a forgotten `if$`, " +
			"`+` in place of `*`, and operands in the wrong order.",
		Example: example(`"page " #1 * write$ newline$`),
	},
	check:  checkTypes,
	reword: rewordType,
}

func checkTypes(s *style) (found []*finding) {
	for _, fault := range s.stack.types {
		switch fault.kind {
		case wrongOperand:
			found = append(found, s.wrongOperand(fault.mismatches[0]))
		case missingQuote:
			found = append(found, s.missingQuote(fault.at, fault.mismatches[0]))
		case wrongConsumer:
			found = append(found, s.wrongConsumer(fault.mismatches))
		case wrongProducer:
			found = append(found, s.wrongProducer(fault.mismatches))
		}
	}
	return found
}

// rewordType prefers the words of the run, which knows the very value.
func rewordType(f *finding, w witness.Witness[*finding]) string {
	if f.at != w.Failure.At || f.Message == "" {
		return ""
	}
	return w.Failure.Fault.Text
}

func (s *style) wrongConsumer(all []infer.Mismatch) *finding {
	first, at := all[0], all[0].Consumer
	f := findingAt(at, "this %s needs %s from the caller of %s, but %s pass %s",
		code(at.Text), typeWords(first.Want), code(at.In.Name), plural(len(all), "call"), typeWords(first.Got.Type))
	if first.Want == builtin.Quoted && at.IsControl() {
		f.Message = fmt.Sprintf("this %s lacks a function literal, such as a block, before it, so it takes %s from the caller of %s",
			code(at.Text), typeWords(first.Got.Type), code(at.In.Name))
	}
	for _, m := range all {
		s.relate(f, m.At.Span, "passes %s", valueWords(m.Got))
	}
	return f
}

func (s *style) wrongProducer(all []infer.Mismatch) *finding {
	first, at := all[0], all[0].Got.Producer
	f := findingAt(at, "%s leaves %s from here, but %s need %s in its place",
		code(at.In.Name), typeWords(first.Got.Type), plural(len(all), "use"), typeWords(first.Want))
	for _, m := range all {
		s.relate(f, m.At.Span, "needs %s", typeWords(m.Want))
	}
	return f
}

func (s *style) missingQuote(name *bstscope.Node, m infer.Mismatch) *finding {
	instead := code(name.Text) + " is run at once"
	if name.Symbol.Kind.Type() != 0 {
		instead = "it gets the value of " + code(name.Text)
	}
	f := findingAt(name, "%s needs %s here: without the quote, %s", code(m.At.Text), code("'"+name.Text), instead)
	f.Detail = s.replace("Add the missing quote", syntax.Span{Start: name.Span.Start, End: name.Span.Start}, "'")
	return f
}

func (s *style) wrongOperand(m infer.Mismatch) *finding {
	finds := "finds"
	if !m.Certain {
		finds = "may find"
	}
	name, got := code(m.At.Text), valueWords(m.Got)
	f := findingAt(m.At, "%s needs %s %s, but %s %s", name, typeWords(m.Want), positionWords(m.Position), finds, got)
	f.certainIf(m.Certain)
	// Inference is too rough about these to show them without a witness.
	f.hidden = !m.Certain && (m.At != m.Consumer || m.Got.Type&builtin.Quoted != 0)
	switch {
	case m.At != m.Consumer:
		s.relate(f, m.Consumer.Span, "this %s needs it", code(m.Consumer.Text))
	case m.Other != nil:
		f.Message = fmt.Sprintf("%s cannot compare %s with %s", name, got, valueWords(*m.Other))
	case m.Target != nil && m.Target.Kind == bst.Block:
		f.Message = "`:=` cannot assign to a block, only to a variable"
	case m.Target != nil && m.Target.Symbol != nil && m.Target.Symbol.Kind.IsVariable():
		f.Message = fmt.Sprintf("the %s %s cannot hold %s", m.Target.Symbol.Kind, code(m.Target.Text), got)
	case m.Target != nil && m.Target.Symbol != nil:
		f.Message = fmt.Sprintf("`:=` cannot assign to the %s %s, only to a variable", m.Target.Symbol.Kind, code(m.Target.Text))
	case m.At.Names(builtin.Assign) && m.Want == builtin.Quoted:
		f.Message = fmt.Sprintf("`:=` needs the quoted name of a variable on top of the stack, but %s %s", finds, got)
	}
	s.advise(f, m)
	if origin := m.Got.Origin; origin != nil && origin != m.At {
		s.relate(f, head(origin), "pushed here")
	}
	return f
}

// advise adds the likely cause of a mismatch, and its fix.
func (s *style) advise(f *finding, m infer.Mismatch) {
	origin := m.Got.Origin
	last := m.At.Neighbour(-1)
	changeTo := func(meant, advice string) {
		f.Message += "; " + advice
		f.Detail = s.replace("Change to "+meant, m.At.Span, meant)
	}
	isCode := m.Got.Type == builtin.Quoted && origin != nil && origin.IsCode() && m.Want != builtin.Quoted
	switch {
	case m.At.Calls(builtin.Equal) && last != nil && last.Kind == bst.Quoted:
		changeTo(":=", "`:=` assigns")
	case m.At.Calls(builtin.Assign) && m.Want == builtin.Quoted && m.Target == nil && last != nil && last.Kind != bst.Name:
		changeTo("=", "`=` compares")
	case m.At.Calls(builtin.Add) && m.Got.Type&builtin.String != 0:
		changeTo("*", "`*` joins strings")
	case m.At.Calls(builtin.Concat) && m.Got.Type == builtin.Integer:
		f.Message += "; `int.to.str$` makes a string of it, and `+` adds"
	case m.At.Calls(builtin.If) && m.Want == builtin.Quoted:
		f.Message += "; it takes a condition and two branches, of which one may be `'skip$`"
	case m.At.Calls(builtin.If) && m.Got.Type&builtin.String != 0:
		f.Message += "; a string needs a test, such as `empty$`"
	case isCode && isSecondOfPair(origin):
		f.Message += fmt.Sprintf("; is an `if$` or `while$` missing on line %d?", s.line(origin.Span.End))
		f.Detail = s.addControl(origin)
	case isCode && origin.Kind == bst.Quoted:
		f.Message += "; drop the quote to use its value, or add `:=` to assign to it"
		f.Detail = s.replace("Remove the quote", syntax.Span{Start: origin.Span.Start, End: origin.Span.Start + 1}, "")
	}
}

// isSecondOfPair reports whether a token and the one before it are both function literals.
func isSecondOfPair(n *bstscope.Node) bool {
	first := n.Neighbour(-1)
	return n.IsCode() && first != nil && first.IsCode()
}
