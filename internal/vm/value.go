package vm

import (
	"strconv"

	"bibls/syntax"
)

// A value is what the stack and the variables hold. It has no pointer, so the
// executor needs no write barriers and Go's collector never scans a stack.
//
//	integer   32 zero bits, then the number
//	string    a one bit, 31 bits of length, 32 bits of offset in the heap
//	others    a tag in the top three bits, and the index of a symbol or token
type value uint64

const (
	missingTag  value = 1 << 61 // an absent field, with its symbol
	functionTag value = 2 << 61 // with the token that quoted it
	// void is what popping an empty stack gives. No built-in complains about it a
	// second time, and duplicate$ and swap$ even push it.
	void        value = 3 << 61
	emptyString value = 1 << 63 // also the tag of every string
)

func intValue(n int32) value { return value(uint32(n)) }

func boolValue(b bool) value {
	if b {
		return 1
	}
	return 0
}

func stringValue(offset, length int) value { return emptyString | value(length)<<32 | value(offset) }
func missingValue(field *Symbol) value     { return missingTag | value(field.Index) }
func functionValue(quote *Token) value     { return functionTag | value(quote.Index) }

func (v value) isInt() bool      { return v>>32 == 0 }
func (v value) isString() bool   { return int64(v) < 0 }
func (v value) isMissing() bool  { return v>>61 == missingTag>>61 }
func (v value) isFunction() bool { return v>>61 == functionTag>>61 }

func (v value) int() int32  { return int32(v) }
func (v value) index() int  { return int(uint32(v)) }
func (v value) offset() int { return int(uint32(v)) }
func (v value) len() int    { return int(v << 1 >> 33) } // shifts out the tag, then the offset
func (v value) end() int    { return v.offset() + v.len() }

// prefix returns the first n bytes of a string.
func (v value) prefix(n int) value { return stringValue(v.offset(), n) }

// part returns a span of a string.
func (v value) part(span syntax.Span) value {
	if span.Len() == 0 {
		return emptyString
	}
	return stringValue(v.offset()+span.Start, span.Len())
}

// A ValueKind is the type of a [Value].
type ValueKind uint8

// The types of value.
const (
	IntegerValue ValueKind = iota
	StringValue
	MissingValue
	FunctionValue
	VoidValue // taken from an empty stack and pushed again
)

// A Value is a copy of what the stack or a variable holds.
type Value struct {
	Kind   ValueKind
	Int    int
	Text   string
	Symbol *Symbol // the absent field, or the function
}

// String returns the value as a style would write it.
func (v Value) String() string {
	switch {
	case v.Kind == IntegerValue:
		return "#" + strconv.Itoa(v.Int)
	case v.Kind == StringValue:
		return `"` + v.Text + `"`
	case v.Kind == MissingValue:
		return "missing " + v.Symbol.Name
	case v.Kind == VoidValue:
		return "nothing"
	case v.Symbol.Class == BlockClass:
		return "{…}"
	}
	return "'" + v.Symbol.Name
}

// describe names the value and its type for [Message.Text].
func (v Value) describe() string {
	switch {
	case v.Kind == IntegerValue:
		return "the integer " + strconv.Itoa(v.Int)
	case v.Kind == StringValue:
		return `the string "` + abridge(v.Text) + `"`
	case v.Kind == MissingValue:
		return "the missing field " + code(v.Symbol.Name)
	case v.Kind == VoidValue:
		return "nothing"
	case v.Symbol.Class == BlockClass:
		return "a block"
	}
	return "the quoted name " + code(v.Symbol.Name)
}

// printed returns what top$ prints for the value.
func (v Value) printed() string {
	switch v.Kind {
	case IntegerValue:
		return strconv.Itoa(v.Int)
	case StringValue:
		return v.Text
	case VoidValue:
		return "Empty literal"
	}
	return v.Symbol.label()
}

// classified returns BibTeX's sentence about the type of the value.
func (v Value) classified() string {
	switch v.Kind {
	case IntegerValue:
		return v.printed() + " is an integer literal"
	case StringValue:
		return `"` + v.Text + `" is a string literal`
	case MissingValue:
		return "`" + v.printed() + "' is a missing field"
	}
	return "`" + v.printed() + "' is a function literal"
}

// export copies a value out of the machine.
func (m *Machine) export(v value) Value {
	switch {
	case v.isInt():
		return Value{Kind: IntegerValue, Int: int(v.int())}
	case v.isString():
		return Value{Kind: StringValue, Text: string(m.bytes(v))}
	case v.isMissing():
		return Value{Kind: MissingValue, Symbol: m.program.Symbols[v.index()]}
	case v.isFunction():
		return Value{Kind: FunctionValue, Symbol: m.program.Tokens[v.index()].Symbol}
	}
	return Value{Kind: VoidValue}
}
