package bstcheck

import (
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/syntax"
	"bibls/syntax/bst"
)

var maybeMissing = &rule{
	Rule: diag.Rule{
		Code: "maybe-missing", Severity: diag.Warning,
		Summary: "A field that an entry can lack is used as a string.",
		Doc: "An absent field is not an empty string: only `empty$`, `missing$` and the built-ins that move values " +
			"accept it. Test the field first, or replace it with `duplicate$ empty$ { pop$ \"\" } 'skip$ if$`.",
		Example: example(`title write$ newline$`),
	},
	check:  checkMissing,
	blame:  blameMissing,
	reword: keepMessage,
	merge:  mergeMissing,
}

func checkMissing(s *style) (found []*finding) {
	seen := map[*bstscope.Node]bool{}
	for _, u := range s.Untested {
		if !seen[u.At] {
			seen[u.At] = true
			f := s.untestedField(u.At, u.Use, u.Field.Name)
			f.untested = u
			f.hidden = !u.ExampleFails
			found = append(found, f)
		}
	}
	return found
}

// untestedField returns the finding for a field that at pushes and use takes for a string.
func (s *style) untestedField(at, use *bstscope.Node, field string) *finding {
	subject := code(field)
	if at.Text != field {
		subject += ", which " + code(at.Text) + " leaves,"
	}
	f := findingAt(at, "%s reaches %s untested, and a missing field is not a string; test it with `empty$` first", subject, code(use.Text))
	if use != at {
		s.relate(f, use.Span, "needs a string")
	}
	f.Detail = s.guard(at, field)
	f.group = field + " in " + at.In.Name
	if before := at.Neighbour(-1); before != nil && before.Kind == bst.String && strings.ContainsFunc(before.Text, unicode.IsLetter) {
		f.group = field + " after " + before.Text // a line that has been copied into many functions
	}
	return f.possible()
}

// blameMissing blames a missing field on the finding that predicted its way to the
// failing token. A field that got there in another way may be the effect of a stack fault.
func blameMissing(_ *style, own map[*bstscope.Node]*finding, failure *witness.Failure) *finding {
	origin := failure.FieldOrigin()
	if origin == nil {
		return nil
	}
	if f := own[origin]; f != nil {
		return f
	}
	for _, e := range slices.Backward(failure.Trace) {
		if f := own[e.Node]; f != nil && f.untested.Field == origin.Symbol && isInChain(failure.Fault, f.untested.Use.Span) {
			return f
		}
	}
	return nil
}

// mergeMissing shows two like uses of a field as one finding, whose fix guards both.
func mergeMissing(s *style, shown, other *finding) {
	s.relate(shown, other.Span, "untested here too")
	first, hasFirst := shown.Detail.(fixFunc)
	second, hasSecond := other.Detail.(fixFunc)
	if !hasFirst || !hasSecond { // a warning from an earlier version may have no fix
		return
	}
	shown.Detail = fixFunc(func() []diag.Fix {
		fixes := first()
		change := &fixes[0].Changes[0]
		change.Edits = append(change.Edits, second()[0].Changes[0].Edits...)
		slices.SortFunc(change.Edits, func(x, y syntax.Edit) int { return x.Span.Start - y.Span.Start })
		change.Edits = slices.Compact(change.Edits)
		return fixes
	})
}

// guard offers to put an empty string in place of a missing field.
func (s *style) guard(at *bstscope.Node, field string) fixFunc {
	return func() []diag.Fix {
		test := `duplicate$ empty$ { pop$ "" } 'skip$ if$`
		if helper := s.guardHelper(at.In); helper != nil {
			test = helper.Name
		}
		text := s.file.Text.Slice(at.NameSpan()) + " " + test
		if at.Kind == bst.Quoted {
			text = "{ " + text + " }"
		}
		return []diag.Fix{s.fix("Guard "+field+`: use "" when it is missing`, syntax.Edit{Span: at.Span, New: text})}
	}
}

// guardHelper returns a function above user that turns a missing field into an
// empty string and does nothing else, or nil.
func (s *style) guardHelper(user *bstscope.Symbol) *bstscope.Symbol {
	for _, symbol := range s.Scope.Above(user.Item) {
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
