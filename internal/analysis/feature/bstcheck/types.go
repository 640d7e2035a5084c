package bstcheck

import (
	"fmt"
	"unicode/utf8"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// typeFindings turns mismatches into findings, one for each slip.
func (r *report) typeFindings() (findings []*finding) {
	// Where most callers disagree with a function, it is the function that is wrong.
	disputes := map[*bstscope.Node][]infer.Mismatch{}
	for _, m := range r.Mismatches {
		for _, n := range []*bstscope.Node{m.Need, m.Got.Maker} {
			if m.Certain && n != nil && n.In != m.At.In {
				disputes[n] = append(disputes[n], m)
			}
		}
	}
	outvoted := func(n *bstscope.Node) bool { return len(disputes[n]) > max(r.Agreed[n], 1) }
	seen, reported := map[*bstscope.Node]bool{}, map[*bstscope.Node]bool{}
	for _, m := range r.Mismatches {
		var f *finding
		switch {
		case outvoted(m.Need) && (!outvoted(m.Got.Maker) || len(disputes[m.Need]) > len(disputes[m.Got.Maker])):
			f = r.wrongNeed(disputes[m.Need])
		case outvoted(m.Got.Maker):
			f = r.wrongResult(disputes[m.Got.Maker])
		default:
			f = r.mismatch(m)
		}
		// One wrong value may reach several tokens, on different paths.
		if origin := m.Got.Origin; !seen[f.at] && !reported[origin] {
			seen[f.at], reported[origin], findings = true, origin != nil && m.Certain, append(findings, f)
		}
	}
	for _, stray := range r.Strays {
		if !r.Indirect {
			findings = append(findings, r.stray(stray.Second))
		}
	}
	return findings
}

func (r *report) stray(second *bstscope.Node) *finding {
	f := findingAt(stackLeftover, second, "this function literal and the one before it are never run; is an `if$` or `while$` missing after it?")
	f.Detail = r.addControl(second)
	return f
}

func (r *report) wrongNeed(all []infer.Mismatch) *finding {
	m := all[0]
	f := findingAt(stackType, m.Need, "this %s needs %s from the caller of %s, but %s pass %s",
		code(m.Need.Text), typeWords(m.Want), code(m.Need.In.Name), plural(len(all), "call"), typeWords(m.Got.Type))
	if m.Want == builtin.Quoted && (m.Need.Names(builtin.If) || m.Need.Names(builtin.While)) {
		f.Message = fmt.Sprintf("this %s lacks a function literal, such as a block, before it, so it takes %s from the caller of %s",
			code(m.Need.Text), typeWords(m.Got.Type), code(m.Need.In.Name))
	}
	for _, m := range all {
		r.relate(f, m.At.Span, "passes %s", valueWords(m.Got))
	}
	return f
}

func (r *report) wrongResult(all []infer.Mismatch) *finding {
	m := all[0]
	f := findingAt(stackType, m.Got.Maker, "%s leaves %s from here, but %s need %s in its place",
		code(m.Got.Maker.In.Name), typeWords(m.Got.Type), plural(len(all), "use"), typeWords(m.Want))
	for _, m := range all {
		r.relate(f, m.At.Span, "needs %s", typeWords(m.Want))
	}
	return f
}

func (r *report) mismatch(m infer.Mismatch) *finding {
	if f := r.forgottenQuote(m); f != nil {
		return f
	}
	finds := "finds"
	if !m.Certain {
		finds = "may find"
	}
	name, got := code(m.At.Text), valueWords(m.Got)
	f := findingAt(stackType, m.At, "%s needs %s %s, but %s %s", name, typeWords(m.Want), positionWords(m.Position), finds, got).certainIf(m.Certain)
	f.faint = !m.Certain && (m.At != m.Need || m.Got.Type&builtin.Quoted != 0)
	switch {
	case m.At != m.Need:
		r.relate(f, m.Need.Span, "this %s needs it", code(m.Need.Text))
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
	r.advise(f, m)
	if origin := m.Got.Origin; origin != nil && origin != m.At {
		r.relate(f, head(origin), "pushed here")
	}
	return f
}

// forgottenQuote returns the finding for a name that runs where it was meant as
// the operand of a :=, if$ or while$, or nil.
func (r *report) forgottenQuote(m infer.Mismatch) *finding {
	if m.Want != builtin.Quoted || m.At != m.Need || !m.Certain {
		return nil
	}
	n, assigns := m.At.Neighbour(-1), m.At.Names(builtin.Assign)
	if n != nil && n.IsCode() && !assigns {
		if n = m.At.Neighbour(-2); n != nil && m.At.Names(builtin.If) && r.endsCondition(n) {
			return nil
		}
	}
	if n == nil || n.Kind != bst.Name || n.Symbol == nil || assigns && !n.Symbol.Kind.IsVariable() {
		return nil
	}
	instead := code(n.Text) + " is run at once"
	if n.Symbol.Kind.Type() != 0 {
		instead = "it gets the value of " + code(n.Text)
	}
	f := findingAt(stackType, n, "%s needs %s here: without the quote, %s", code(m.At.Text), code("'"+n.Text), instead)
	f.Detail = r.replace("Add the missing quote", syntax.Span{Start: n.Span.Start, End: n.Span.Start}, "'")
	return f
}

// endsCondition reports whether a token leaves an integer of its own on top.
func (r *report) endsCondition(n *bstscope.Node) bool {
	switch symbol := n.Symbol; {
	case symbol == nil:
		return false
	case symbol.Kind == bstscope.Builtin:
		out := symbol.Builtin.Out
		return len(out) > 0 && out[len(out)-1].Type&builtin.Integer != 0 || n.Names(builtin.If)
	case symbol.Kind == bstscope.Function:
		out := r.Effect(symbol).Out
		return len(out) > 0 && out[len(out)-1].Type == builtin.Integer
	default:
		return symbol.Kind.Type() == builtin.Integer
	}
}

// advise adds the likely cause of a mismatch, and its fix.
func (r *report) advise(f *finding, m infer.Mismatch) {
	origin, last := m.Got.Origin, m.At.Neighbour(-1)
	swap := func(meant, advice string) {
		f.Message += "; " + advice
		f.Detail = r.replace("Change to "+meant, m.At.Span, meant)
	}
	switch isCode := m.Got.Type == builtin.Quoted && origin != nil && origin.IsCode() && m.Want != builtin.Quoted; {
	case m.At.Calls(builtin.Equal) && last != nil && last.Kind == bst.Quoted:
		swap(":=", "`:=` assigns")
	case m.At.Calls(builtin.Assign) && m.Want == builtin.Quoted && m.Target == nil && last != nil && last.Kind != bst.Name:
		swap("=", "`=` compares")
	case m.At.Calls(builtin.Add) && m.Got.Type&builtin.String != 0:
		swap("*", "`*` joins strings")
	case m.At.Calls(builtin.Concat) && m.Got.Type == builtin.Integer:
		f.Message += "; `int.to.str$` makes a string of it, and `+` adds"
	case m.At.Calls(builtin.If) && m.Want == builtin.Quoted:
		f.Message += "; it takes a condition and two branches, of which one may be `'skip$`"
	case m.At.Calls(builtin.If) && m.Got.Type&builtin.String != 0:
		f.Message += "; a string needs a test, such as `empty$`"
	case isCode && isSecondOfPair(origin):
		f.Message += fmt.Sprintf("; is an `if$` or `while$` missing on line %d?", r.line(syntax.Span{Start: origin.Span.End}))
		f.Detail = r.addControl(origin)
	case isCode && origin.Kind == bst.Quoted:
		f.Message += "; drop the quote to use its value, or add `:=` to assign to it"
		f.Detail = r.replace("Remove the quote", syntax.Span{Start: origin.Span.Start, End: origin.Span.Start + 1}, "")
	}
}

func isSecondOfPair(n *bstscope.Node) bool {
	first := n.Neighbour(-1)
	return n.IsCode() && first != nil && first.IsCode()
}

func (r *report) checkFormats() {
	seen := map[*bstscope.Node]bool{}
	for _, format := range r.Formats {
		if f := formatFinding(format.Literal, format.Of); f != nil && !seen[format.Literal] {
			seen[format.Literal] = true
			r.add(f)
		}
	}
}

// formatFinding returns the fault of a format that a literal holds, or nil.
func formatFinding(literal *bstscope.Node, of builtin.ID) *finding {
	text := literal.Text
	if of == builtin.ChangeCase {
		if _, ok := bibtext.ParseCase(text); ok {
			return nil
		}
		return findingAt(badFormat, literal, "`change.case$` takes \"t\", \"l\" or \"u\", not %s", code(`"`+text+`"`))
	}
	faults := bibtext.ParseFormat(text).Faults
	if len(faults) == 0 {
		return nil
	}
	at := min(faults[0].Offset, len(text)-1)
	f := findingAt(badFormat, literal, "each group of a name format holds just one of f, v, l and j, single or doubled; this %s needs braces of its own",
		letterWords(text[at]))
	if faults[0].Unbalanced {
		f.Message = "this brace has no partner in the name format"
	}
	start := literal.Span.Start + 1 + at
	f.Span = syntax.Span{Start: start, End: start + 1}
	return f
}

func letterWords(c byte) string {
	if c >= utf8.RuneSelf {
		return "letter"
	}
	return code(string(c))
}

func (r *report) checkHazards() {
	seen := map[*bstscope.Node]bool{}
	for _, h := range r.Hazards {
		if !seen[h.At] {
			seen[h.At] = true
			f := r.add(r.unguarded(h.At, h.Use, h.Field.Name))
			f.hazard, f.faint = h, !h.Plain
		}
	}
}

// unguarded returns the suspicion for a field that at pushes and use takes for a string.
func (r *report) unguarded(at, use *bstscope.Node, field string) *finding {
	subject := code(field)
	if at.Text != field {
		subject += ", which " + code(at.Text) + " leaves,"
	}
	f := findingAt(maybeMissing, at, "%s reaches %s untested, and a missing field is not a string; test it with `empty$` first", subject, code(use.Text))
	if use != at {
		r.relate(f, use.Span, "needs a string")
	}
	f.Detail, f.slip = r.guard(at, field), slip{at.In.Name, field}
	return f.certainIf(false)
}
