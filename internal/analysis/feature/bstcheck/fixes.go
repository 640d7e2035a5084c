package bstcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

func (r *report) fix(title string, edits ...syntax.Edit) diag.Fix {
	return diag.Fix{Title: title, Changes: []source.Change{{File: r.file, Edits: edits}}}
}

func insertion(offset int, text string) syntax.Edit {
	return syntax.Edit{Span: syntax.Span{Start: offset, End: offset}, New: text}
}

func (r *report) replace(title string, span syntax.Span, text string) remedy {
	return func() []diag.Fix { return []diag.Fix{r.fix(title, syntax.Edit{Span: span, New: text})} }
}

// repair offers the parser's own mend.
func (r *report) repair(e syntax.Edit) remedy {
	title := "Change to " + e.New
	switch text := strings.TrimSpace(e.New); {
	case e.Span.Len() > 0 && text == "":
		title = "Remove it"
	case text == "":
		title = "Add a space"
	case e.Span.Len() == 0:
		title = "Add the missing " + text
	}
	return r.replace(title, e.Span, e.New)
}

// addControl offers an if$ or a while$ after two function literals.
func (r *report) addControl(second *bstscope.Node) remedy {
	return func() []diag.Fix {
		return []diag.Fix{
			r.fix("Add the missing if$", insertion(second.Span.End, " if$")),
			r.fix("Add the missing while$", insertion(second.Span.End, " while$")),
		}
	}
}

// guard offers to put an empty string in place of a missing field.
func (r *report) guard(at *bstscope.Node, field string) remedy {
	return func() []diag.Fix {
		test := `duplicate$ empty$ { pop$ "" } 'skip$ if$`
		if helper := r.guardHelper(at.In); helper != nil {
			test = helper.Name
		}
		text := r.file.Text.Slice(at.NameSpan()) + " " + test
		if at.Kind == bst.Quoted {
			text = "{ " + text + " }"
		}
		return []diag.Fix{r.fix("Guard "+field+`: use "" when it is missing`, syntax.Edit{Span: at.Span, New: text})}
	}
}

// together joins the guards for two uses of a field into one fix. A warning that
// is carried over from an earlier version may have none.
func together(first, second any) any {
	a, ok := first.(remedy)
	b, both := second.(remedy)
	if !ok || !both {
		return first
	}
	return remedy(func() []diag.Fix {
		fixes := a()
		change := &fixes[0].Changes[0]
		change.Edits = append(change.Edits, b()[0].Changes[0].Edits...)
		slices.SortFunc(change.Edits, func(x, y syntax.Edit) int { return x.Span.Start - y.Span.Start })
		change.Edits = slices.Compact(change.Edits)
		return fixes
	})
}

// guardHelper returns a function above user that turns a missing field into an
// empty string and does nothing else, or nil.
func (r *report) guardHelper(user *bstscope.Symbol) *bstscope.Symbol {
	for _, symbol := range r.Scope.Above(user.Item) {
		var words []string
		symbol.Body.Walk(func(n *bstscope.Node) {
			if n.Kind != bst.Block {
				words = append(words, n.Text)
			}
		})
		if slices.Equal(words, []string{"duplicate$", "empty$", "pop$", "", "skip$", "if$"}) {
			return symbol
		}
	}
	return nil
}

// define offers the nearest name, if there is one, and declarations that fit the uses.
func (r *report) define(n *bstscope.Node, nearest string) remedy {
	return func() (fixes []diag.Fix) {
		var renames []syntax.Edit
		var assigned builtin.Type
		for _, use := range r.Scope.Unresolved {
			if use.Text == n.Text {
				renames = append(renames, syntax.Edit{Span: use.NameSpan(), New: nearest})
				assigned |= r.assignedType(use)
			}
		}
		if nearest != "" {
			fixes = append(fixes, r.fix("Change to "+nearest, renames...))
		}
		name, item := r.file.Text.Slice(n.NameSpan()), r.Scope.File.IndexAt(n.Span.Start)
		if n.In == nil || scan.Identifier(name, 0) < len(name) {
			return fixes
		}
		if edit, ok := r.declare(bst.Entry, name, item); ok && assigned == 0 {
			fixes = append(fixes, r.fix("Declare the field "+name, edit))
		}
		if edit, _ := r.declare(bst.Strings, name, item); assigned != builtin.Integer {
			fixes = append(fixes, r.fix("Declare the string variable "+name, edit))
		}
		if edit, _ := r.declare(bst.Integers, name, item); assigned != builtin.String {
			fixes = append(fixes, r.fix("Declare the integer variable "+name, edit))
		}
		return fixes
	}
}

