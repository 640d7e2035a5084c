// Package builtin is the one table of what the .bst language predefines: its
// built-in functions, its commands, and its variables and field. The
// interpreter, the type checker, the editor and the reference pages all read it.
//
// A stack effect is written ( in -- out ), with the top of the stack on the
// right of each half: substring$ is ( text start length -- part ), so a style
// pushes the text first and the length last.
package builtin

import (
	"slices"
	"strings"

	"bibls/internal/vm/engine"
)

// An ID identifies a built-in function, and is its index in [Functions].
type ID uint8

// The built-in functions: operators first, then by name.
const (
	Greater    ID = iota // >
	Less                 // <
	Equal                // =
	Add                  // +
	Subtract             // -
	Concat               // *
	Assign               // :=
	AddPeriod            // add.period$
	CallType             // call.type$
	ChangeCase           // change.case$
	ChrToInt             // chr.to.int$
	Cite                 // cite$
	Duplicate            // duplicate$
	Empty                // empty$
	FormatName           // format.name$
	If                   // if$
	IntToChr             // int.to.chr$
	IntToStr             // int.to.str$
	Missing              // missing$
	Newline              // newline$
	NumNames             // num.names$
	Pop                  // pop$
	Preamble             // preamble$
	Purify               // purify$
	Quote                // quote$
	Skip                 // skip$
	Stack                // stack$
	Substring            // substring$
	Swap                 // swap$
	TextLength           // text.length$
	TextPrefix           // text.prefix$
	Top                  // top$
	EntryType            // type$
	Warning              // warning$
	While                // while$
	Width                // width$
	Write                // write$

	IsKanjiStr // is.kanji.str$, which BibTeX itself lacks

	// Count is the number of built-in functions.
	Count = int(iota)
)

// String returns the name that a style calls the function by.
func (id ID) String() string { return Functions[id].Name }

// A Type is a set of the kinds of value that the stack can hold.
type Type uint8

// The four kinds of value, and the sets of them that built-ins accept.
const (
	Integer Type = 1 << iota
	String
	Absent // what a field pushes when the entry lacks it
	Quoted // a block in braces, or a quoted name of a function or variable

	Field = String | Absent
	Any   = Integer | Field | Quoted
)

// String names the type as stack effects do.
func (t Type) String() string {
	if t == Any {
		return "any"
	}
	var names []string
	for _, kind := range []struct {
		set  Type
		name string
	}{{Integer, "int"}, {Field, "field"}, {String, "string"}, {Absent, "missing"}, {Quoted, "function"}} {
		if t&kind.set == kind.set {
			names = append(names, kind.name)
			t &^= kind.set
		}
	}
	return strings.Join(names, "|")
}

// An Operand is a value that a built-in pops or pushes. An output with the name
// of an input is that very value, which makes swap$ and duplicate$ polymorphic.
type Operand struct {
	Name string
	Type Type
}

// String returns "name:type", or the name alone if any value will do.
func (o Operand) String() string {
	if o.Type == Any {
		return o.Name
	}
	return o.Name + ":" + o.Type.String()
}

// A Function describes a built-in function.
type Function struct {
	ID   ID
	Name string
	// In and Out list the operands from the deepest to the top of the stack.
	In, Out []Operand
	// NeedsEntry is set if the function fails outside ITERATE and REVERSE.
	NeedsEntry bool
	// Open is set if In and Out are not the whole effect: the function runs
	// other code or, in the case of stack$, pops all there is.
	Open bool
	// Engines lists the engines that have the function, or is nil if all do.
	Engines []engine.Kind
}

// ExistsIn reports whether an engine has the function.
func (f *Function) ExistsIn(kind engine.Kind) bool {
	return f.Engines == nil || slices.Contains(f.Engines, kind)
}

// Lookup returns the built-in function of any engine with the given lower-case name, or nil.
func Lookup(name string) *Function { return functionsByName[name] }

var functionsByName = func() map[string]*Function {
	byName := make(map[string]*Function, Count)
	for i := range Functions {
		byName[Functions[i].Name] = &Functions[i]
	}
	return byName
}()

// Effect returns the function's stack effect, such as "( a b -- b a )".
func (f *Function) Effect() string {
	words := []string{"("}
	for _, in := range f.In {
		words = append(words, in.String())
	}
	words = append(words, "--")
	for _, out := range f.Out {
		words = append(words, out.String())
	}
	return strings.Join(append(words, ")"), " ")
}
