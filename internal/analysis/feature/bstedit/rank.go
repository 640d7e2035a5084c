package bstedit

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// A rank says how well a name fits the stack at the cursor. The best is first.
type rank int

const (
	fitsSeveral rank = iota // takes two or more of the values, each of the right type
	fitsTop                 // takes the top value, which has the right type
	neutral                 // takes nothing, or anything
	mayFail                 // takes more than is there, or a field that may be missing
	wrongType               // takes a value of another type
)

// A candidate is a completion with what it is sorted by: its rank, and then how
// often the style uses the name.
type candidate struct {
	item ide.Completion
	rank rank
	uses int
}

func ranked(candidates []candidate) []ide.Completion {
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.rank, b.rank), b.uses-a.uses) })
	items := make([]ide.Completion, len(candidates))
	for i, c := range candidates {
		items[i] = c.item
	}
	return items
}

// candidates returns the names that are known at an item.
func (s *style) candidates(item int, rankOf func(*bstscope.Symbol) rank) []candidate {
	var all []candidate
	for _, symbol := range s.Above(item) {
		if symbol.Kind != bstscope.Macro && symbol.Clash == nil && symbol.Name != "" {
			completion := ide.Completion{Label: s.spelling(symbol), Kind: kindOf(symbol), Detail: s.detail(symbol), Doc: s.summary(symbol)}
			all = append(all, candidate{completion, rankOf(symbol), len(symbol.Uses)})
		}
	}
	return all
}

// inBody proposes names and templates in a function's body.
func (s *style) inBody(item int, word syntax.Span) []ide.Completion {
	node := s.NodeAt(s.cursor)
	inNode := node != nil && node.Span.Start < s.cursor
	if inNode && (node.Kind == bst.String || node.Kind == bst.Integer || node.Kind == bst.Invalid) {
		return nil
	}
	stack, _ := s.inferred.StackAt(s.cursor)
	switch before := s.text.Slice(syntax.Span{Start: word.Start - 1, End: word.Start}); {
	case before == "{" && word.Len() == 0:
		return nil // typing a brace asks for completions, but the next Enter would accept one by mistake
	case before == "'":
		return ranked(s.candidates(item, func(symbol *bstscope.Symbol) rank { return rankQuoted(symbol, stack) }))
	}
	all := s.candidates(item, func(symbol *bstscope.Symbol) rank { return fit(s.inputs(symbol, stack), stack) })
	for _, t := range templates {
		t.item.Kind = ide.KindSnippet
		t.item.Filter = t.of.String()
		t.item.Doc = s.summary(s.builtin(t.of))
		all = append(all, candidate{t.item, fit(t.takes, stack), len(s.builtin(t.of).Uses)})
	}
	return ranked(all)
}

// templates write a built-in together with the operands that are usually literals.
var templates = []struct {
	of    builtin.ID
	takes []builtin.Type // the operands that must be on the stack already
	item  ide.Completion
}{
	{builtin.If, []builtin.Type{builtin.Integer}, ide.Completion{
		Label: "if$ with branches", Detail: "{ then } { else } if$", Text: "{ } { } if$",
		Snippet: "{ $1 }\n{ $2 }\nif\\$",
	}},
	{builtin.While, nil, ide.Completion{
		Label: "while$ with blocks", Detail: "{ test } { body } while$", Text: "{ } { } while$",
		Snippet: "{ $1 }\n{ $2 }\nwhile\\$",
	}},
	{builtin.FormatName, []builtin.Type{builtin.String, builtin.Integer}, ide.Completion{
		Label: "format.name$ with a format", Detail: `"{ff~}{vv~}{ll}{, jj}" format.name$`, Text: `"{ff~}{vv~}{ll}{, jj}" format.name$`,
		Snippet: `"${1:` + ide.EscapeSnippet("{ff~}{vv~}{ll}{, jj}") + `}" format.name\$`,
	}},
}

// inputs returns the types that naming a symbol pops, from the deepest to the top.
func (s *style) inputs(symbol *bstscope.Symbol, stack infer.Stack) []builtin.Type {
	var types []builtin.Type
	switch top := topOf(stack); {
	case symbol == s.builtin(builtin.Equal) && (top == builtin.Integer || top == builtin.String):
		return []builtin.Type{top, top}
	case symbol.Builtin != nil:
		for _, operand := range symbol.Builtin.In {
			types = append(types, operand.Type)
		}
	case symbol.Body != nil:
		for _, value := range s.inferred.Effect(symbol).In {
			types = append(types, value.Type)
		}
	}
	return types
}

// fit ranks a function with these inputs against the stack. A type is a set of bits.
func fit(inputs []builtin.Type, stack infer.Stack) rank {
	unsure := len(inputs) > len(stack.Values) && !stack.Open
	matched := 0
	for depth := 1; depth <= min(len(inputs), len(stack.Values)); depth++ {
		want, have := inputs[len(inputs)-depth], stack.Values[len(stack.Values)-depth].Type
		switch {
		case have&want == 0:
			return wrongType
		case have == builtin.Any || want == builtin.Any:
		case have&^want != 0:
			unsure = true
		default:
			matched++
		}
	}
	switch {
	case unsure:
		return mayFail
	case matched == 0:
		return neutral
	case matched == 1:
		return fitsTop
	}
	return fitsSeveral
}

func topOf(stack infer.Stack) builtin.Type {
	if len(stack.Values) == 0 {
		return builtin.Any
	}
	return stack.Values[len(stack.Values)-1].Type
}

// rankQuoted ranks a name after a quote. First come the variables that can hold the top
// of the stack, or 'skip$ if the top is a branch of an if$.
func rankQuoted(symbol *bstscope.Symbol, stack infer.Stack) rank {
	top := topOf(stack)
	holdsTop := symbol.Kind.IsVariable() && symbol.Kind.Type()&top != 0
	switch {
	case holdsTop && symbol.Predefined():
		return neutral
	case holdsTop:
		return fitsTop
	case symbol.Kind.Type() != 0:
		return mayFail
	case top == builtin.Quoted && symbol.Name == builtin.Skip.String():
		return fitsTop
	}
	return neutral
}

// runnable proposes functions for an EXECUTE, ITERATE or REVERSE: first those
// that nothing uses yet, and last those that do not start and end on an empty stack.
func (s *style) runnable(item int) []ide.Completion {
	hasEntry := s.File.Item(item).Kind != bst.Execute
	rankOf := func(symbol *bstscope.Symbol) rank {
		switch {
		case symbol == s.builtin(builtin.CallType) && hasEntry:
			return fitsTop
		case symbol.Body == nil:
			return wrongType
		}
		effect := s.inferred.Effect(symbol)
		lacksEntry := !hasEntry && s.inferred.Balance(symbol).Entry.At != nil
		switch {
		case len(effect.In)+len(effect.Out) > 0 || lacksEntry:
			return mayFail
		case len(symbol.Uses) == 0 && !formatsEntries(symbol):
			return fitsTop
		}
		return neutral
	}
	return ranked(slices.DeleteFunc(s.candidates(item, rankOf), func(c candidate) bool { return c.rank == wrongType }))
}
