// Package bstscope resolves the names of a style.
//
// BibTeX has one name space for built-ins, fields, variables and functions, and
// another for macros. It reads the style once, so a name is known only below its
// declaration, and a function does not know itself. A use that comes too early is
// still tied to its symbol, so that navigation works and no further
// errors follow from it, but it is marked. All spans are offsets in the file.
package bstscope

import (
	"slices"
	"sort"

	"bibls/internal/syntax/scan"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// A Kind tells what a name stands for.
type Kind uint8

// The kinds of symbol.
const (
	Builtin Kind = iota
	Function
	Field
	EntryInteger
	EntryString
	GlobalInteger
	GlobalString
	Macro
)

func (k Kind) String() string {
	return [...]string{
		"built-in function", "function", "field", "integer entry variable", "string entry variable",
		"integer variable", "string variable", "macro",
	}[k]
}

// Type returns what naming a field or variable pushes, and 0 for other kinds.
func (k Kind) Type() builtin.Type {
	switch k {
	case Field:
		return builtin.Field
	case EntryInteger, GlobalInteger:
		return builtin.Integer
	case EntryString, GlobalString:
		return builtin.String
	default:
		return 0
	}
}

// IsVariable reports whether := can assign to the kind.
func (k Kind) IsVariable() bool { return EntryInteger <= k && k <= GlobalString }

// PerEntry reports whether each entry has a value of its own.
func (k Kind) PerEntry() bool { return Field <= k && k <= EntryString }

// A Symbol is one declaration, or a name that BibTeX predefines.
type Symbol struct {
	Name  string // in lower case; empty for a function whose name is not typed yet
	Kind  Kind
	Index int         // in Scope.Symbols
	Item  int         // the declaring item, or -1 if predefined
	Span  syntax.Span // the name in the declaration
	// Builtin is set for the kind Builtin.
	Builtin *builtin.Function
	// Body is the block of a function. It is nil if that is not typed yet.
	Body *Node
	// Uses are the nodes that name the symbol, in the order of the text.
	Uses []*Node
	// Clash is the earlier symbol of the same name, for which BibTeX refuses this one.
	Clash *Symbol
	// EntryType is set for a function that is meant to be reached by call.type$.
	// It is not set for default.type.
	EntryType bool
}

// Predefined reports whether BibTeX declares the symbol, not the style.
func (s *Symbol) Predefined() bool { return s.Item < 0 }

// IsCalledByType reports whether call.type$ is meant to run the function.
func (s *Symbol) IsCalledByType() bool { return s.EntryType || s.Name == DefaultType }

// IsRoot reports whether BibTeX itself starts the function: for an entry's type, or by a command.
func (s *Symbol) IsRoot() bool {
	return s.IsCalledByType() || slices.ContainsFunc(s.Uses, func(use *Node) bool { return use.In == nil })
}

// A Node is a token in a function's body, or the name in an EXECUTE, ITERATE or
// REVERSE command.
type Node struct {
	Kind bst.TokenKind
	// Early is set if Symbol is declared further down or is the function In itself.
	Early bool
	// Unclosed is set for a block that lacks its closing brace.
	Unclosed bool
	Span     syntax.Span
	Text     string
	// Symbol is what a plain or quoted name stands for, and nil if it is undefined.
	Symbol *Symbol
	// In is the function that holds the node, and nil in a command.
	In   *Symbol
	Body []Node // of a block

	block *Node // that holds the node
	index int   // in it
}

// Neighbour returns the node that stands some places after n in its block, or
// before it for a negative distance. It returns nil if there is none.
func (n *Node) Neighbour(distance int) *Node {
	if i := n.index + distance; n.block != nil && 0 <= i && i < len(n.block.Body) {
		return &n.block.Body[i]
	}
	return nil
}

// NameSpan returns the span without the quote of a quoted name.
func (n *Node) NameSpan() syntax.Span {
	if n.Kind == bst.Quoted {
		return syntax.Span{Start: n.Span.Start + 1, End: n.Span.End}
	}
	return n.Span
}

// IsCode reports whether the node pushes a function literal.
func (n *Node) IsCode() bool { return n.Kind == bst.Block || n.Kind == bst.Quoted }

// IsAssigned reports whether the node is a quoted name with := straight after it.
func (n *Node) IsAssigned() bool {
	next := n.Neighbour(1)
	return n.Kind == bst.Quoted && next != nil && next.Calls(builtin.Assign)
}

// Calls reports whether the node is the unquoted name of a built-in.
func (n *Node) Calls(id builtin.ID) bool { return n.Kind == bst.Name && n.Names(id) }

// Names reports whether the node is the plain or quoted name of a built-in.
func (n *Node) Names(id builtin.ID) bool { return n.Builtin() != nil && n.Builtin().ID == id }

// IsControl reports whether the node is the plain or quoted name of if$ or while$.
func (n *Node) IsControl() bool { return n.Names(builtin.If) || n.Names(builtin.While) }

// Builtin returns the built-in that the node names, or nil.
func (n *Node) Builtin() *builtin.Function {
	if n.Symbol == nil {
		return nil
	}
	return n.Symbol.Builtin
}

// Walk calls visit for the nodes inside a block at every depth, in the order of
// the text. The block may be nil.
func (n *Node) Walk(visit func(*Node)) {
	if n == nil {
		return
	}
	for i := range n.Body {
		visit(&n.Body[i])
		n.Body[i].Walk(visit)
	}
}

// A Run is an EXECUTE, ITERATE or REVERSE command.
type Run struct {
	Command bst.Kind
	Item    int
	Target  *Node
}

// A Scope holds the symbols of one version of a style. It is immutable.
type Scope struct {
	File *bst.File
	// Symbols lists the predefined symbols, then the others in the order of the text.
	Symbols []*Symbol
	Runs    []Run
	// Unresolved lists the uses that BibTeX refuses: undefined or early ones.
	Unresolved []*Node
	// Read is the item of the first READ, or File.Len() if there is none.
	Read int

	names, macros map[string]*Symbol
	roots         []*Node // by item: a function's body or a command's target
	predefined    int     // how many of Symbols
}

// Lookup returns the symbol that a name stands for in code, or nil.
func (s *Scope) Lookup(name string) *Symbol { return s.names[scan.Lower(name)] }

// LookupMacro returns the macro of a name, or nil.
func (s *Scope) LookupMacro(name string) *Symbol { return s.macros[scan.Lower(name)] }

// Declared returns the symbols that the style declares, in the order of the text.
func (s *Scope) Declared() []*Symbol { return s.Symbols[s.predefined:] }

// DeclaredIn returns the symbols that one item declares.
func (s *Scope) DeclaredIn(item int) []*Symbol {
	return s.Symbols[len(s.Above(item)):len(s.Above(item+1))]
}

// Above returns the symbols that are known where an item starts.
func (s *Scope) Above(item int) []*Symbol {
	item = max(item, 0) // the predefined symbols are known everywhere
	return s.Symbols[:sort.Search(len(s.Symbols), func(i int) bool { return s.Symbols[i].Item >= item })]
}

// FunctionAt returns the function whose command holds offset or ends there, or nil.
func (s *Scope) FunctionAt(offset int) *Symbol {
	for _, at := range []int{offset, offset - 1} {
		if declared := s.DeclaredIn(s.File.IndexAt(at)); len(declared) == 1 && declared[0].Kind == Function {
			return declared[0]
		}
	}
	return nil
}

// NodeAt returns the innermost node that a cursor at offset touches, or nil. In
// the white space of a body that is the enclosing block.
func (s *Scope) NodeAt(offset int) *Node {
	if len(s.roots) == 0 {
		return nil
	}
	node := s.roots[s.File.IndexAt(offset)]
	if node == nil || !node.Span.Touches(offset) {
		return nil
	}
	for {
		i := sort.Search(len(node.Body), func(i int) bool { return node.Body[i].Span.Start > offset }) - 1
		if i < 0 || !node.Body[i].Span.Touches(offset) {
			return node
		}
		node = &node.Body[i]
	}
}

// SymbolAt returns the symbol that is declared or used at offset, and the span of
// its name there. The symbol is nil if there is none.
func (s *Scope) SymbolAt(offset int) (*Symbol, syntax.Span) {
	if node := s.NodeAt(offset); node != nil {
		return node.Symbol, node.NameSpan()
	}
	for _, symbol := range s.DeclaredIn(s.File.IndexAt(offset)) {
		if symbol.Name != "" && symbol.Span.Touches(offset) {
			return symbol, symbol.Span
		}
	}
	return nil, syntax.Span{}
}

// Reach returns the symbols that a function names, itself or through the
// functions it names, in the order in which they are first met.
func (s *Scope) Reach(function *Symbol) []*Symbol {
	seen := make([]bool, len(s.Symbols))
	seen[function.Index] = true
	reached := []*Symbol{function}
	for i := 0; i < len(reached); i++ {
		reached[i].Body.Walk(func(n *Node) {
			if n.Symbol != nil && !seen[n.Symbol.Index] {
				seen[n.Symbol.Index] = true
				reached = append(reached, n.Symbol)
			}
		})
	}
	return reached[1:]
}
