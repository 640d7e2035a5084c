package bstcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

var undefinedName = &rule{
	Rule: diag.Rule{
		Code: "undefined-name", Severity: diag.Error,
		Summary: "A name is not declared above its use.",
		Doc: "BibTeX reads a style once, from the top, and leaves out every name that it does not know yet. " +
			"So a function cannot call itself or one further down. Declare the name, or move its definition up. " +
			"A number needs a `#` before it. The finding stands on the first use and lists the others.",
		Example: example(`cite$ write newline$`),
	},
	check: checkUndefined,
}

func checkUndefined(s *style) (found []*finding) {
	for _, use := range s.undefined {
		f := newFinding(use.NameSpan(), "%s is ", code(use.Text))
		switch {
		case use.Symbol != nil && use.Symbol == use.In:
			f.Message += "used in its own definition, but BibTeX has no recursion, only `while$`"
		case use.Symbol != nil:
			f.Message += "used above its declaration, and BibTeX knows a name only from there on"
			s.relate(f, use.Symbol.Span, "declared here")
			f.Detail = s.moveAbove(use.Node)
		case use.Text == builtin.IsKanjiStr.String():
			f.Message += "a built-in of upBibTeX and pBibTeX only"
			if s.engine.Reason != "" {
				f.Message += ", but the engine is " + s.engine.Kind.Title() + " (" + s.engine.Reason + ")"
			}
		case isNumber(use.Text):
			f.Message += "not defined; an integer is written " + code("#"+use.Text)
			f.Detail = s.replace("Add the missing #", use.Span, "#"+use.Text)
		default:
			f.Message += "not defined"
			if use.nearest != "" {
				f.Message += "; did you mean " + code(use.nearest) + "?"
			}
			f.Detail = s.define(use.Node, use.nearest)
		}
		for _, n := range use.others {
			s.relate(f, n.NameSpan(), "also used here")
		}
		found = append(found, f)
	}
	for _, run := range s.Scope.Runs {
		if symbol := run.Target.Symbol; symbol != nil && symbol.Kind.Type() != 0 {
			kind := article(symbol.Kind.String())
			found = append(found, findingAt(run.Target, "%s needs a function, but %s is %s", run.Command, code(symbol.Name), kind))
		}
	}
	return found
}

// define offers the nearest name, if there is one, and declarations that fit the uses.
func (s *style) define(n *bstscope.Node, nearest string) fixFunc {
	return func() (fixes []diag.Fix) {
		var renames []syntax.Edit
		var assigned builtin.Type
		for _, use := range s.Scope.Unresolved {
			if use.Text == n.Text {
				renames = append(renames, syntax.Edit{Span: use.NameSpan(), New: nearest})
				assigned |= s.assignedType(use)
			}
		}
		if nearest != "" {
			fixes = append(fixes, s.fix("Change to "+nearest, renames...))
		}
		name := s.file.Text.Slice(n.NameSpan())
		item := s.Scope.File.IndexAt(n.Span.Start)
		if n.In == nil || scan.Identifier(name, 0) < len(name) {
			return fixes
		}
		if edit, ok := s.declare(bst.Entry, name, item); ok && assigned == 0 {
			fixes = append(fixes, s.fix("Declare the field "+name, edit))
		}
		if edit, _ := s.declare(bst.Strings, name, item); assigned != builtin.Integer {
			fixes = append(fixes, s.fix("Declare the string variable "+name, edit))
		}
		if edit, _ := s.declare(bst.Integers, name, item); assigned != builtin.String {
			fixes = append(fixes, s.fix("Declare the integer variable "+name, edit))
		}
		return fixes
	}
}

// assignedType returns the type of what is assigned to a name here, or 0 if nothing is.
func (s *style) assignedType(use *bstscope.Node) builtin.Type {
	if !use.IsAssigned() {
		return 0
	}
	if stack := s.Before(use).Values; len(stack) > 0 {
		return stack[len(stack)-1].Type &^ builtin.Absent
	}
	return builtin.Any
}

// declare adds a name to the first list of the nearest such command above an item.
// If there is none, it reports false and returns a new command.
func (s *style) declare(kind bst.Kind, name string, above int) (syntax.Edit, bool) {
	for i := above - 1; i >= 0; i-- {
		item := s.Scope.File.Item(i)
		if item.Kind != kind || item.Err != nil {
			continue
		}
		start := s.Scope.File.Start(i)
		names := item.Groups[0].Body
		if len(names) == 0 {
			return insertion(start+item.Groups[0].Span.Start+1, name), true
		}
		last := names[len(names)-1].Span.Shift(start)
		line := s.file.Text.Line(s.file.Text.LineAt(last.Start))
		indent := s.file.Text.Slice(syntax.Span{Start: line.Start, End: last.Start})
		// A list with one name on each line stays so.
		if strings.TrimSpace(indent) == "" && line.End < start+item.Groups[0].Span.End {
			return insertion(line.End, s.file.LineEnd()+indent+name), true
		}
		return insertion(last.End, " "+name), true
	}
	return insertion(s.withComment(above).Start, kind.String()+" { "+name+" }"+strings.Repeat(s.file.LineEnd(), 2)), false
}

// withComment returns the span of a command with the comment lines right above it
// and a comment that follows it on its last line.
func (s *style) withComment(item int) syntax.Span {
	file, text := s.Scope.File, s.file.Text
	isComment := func(span syntax.Span) bool { return strings.HasPrefix(strings.TrimSpace(text.Slice(span)), "%") }
	span := syntax.Span{Start: file.Start(item), End: file.Start(item + 1)}
	if item > 0 && file.Item(item-1).Kind == bst.Trivia {
		for n := text.LineAt(span.Start) - 1; n >= 0 && isComment(text.Line(n)) && text.Line(n).Start >= file.Start(item-1); n-- {
			span.Start = text.Line(n).Start
		}
	}
	rest := syntax.Span{Start: span.End, End: text.Line(text.LineAt(span.End)).End}
	if rest.Len() > 0 && isComment(rest) {
		span.End = rest.End
	}
	return span
}

// moveAbove offers to move a declaration above its early use, together with the
// later declarations that it needs in turn.
func (s *style) moveAbove(n *bstscope.Node) fixFunc {
	return func() []diag.Fix {
		user := s.Scope.File.IndexAt(n.Span.Start)
		moved := []int{n.Symbol.Item}
		for _, needed := range s.Scope.Reach(n.Symbol) {
			if needed == n.In {
				return nil // the two call each other
			}
			if needed.Item > user {
				moved = append(moved, needed.Item)
			}
		}
		slices.Sort(moved)
		var edits []syntax.Edit
		var text strings.Builder
		for _, item := range slices.Compact(moved) {
			span := s.withComment(item)
			text.WriteString(s.file.Text.Slice(span) + strings.Repeat(s.file.LineEnd(), 2))
			// The white space after the command goes too, but edits must not overlap.
			span.End += scan.Spaces(s.file.Text.Slice(syntax.Span{Start: span.End, End: s.Scope.File.Start(item + 2)}), 0)
			if len(edits) > 0 {
				span.Start = max(span.Start, edits[len(edits)-1].Span.End)
			}
			edits = append(edits, syntax.Edit{Span: span})
		}
		edits = slices.Insert(edits, 0, insertion(s.withComment(user).Start, text.String()))
		return []diag.Fix{s.fix("Move the declaration of "+n.Text+" above this use", edits...)}
	}
}
