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
	inputs uint16       // the inputs that it may be
	number

	missing, test logic.Formula
	literal       *bstscope.Node // the literal that it always is
	origin        *bstscope.Node // what pushed it in this function
	maker         *bstscope.Node // what pushed it first, in any function
	fields        []fieldUse     // the fields whose absence it may carry
	same          *value         // the value that it is a copy of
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
	bounded, exact bool // it is at least, or just, least
	least          int32
}

type fieldUse struct {
	field *bstscope.Symbol
	at    *bstscope.Node
}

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

// keep returns a lasting copy of v. Values are many and short-lived, so they are
// allocated in batches.
func (f *frame) keep(v value) *value {
	if len(f.spare) == 0 {
		f.spare = make([]value, 32)
	}
	kept := &f.spare[0]
	*kept, f.spare = v, f.spare[1:]
	return kept
}

func (f *frame) unknown() logic.Formula {
	f.nextAtom++
	return f.logic.Atom(f.nextAtom - 1)
}

// fresh returns a value of which only the type is known.
func (f *frame) fresh(types builtin.Type, at *bstscope.Node) *value {
	return f.keep(value{types: types, test: f.unknown(), origin: f.own(at), maker: at})
}

func (f *frame) flag(test logic.Formula, at *bstscope.Node) *value {
	return f.keep(value{types: builtin.Integer, flag: true, test: test, origin: f.own(at), maker: at})
}

// atLeast returns an integer with a lower bound.
func (f *frame) atLeast(least int32, at *bstscope.Node) *value {
	v := f.fresh(builtin.Integer, at)
	if v.number = (number{bounded: true, least: least}); least > 0 {
		v.test = logic.True
	}
	return v
}

func (f *frame) literal(n *bstscope.Node) *value {
	v := value{types: builtin.Quoted, literal: n, origin: f.own(n), maker: n}
	switch n.Kind {
	case bst.String:
		v.types, v.test = builtin.String, truth(scan.Spaces(n.Text, 0) == len(n.Text))
	case bst.Integer:
		parsed, err := strconv.ParseInt(n.Text, 10, 32)
		v.types, v.test, v.flag = builtin.Integer, truth(parsed > 0), parsed == 0 || parsed == 1
		v.number = number{bounded: err == nil, exact: err == nil, least: int32(parsed)}
	default:
	}
	return f.keep(v)
}

// possiblyMissing returns the formulas of the input or field with these two atoms.
func (f *frame) possiblyMissing(atom logic.Atom) (missing, test logic.Formula) {
	missing = f.logic.Atom(atom)
	return missing, f.logic.Or(missing, f.logic.Atom(atom+1))
}

func (f *frame) field(n *bstscope.Node) *value {
	v := value{types: builtin.Field, origin: f.own(n), maker: n, fields: []fieldUse{{n.Symbol, f.own(n)}}}
	v.missing, v.test = f.possiblyMissing(f.fieldAtom[n.Symbol])
	return f.keep(v)
}

// blurred returns a value of the same type as v that is otherwise unrelated to it.
func (f *frame) blurred(v *value) *value {
	if v.code() != nil {
		return v
	}
	b := *v
	b.literal, b.same, b.flag, b.number, b.test = nil, nil, false, number{}, f.logic.Or(v.missing, f.unknown())
	return f.keep(b)
}

// either returns the value that is a where cond holds, and b elsewhere.
func (f *frame) either(cond logic.Formula, a, b *value) *value {
	if a == b || a.identity() == b.identity() && a.types == b.types && a.missing == b.missing {
		return a
	}
	v := value{
		types: a.types | b.types, inputs: a.inputs | b.inputs, flag: a.flag && b.flag,
		missing: f.logic.If(cond, a.missing, b.missing), test: f.logic.If(cond, a.test, b.test),
		origin: a.origin, maker: a.maker, mixed: a.mixed || b.mixed || a.origin != b.origin,
	}
	if a.bounded && b.bounded {
		v.number = number{bounded: true, exact: a.exact && a.number == b.number, least: min(a.least, b.least)}
	}
	if a.origin == nil || b.origin != nil && b.types&builtin.Quoted != 0 {
		v.origin, v.maker = b.origin, b.maker
	}
	if f.logic.Size(v.missing) > maxSize {
		v.missing = logic.False
	}
	if f.logic.Size(v.test) > maxSize {
		v.test = f.logic.Or(v.missing, f.unknown())
	}
	if v.missing != logic.False {
		v.fields = union(a.fields, b.fields)
	} else if v.types != builtin.Any {
		v.types &^= builtin.Absent
	}
	return f.keep(v)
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
