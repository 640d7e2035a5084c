package bstscope

import (
	"bibls/internal/vm/builtin"
	"bibls/internal/vm/engine"
	"bibls/syntax/bst"
)

// Resolve finds every declaration and use in a style, with the built-ins of one engine.
func Resolve(file *bst.File, program engine.Kind) *Scope {
	// The size of names is a guess: the built-ins, and a name for every other item.
	s := &Scope{
		File: file, Read: file.Len(), roots: make([]*Node, file.Len()),
		names: make(map[string]*Symbol, 128+file.Len()/2), macros: map[string]*Symbol{},
	}
	s.predefine(program)
	start := 0
	for i, item := range file.All() {
		s.declareItem(i, item, start)
		start += len(item.Text)
	}
	// Uses come second, so that one above its declaration finds it.
	start = 0
	for i, item := range file.All() {
		s.resolveItem(i, item, start)
		start += len(item.Text)
	}
	s.markEntryTypes()
	return s
}

func (s *Scope) predefine(program engine.Kind) {
	for i := range builtin.Functions {
		if f := &builtin.Functions[i]; f.ExistsIn(program) {
			s.declare(&Symbol{Name: f.Name, Kind: Builtin, Item: -1, Builtin: f})
		}
	}
	for _, v := range builtin.Variables {
		for kind := Field; kind <= GlobalString; kind++ {
			if kind.Type() == v.Type && kind.PerEntry() == v.PerEntry {
				s.declare(&Symbol{Name: v.Name, Kind: kind, Item: -1})
			}
		}
	}
	s.predefined = len(s.Symbols)
}

func (s *Scope) declare(symbol *Symbol) {
	symbol.Index = len(s.Symbols)
	s.Symbols = append(s.Symbols, symbol)
	space := s.names
	if symbol.Kind == Macro {
		space = s.macros
	}
	symbol.Clash = space[symbol.Name]
	if symbol.Clash == nil && symbol.Name != "" {
		space[symbol.Name] = symbol
	}
}

// declareItem adds the symbols of item i, which starts at the given offset.
func (s *Scope) declareItem(i int, item *bst.Item, start int) {
	declare := func(name *bst.Token, kind Kind) {
		s.declare(&Symbol{Name: name.Text, Kind: kind, Item: i, Span: name.Span.Shift(start)})
	}
	lists := func(kinds ...Kind) {
		for g, group := range item.Groups {
			for n := range group.Body {
				if group.Body[n].Kind == bst.Name {
					declare(&group.Body[n], kinds[g])
				}
			}
		}
	}
	switch name := item.Name(); {
	case item.Kind == bst.Entry:
		lists(Field, EntryInteger, EntryString)
	case item.Kind == bst.Integers:
		lists(GlobalInteger)
	case item.Kind == bst.Strings:
		lists(GlobalString)
	case item.Kind == bst.Read:
		s.Read = min(s.Read, i)
	case item.Kind == bst.Macro && name != nil:
		declare(name, Macro)
	case item.Kind == bst.Function && name != nil:
		declare(name, Function)
	case item.Kind == bst.Function:
		declare(&bst.Token{Span: item.Keyword}, Function)
	}
}

// resolveItem makes the nodes of item i, which starts at the given offset.
func (s *Scope) resolveItem(i int, item *bst.Item, start int) {
	switch {
	case item.Body() != nil:
		function := s.DeclaredIn(i)[0]
		function.Body = &Node{}
		s.resolve(function.Body, item.Body(), function, i, start)
		s.roots[i] = function.Body
	case item.Name() != nil && item.Kind != bst.Macro && item.Kind != bst.Function:
		s.roots[i] = &Node{}
		s.resolve(s.roots[i], item.Name(), nil, i, start)
		s.Runs = append(s.Runs, Run{Command: item.Kind, Item: i, Target: s.roots[i]})
	}
}

func (s *Scope) resolve(n *Node, token *bst.Token, in *Symbol, item, start int) {
	*n = Node{Kind: token.Kind, Unclosed: token.Unclosed, Span: token.Span.Shift(start), Text: token.Text, In: in}
	switch token.Kind {
	case bst.Block:
		n.Body = make([]Node, len(token.Body))
		for i := range n.Body {
			s.resolve(&n.Body[i], &token.Body[i], in, item, start)
			n.Body[i].block, n.Body[i].index = n, i
		}
	case bst.Name, bst.Quoted:
		n.Symbol = s.names[token.Text]
		if n.Symbol != nil {
			n.Symbol.Uses = append(n.Symbol.Uses, n)
			n.Early = n.Symbol.Item >= item
		}
		if n.Symbol == nil || n.Early {
			s.Unresolved = append(s.Unresolved, n)
		}
	default:
	}
}
