package infer

import (
	"math/bits"
	"slices"
	"strconv"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// Each input, then each field, has two atoms: it is missing, and its test holds.
const firstField logic.Atom = 2 * maxInputs

// A value stands for all that one slot of the stack could hold. It is immutable.
type value struct {
	types  builtin.Type // what it is when it is no input; Any if unknown
	mixed  bool         // it has other origins too
	flag   bool         // it is 0 or 1
	inputs uint16       // a bit for each input that it may be
	number

	missing  logic.Formula  // when it is a missing field
	test     logic.Formula  // when it is empty or, for an integer, positive
	literal  *bstscope.Node // the literal that it always is
	origin   *bstscope.Node // what pushed it in this function
	producer *bstscope.Node // what pushed it first, in any function
	fields   []fieldUse     // the fields whose absence it may carry
	same     *value         // the value that it is a copy of
}

// identity is the same for values that are equal at run time.
func (v *value) identity() *value {
	if v.same != nil {
		return v.same
	}
	return v
}

// A number is what is known of the size of an integer.
type number struct {
	bounded bool // it is least or more
	exact   bool // it is least
	least   int32
}

// A fieldUse is a field with the token that pushed it in the function at hand.
type fieldUse struct {
	field *bstscope.Symbol
	at    *bstscope.Node
}

func (v *value) mayBeInput(index int) bool { return v.inputs&(1<<index) != 0 }

// input returns the input that v always is.
func (v *value) input() (index int, ok bool) {
	return bits.TrailingZeros16(v.inputs), v.types == 0 && bits.OnesCount16(v.inputs) == 1
}

// code returns the function literal that v always is, or nil.
func (v *value) code() *bstscope.Node {
	if v.types == builtin.Quoted {
		return v.literal
	}
	return nil
}

func truth(b bool) logic.Formula {
	if b {
		return logic.True
	}
	return logic.False
}

// alloc returns a copy of v on the heap. Values are many and small, so they are
// allocated in batches.
func (f *frame) alloc(v value) *value {
	if len(f.pool) == 0 {
		f.pool = make([]value, 32)
	}
	kept := &f.pool[0]
	f.pool = f.pool[1:]
	*kept = v
	return kept
}

// newAtom returns a formula about which nothing is known.
func (f *frame) newAtom() logic.Formula {
	f.nextAtom++
	return f.logic.Atom(f.nextAtom - 1)
}

// fresh returns a value of which only the type is known.
func (f *frame) fresh(types builtin.Type, at *bstscope.Node) *value {
	return f.alloc(value{types: types, test: f.newAtom(), origin: f.local(at), producer: at})
}

// flag returns an integer that is 1 where test holds, and 0 elsewhere.
func (f *frame) flag(test logic.Formula, at *bstscope.Node) *value {
	return f.alloc(value{types: builtin.Integer, flag: true, test: test, origin: f.local(at), producer: at})
}

// atLeast returns an integer with a lower bound.
func (f *frame) atLeast(least int32, at *bstscope.Node) *value {
	v := f.fresh(builtin.Integer, at)
	v.number = number{bounded: true, least: least}
	if least > 0 {
		v.test = logic.True
	}
	return v
}

func (f *frame) literal(n *bstscope.Node) *value {
	v := value{types: builtin.Quoted, literal: n, origin: f.local(n), producer: n}
	switch n.Kind {
	case bst.String:
		v.types = builtin.String
		v.test = truth(scan.Spaces(n.Text, 0) == len(n.Text))
	case bst.Integer:
		parsed, err := strconv.ParseInt(n.Text, 10, 32)
		v.types = builtin.Integer
		v.test = truth(parsed > 0)
		v.flag = parsed == 0 || parsed == 1
		v.number = number{bounded: err == nil, exact: err == nil, least: int32(parsed)}
	default:
	}
	return f.alloc(v)
}

// atomsOf returns the formulas of the input or field that owns an atom and the next one.
func (f *frame) atomsOf(atom logic.Atom) (missing, test logic.Formula) {
	missing = f.logic.Atom(atom)
	return missing, f.logic.Or(missing, f.logic.Atom(atom+1))
}

func (f *frame) field(n *bstscope.Node) *value {
	v := value{types: builtin.Field, origin: f.local(n), producer: n, fields: []fieldUse{{n.Symbol, f.local(n)}}}
	v.missing, v.test = f.atomsOf(f.fieldAtom[n.Symbol])
	return f.alloc(v)
}

// widen returns a value of the same type as v that is otherwise unrelated to it.
func (f *frame) widen(v *value) *value {
	if v.code() != nil {
		return v
	}
	return f.alloc(value{
		types: v.types, inputs: v.inputs, mixed: v.mixed, origin: v.origin, producer: v.producer,
		fields: v.fields, missing: v.missing, test: f.logic.Or(v.missing, f.newAtom()),
	})
}

// either returns the value that is a where cond holds, and b elsewhere.
func (f *frame) either(cond logic.Formula, a, b *value) *value {
	if a == b || a.identity() == b.identity() && a.types == b.types && a.missing == b.missing {
		return a
	}
	v := value{
		types: a.types | b.types, inputs: a.inputs | b.inputs, flag: a.flag && b.flag,
		missing: f.logic.If(cond, a.missing, b.missing), test: f.logic.If(cond, a.test, b.test),
		origin: a.origin, producer: a.producer, mixed: a.mixed || b.mixed || a.origin != b.origin,
	}
	if a.bounded && b.bounded {
		v.number = number{bounded: true, exact: a.exact && a.number == b.number, least: min(a.least, b.least)}
	}
	// A function literal is the likelier mistake, so messages should point at it.
	if a.origin == nil || b.origin != nil && b.types&builtin.Quoted != 0 {
		v.origin, v.producer = b.origin, b.producer
	}
	if f.logic.Size(v.missing) > maxSize {
		v.missing = logic.False
	}
	if f.logic.Size(v.test) > maxSize {
		v.test = f.logic.Or(v.missing, f.newAtom())
	}
	if v.missing != logic.False {
		v.fields = union(a.fields, b.fields)
	} else if v.types != builtin.Any {
		v.types &^= builtin.Absent
	}
	return f.alloc(v)
}

// union returns a with the elements of b that it lacks. It changes neither.
func union[T comparable](a, b []T) []T {
	for _, element := range b {
		if !slices.Contains(a, element) {
			a = append(slices.Clip(a), element)
		}
	}
	return a
}