// assignedType returns the type of what is assigned to a name here, or 0 if nothing is.
func (r *report) assignedType(use *bstscope.Node) builtin.Type {
	if next := use.Neighbour(1); use.Kind != bst.Quoted || next == nil || !next.Calls(builtin.Assign) {
		return 0
	}
	if stack := r.Before(use).Values; len(stack) > 0 {
		return stack[len(stack)-1].Type &^ builtin.Absent
	}
	return builtin.Any
}

// declare adds a name to the first list of the nearest such command above an item.
// If there is none, it reports false and returns a new command.
func (r *report) declare(kind bst.Kind, name string, above int) (syntax.Edit, bool) {
	for i := above - 1; i >= 0; i-- {
		item := r.Scope.File.Item(i)
		if item.Kind != kind || item.Err != nil {
			continue
		}
		start, names := r.Scope.File.Start(i), item.Groups[0].Body
		if len(names) == 0 {
			return insertion(start+item.Groups[0].Span.Start+1, name), true
		}
		last := names[len(names)-1].Span.Shift(start)
		line := r.file.Text.Line(r.file.Text.LineAt(last.Start))
		indent := r.file.Text.Slice(syntax.Span{Start: line.Start, End: last.Start})
		if strings.TrimSpace(indent) == "" && line.End < start+item.Groups[0].Span.End {
			return insertion(line.End, r.file.LineEnd()+indent+name), true
		}
		return insertion(last.End, " "+name), true
	}
	return insertion(r.withComment(above).Start, kind.String()+" { "+name+" }"+strings.Repeat(r.file.LineEnd(), 2)), false
}

// withComment returns the span of a command with the comment lines right above it
// and a comment that follows it on its last line.
func (r *report) withComment(item int) syntax.Span {
	file, text := r.Scope.File, r.file.Text
	isComment := func(span syntax.Span) bool { return strings.HasPrefix(strings.TrimSpace(text.Slice(span)), "%") }
	span := syntax.Span{Start: file.Start(item), End: file.Start(item + 1)}
	for n := text.LineAt(span.Start) - 1; n >= 0 && isComment(text.Line(n)) && file.IndexAt(text.Line(n).Start) == item-1; n-- {
		if file.Item(item-1).Kind == bst.Trivia {
			span.Start = text.Line(n).Start
		}
	}
	if rest := (syntax.Span{Start: span.End, End: text.Line(text.LineAt(span.End)).End}); rest.Len() > 0 && isComment(rest) {
		span.End = rest.End
	}
	return span
}

// moveAbove offers to move a declaration above its early use, together with the
// later declarations that it needs in turn.
func (r *report) moveAbove(n *bstscope.Node) remedy {
	return func() []diag.Fix {
		user := r.Scope.File.IndexAt(n.Span.Start)
		moved := []int{n.Symbol.Item}
		for _, needed := range r.Scope.Reach(n.Symbol) {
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
			span := r.withComment(item)
			text.WriteString(r.file.Text.Slice(span) + strings.Repeat(r.file.LineEnd(), 2))
			span.End += scan.Spaces(r.file.Text.Slice(syntax.Span{Start: span.End, End: r.Scope.File.Start(item + 2)}), 0)
			if len(edits) > 0 {
				span.Start = max(span.Start, edits[len(edits)-1].Span.End)
			}
			edits = append(edits, syntax.Edit{Span: span})
		}
		edits = slices.Insert(edits, 0, insertion(r.withComment(user).Start, text.String()))
		return []diag.Fix{r.fix("Move the declaration of "+n.Text+" above this use", edits...)}
	}
}
