package vm

import (
	"strconv"
	"strings"

	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
	"bibls/internal/vm/engine"
	"bibls/syntax"
)

// A Program is a compiled style. It never changes, so any number of runs may
// share it. Callers must not change what it exposes.
type Program struct {
	Name   string // for messages, such as "plain.bst"
	Text   string
	Engine engine.Engine
	// Symbols holds the predefined names, then the style's names and blocks in
	// the order of their definition.
	Symbols []*Symbol
	// Tokens holds the tokens of all bodies and the arguments of Commands.
	Tokens   []*Token
	Commands []Command
	Macros   map[string]string

	model    *bibtext.Model
	names    map[string]*Symbol
	slots    []value // initial values of the global variables and the constants
	literals []byte  // the start of every heap
	// row is a blank entry, with a slot for each field and entry variable.
	row          []value
	fields       []*Symbol
	entryStrings []int // slots in row
	code         []instruction
	sites        []site    // parallel to code
	fused        []fusedOp // parallel to code
}

// The slots that every row begins with.
const (
	keySlot = iota
	typeSlot
	crossrefSlot
	sortKeySlot
)

// The global slots that every program begins with.
const (
	scratchSlot = iota // takes results that nothing reads
	entryMaxSlot
	globalMaxSlot
)

// Lookup returns the symbol with the given lower-case name, or nil.
func (p *Program) Lookup(name string) *Symbol { return p.names[name] }

// Names returns the names of one class, in the order of their definition.
func (p *Program) Names(class Class) []string {
	var names []string
	for _, symbol := range p.Symbols {
		if symbol.Class == class {
			names = append(names, symbol.Name)
		}
	}
	return names
}

// Faults returns what BibTeX reports while it loads the style.
func (p *Program) Faults() []Message {
	var faults []Message
	for _, command := range p.Commands {
		if command.Kind == LoadFault {
			faults = append(faults, *command.Fault)
		}
	}
	return faults
}

// A Class is what a name stands for.
type Class uint8

// The classes of symbol.
const (
	BuiltinClass Class = iota
	FunctionClass
	BlockClass // an unnamed function in braces
	FieldClass
	EntryIntegerClass
	EntryStringClass
	GlobalIntegerClass
	GlobalStringClass
)

// String returns BibTeX's name for the class.
func (c Class) String() string {
	return [...]string{
		"built-in", "wizard-defined", "wizard-defined", "field", "integer-entry-variable",
		"string-entry-variable", "integer-global-variable", "string-global-variable",
	}[c]
}

// A Symbol is a function, a field or a variable.
type Symbol struct {
	Name  string // in lower case; empty for a block
	Class Class
	// Span is the name in its definition or a block with its braces. It is zero
	// for what is predefined.
	Span    syntax.Span
	Builtin builtin.ID // for BuiltinClass
	Body    []*Token   // for FunctionClass and BlockClass
	Index   int        // in Program.Symbols

	slot       int   // in the row or the slots; for a block, its number
	start, end int32 // of the body's code; end is zero if it has none
}

// label returns the name that BibTeX prints for the symbol.
func (s *Symbol) label() string {
	if s.Class == BlockClass {
		return "'" + strconv.Itoa(s.slot)
	}
	return s.Name
}

func (s *Symbol) is(id builtin.ID) bool { return s.Class == BuiltinClass && s.Builtin == id }

// A TokenKind tells what running a token does.
type TokenKind uint8

// The kinds of token.
const (
	NameToken    TokenKind = iota // calls a function, or pushes a field or variable
	QuoteToken                    // pushes the symbol itself
	BlockToken                    // pushes the block
	LiteralToken                  // pushes an integer or a string
)

// A Token is one word of a body, or a whole block.
type Token struct {
	Kind   TokenKind
	Span   syntax.Span
	Symbol *Symbol // nil for a literal
	// Function names the function that the token stands in, or in upper case the
	// command whose argument it is.
	Function string
	Index    int // in Program.Tokens
	// Fragment is set if Span refers to code given to [Machine.Eval].
	Fragment bool

	slot int // holds a literal's value
}

func (t *Token) calls(id builtin.ID) bool { return t.Kind == NameToken && t.Symbol.is(id) }

// quotes reports whether the token pushes a function instead of running it.
func (t *Token) quotes() bool { return t.Kind == QuoteToken || t.Kind == BlockToken }

// A CommandKind tells the commands apart that act when the style runs.
type CommandKind uint8

// The kinds of command. Declarations leave none.
const (
	Read CommandKind = iota
	Execute
	Iterate
	Reverse
	Sort
	LoadFault // reports a fault in the style's text
)

func (k CommandKind) String() string {
	return [...]string{"READ", "EXECUTE", "ITERATE", "REVERSE", "SORT", "fault"}[k]
}

// A Command is a step of the style's main program.
type Command struct {
	Kind     CommandKind
	Span     syntax.Span
	Argument *Token   // for Execute, Iterate and Reverse
	Fault    *Message // for LoadFault

	line    int // the line that BibTeX has read up to when it runs the command
	defined int // how many symbols exist by then
}

// function returns the function with the given name, if it is defined before the command.
func (p *Program) function(name string, at *Command) *Symbol {
	if symbol := p.names[name]; symbol != nil && symbol.Class == FunctionClass && symbol.Index < at.defined {
		return symbol
	}
	return nil
}

// line returns the line of an offset in the style, as an editor counts it.
func (p *Program) line(offset int) int {
	text := p.Text[:offset]
	return 1 + strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}
