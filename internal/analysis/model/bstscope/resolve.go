package bstscope

import (
	"slices"
	"strings"

	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// Resolve finds every declaration and use in a style.
func Resolve(file *bst.File) *Scope {
	s := &Scope{
		File: file, Read: file.Len(), roots: make([]*Node, file.Len()),
		names: make(map[string]*Symbol, 128+file.Len()/2), macros: map[string]*Symbol{},
	}
	s.predefine()
	start := 0
	for i, item := range file.All() {
		s.declareItem(i, item, start)
		start += len(item.Text)
	}
	start = 0
	for i, item := range file.All() {
		s.resolveItem(i, item, start)
		start += len(item.Text)
	}
	s.markEntryTypes()
	return s
}

func (s *Scope) predefine() {
	for i := range builtin.Functions {
		s.declare(&Symbol{Name: builtin.Functions[i].Name, Kind: Builtin, Item: -1, Builtin: &builtin.Functions[i]})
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
	if symbol.Clash = space[symbol.Name]; symbol.Clash == nil && symbol.Name != "" {
		space[symbol.Name] = symbol
	}
}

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
		if n.Symbol = s.names[token.Text]; n.Symbol != nil {
			n.Symbol.Uses = append(n.Symbol.Uses, n)
			n.Early = n.Symbol.Item >= item
		}
		if n.Symbol == nil || n.Early {
			s.Unresolved = append(s.Unresolved, n)
		}
	default:
	}
}

// DefaultType is the function that call.type$ runs for a type the style lacks.
const DefaultType = "default.type"

// StandardTypes are the entry types of the standard styles.
var StandardTypes = strings.Fields(`article book booklet conference inbook incollection inproceedings
	manual mastersthesis misc phdthesis proceedings techreport unpublished`)

// markEntryTypes tells entry types from helpers. BibTeX takes any function above
// READ for a type, so this goes by what authors mean: a type has a standard name,
// or it has no dot in its name, prints the entry's key, and serves no function
// but as the whole of its body, or it sets options.
func (s *Scope) markEntryTypes() {
	printsKey := make([]bool, len(s.Symbols))
	writes := make([]bool, len(s.Symbols))
	for _, f := range s.Above(s.Read) {
		var cites, warns, writesHere bool
		f.Body.Walk(func(n *Node) {
			cites = cites || n.Names(builtin.Cite)
			warns = warns || n.Names(builtin.Warning) || n.Names(builtin.Top)
			writesHere = writesHere || n.Names(builtin.Write)
			if n.Symbol != nil {
				printsKey[f.Index] = printsKey[f.Index] || printsKey[n.Symbol.Index]
				writes[f.Index] = writes[f.Index] || writes[n.Symbol.Index] || n.Names(builtin.Write)
			}
		})
		printsKey[f.Index] = printsKey[f.Index] || cites && (writesHere || !warns)
		if f.Kind != Function || f.Clash != nil || f.Name == "" || strings.Contains(f.Name, ".") {
			continue
		}
		isHelper := slices.ContainsFunc(f.Uses, func(use *Node) bool { return use.In == nil || len(use.In.Body.Body) > 1 })
		f.EntryType = slices.Contains(StandardTypes, f.Name) || printsKey[f.Index] && writes[f.Index] && !isHelper || setsOptions(f)
	}
}

// setsOptions reports whether a function is an entry type like IEEEtran's control
// entry: nothing calls it, and it sets several global variables from several fields
// that no other function reads.
func setsOptions(f *Symbol) bool {
	if len(f.Uses) > 0 {
		return false
	}
	fields, globals := map[*Symbol]bool{}, map[*Symbol]bool{}
	f.Body.Walk(func(n *Node) {
		switch symbol, next := n.Symbol, n.Neighbour(1); {
		case symbol == nil:
		case symbol.Kind == Field && symbol.Uses[0].In == f && symbol.Uses[len(symbol.Uses)-1].In == f:
			fields[symbol] = true
		case n.Kind == bst.Quoted && symbol.Kind.IsVariable() && !symbol.Kind.PerEntry() && next != nil && next.Calls(builtin.Assign):
			globals[symbol] = true
		}
	})
	return len(fields) > 2 && len(globals) > 2
}
