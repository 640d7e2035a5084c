package infer

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// A Value describes one slot of the stack.
type Value struct {
	// Type holds the types that the value can have. It is Any if nothing is known.
	Type builtin.Type
	// Input is the letter of the function's input that the value is, if any:
	// "a" for the deepest.
	Input string
	// Origin is the token that pushed it in the function at hand. It is nil for an
	// input, and for a value from under a stack of unknown depth.
	Origin *bstscope.Node
	// Producer is the token that pushed it in the first place, in any function.
	Producer *bstscope.Node
	// Mixed is set if other branches push other values.
	Mixed bool
}

// String returns the value's type or, for an input of any type, its letter.
func (v Value) String() string {
	if v.Input != "" && v.Type == builtin.Any {
		return v.Input
	}
	return v.Type.String()
}

// Label returns the literal, field or variable that the value comes straight
// from, as it is written, or "".
func (v Value) Label() string {
	n := v.Origin
	switch {
	case n == nil || v.Mixed:
		return ""
	case n.Kind == bst.Integer:
		return "#" + n.Text
	case n.Kind == bst.String:
		return `"` + n.Text + `"`
	case n.Kind == bst.Block:
		return "{…}"
	case n.Kind == bst.Quoted && v.Type == builtin.Quoted:
		return "'" + n.Text
	case n.Symbol != nil && n.Symbol.Kind.Type() != 0:
		return n.Text
	}
	return ""
}

func (f *frame) describe(p *path, v *value) Value {
	d := Value{Type: p.types(v), Origin: v.origin, Producer: v.producer, Mixed: v.mixed}
	if d.Type != builtin.Any && f.logic.And(p.guard, v.missing) == logic.False {
		d.Type &^= builtin.Absent
	}
	return d
}

// An Effect is what a function does to the stack.
type Effect struct {
	// In and Out run from the deepest value to the top. If the effect is unknown,
	// they hold only what is known to be popped first and to end up on top.
	In, Out []Value
	// Unknown says why the effect cannot be known, as a phrase that goes on from
	// the function's name: "has a loop that changes the depth of the stack".
	Unknown string
	// Cause is the token that Unknown speaks of, in this or a called function. It may be nil.
	Cause *bstscope.Node
	// Others are further results, where the depth depends on a condition.
	Others [][]Value
}

// String returns the effect as "( string int -- string )". An unknown part is "…",
// and "|" separates results that depend on a condition.
func (e Effect) String() string {
	words := []string{"("}
	add := func(values []Value) {
		if e.Unknown != "" {
			words = append(words, "…")
		}
		for _, v := range values {
			words = append(words, v.String())
		}
	}
	add(e.In)
	words = append(words, "--")
	add(e.Out)
	for _, other := range e.Others {
		words = append(words, "|")
		add(other)
	}
	return strings.Join(append(words, ")"), " ")
}

// Effect returns the effect of a function that the style defines.
func (r *Result) Effect(function *bstscope.Symbol) Effect {
	s := r.summaries[function.Index]
	var e Effect
	for _, in := range slices.Backward(s.inputs) {
		e.In = append(e.In, s.describe(in.value, true))
	}
	for i, o := range s.outcomes {
		var out []Value
		if o.unknown == nil {
			out = slices.Clone(e.In[:len(e.In)-o.taken])
		} else {
			e.Unknown, e.Cause = o.unknown.reason, o.unknown.at
			if e.Cause != nil && e.Cause.In != function {
				e.Unknown = "depends on `" + e.Cause.In.Name + "`, which " + e.Unknown
			}
		}
		for _, result := range o.results {
			out = append(out, s.describe(result.value, result.missingIf.may != logic.False))
		}
		if i == 0 {
			e.Out = out
		} else {
			e.Others = append(e.Others, out)
		}
	}
	return e
}

// describe returns a value with its inputs' types narrowed to what the whole function accepts.
func (s *summary) describe(v *value, canBeMissing bool) Value {
	d := Value{Type: v.types, Origin: v.origin, Producer: v.producer, Mixed: v.mixed}
	for i, in := range s.inputs {
		switch {
		case !v.mayBeInput(i):
		case in.allowed == builtin.Any && in.wanted != 0:
			d.Type |= in.wanted
		default:
			d.Type |= in.allowed
		}
	}
	if i, ok := v.input(); ok && i < len(s.inputs) {
		d.Input = string(rune('a' + len(s.inputs) - 1 - i))
	}
	if d.Type == 0 {
		d.Type = builtin.Any
	}
	if !canBeMissing && d.Type != builtin.Any {
		d.Type &^= builtin.Absent
	}
	return d
}

// An EntryUse is a token that fails unless there is a current entry.
type EntryUse struct {
	// At is in the function at hand. Consumer is At itself or what a call there leads to.
	At, Consumer *bstscope.Node
	// Certain is set if every call of the function reaches it.
	Certain bool
}

// A Balance tells what a function does when it starts on an empty stack.
type Balance struct {
	// Changes lists by how much the function can change the depth. It is empty if
	// that is unknown.
	Changes []int
	// FirstPop is the token that finds the stack empty first, if the function takes inputs.
	FirstPop *bstscope.Node
	// AlwaysPops is set if it does so on every path.
	AlwaysPops bool
	// CallsType is set if the function reaches call.type$.
	CallsType bool
	// Entry has a nil At if the function works without an entry.
	Entry EntryUse
}

// Balance returns the balance of a function that the style defines.
func (r *Result) Balance(function *bstscope.Symbol) Balance {
	s := r.summaries[function.Index]
	b := Balance{CallsType: s.callsType, Entry: s.entryUse}
	for _, o := range s.outcomes {
		if o.unknown == nil {
			b.Changes = union(b.Changes, []int{len(o.results) - o.taken})
		}
	}
	if len(s.inputs) > 0 {
		b.FirstPop = s.inputs[0].firstPop
		b.AlwaysPops = !slices.ContainsFunc(s.outcomes, func(o outcome) bool { return o.floor == 0 })
	}
	return b
}
