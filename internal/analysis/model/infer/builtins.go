package infer

import (
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// operands holds what a built-in has popped, the deepest first.
type operands [3]*value

func (f *frame) builtin(n *bstscope.Node, paths []*path) []*path {
	b := n.Symbol.Builtin
	if b.NeedsEntry {
		f.useEntry(n, paths)
	}
	switch b.ID {
	case builtin.If, builtin.While:
		return f.control(n, paths)
	case builtin.Stack:
		return f.giveUp(paths, n, "empties the stack with `stack$`")
	default:
	}
	for _, p := range paths {
		args := f.popOperands(p, n)
		if p.failed == nil {
			f.apply(p, n, args)
		}
	}
	return paths
}

// popOperands pops and checks what the table says that a built-in takes.
func (f *frame) popOperands(p *path, n *bstscope.Node) (args operands) {
	in := n.Symbol.Builtin.In
	for i := len(in) - 1; i >= 0; i-- {
		args[i] = f.pop(p)
		want := in[i].Type
		var target *bstscope.Node
		if n.Names(builtin.Assign) && i == 0 {
			target = args[1].code()
			if target != nil && target.Symbol != nil && target.Symbol.Kind.IsVariable() {
				want = target.Symbol.Kind.Type()
			}
		}
		failedBefore := p.failed != nil
		f.need(p, args[i], want, n, n, len(in)-1-i)
		if !failedBefore && p.failed != nil {
			p.failed.Target = target
		}
		if want&builtin.String != 0 && want&builtin.Absent == 0 {
			f.needPresent(p.guard, args[i], n, n)
		}
	}
	return args
}

// apply pushes the results of a built-in whose operands have the right types.
func (f *frame) apply(p *path, n *bstscope.Node, args operands) {
	b := n.Symbol.Builtin
	switch b.ID {
	case builtin.Duplicate:
		p.push(args[0])
		p.push(args[0])
	case builtin.Swap:
		p.push(args[1])
		p.push(args[0])
	case builtin.Empty:
		p.push(f.flag(args[0].test, n))
	case builtin.Missing:
		p.push(f.flag(f.isMissing(args[0]), n))
	case builtin.Equal, builtin.Less, builtin.Greater:
		f.needAlike(p, n, args[0], args[1])
		p.push(f.flag(f.compare(b.ID, args[0], args[1]), n))
	case builtin.Assign:
		f.assign(p, n, args[0], args[1])
	case builtin.CallType:
		// An entry type may take and leave values, though hardly any does.
		for i := range p.stack {
			p.stack[i] = f.fresh(builtin.Any, n)
		}
		p.known = nil
		f.callsType = true
	case builtin.Add:
		p.push(f.sum(args[0], args[1], n))
	default:
		if b.ID == builtin.FormatName || b.ID == builtin.ChangeCase {
			f.needFormat(args[len(b.In)-1], b.ID)
		}
		for _, out := range b.Out {
			p.push(f.fresh(out.Type, n))
		}
	}
}

func (f *frame) sum(a, b *value, at *bstscope.Node) *value {
	least := int64(a.least) + int64(b.least)
	sum := f.fresh(builtin.Integer, at)
	if a.bounded && b.bounded && least == int64(int32(least)) { // BibTeX's integers wrap at 32 bits
		sum = f.atLeast(int32(least), at)
		sum.exact = a.exact && b.exact
		if sum.exact {
			sum.test = truth(least > 0)
		}
	}
	if a.flag && b.flag { // styles add flags for a logical or
		sum.test = f.logic.Or(a.test, b.test)
	}
	return sum
}

func (f *frame) isMissing(v *value) logic.Formula {
	if v.types == builtin.Any {
		return f.logic.And(v.test, f.newAtom())
	}
	return v.missing
}

// needFormat notes that v is the format of format.name$ or change.case$.
func (f *frame) needFormat(v *value, of builtin.ID) {
	if i, ok := v.input(); ok && i < len(f.inputs) {
		f.inputs[i].formatOf = &builtin.Functions[of]
	} else if v.literal != nil && v.literal.Kind == bst.String {
		f.facts.Formats = append(f.facts.Formats, Format{v.literal, of})
	}
}

// needAlike checks that the operands of a comparison have one type.
func (f *frame) needAlike(p *path, n *bstscope.Node, a, b *value) {
	const comparable = builtin.Integer | builtin.String
	if types := p.types(b) & comparable; types != comparable && types != 0 {
		f.need(p, a, types, n, n, 1)
		if p.failed != nil {
			p.failed.Other = new(f.describe(p, b))
		}
	} else if types := p.types(a) & comparable; types != comparable && types != 0 {
		f.need(p, b, types, n, n, 0)
	}
}

// A comparison is remembered, so that asking twice gives the same formula.
type comparison struct {
	operator builtin.ID
	a, b     comparand
}

// A comparand is the text of a literal, or else a value.
type comparand struct {
	value   *value
	literal string
}

func comparandOf(v *value) comparand {
	if v.literal != nil {
		return comparand{literal: v.literal.Text}
	}
	return comparand{value: v.identity()}
}

// compare returns the formula for when a comparison holds.
func (f *frame) compare(operator builtin.ID, a, b *value) logic.Formula {
	// Leave only > and =, and put the constant of an = second.
	if operator == builtin.Less {
		operator, a, b = builtin.Greater, b, a
	}
	if operator == builtin.Equal && (a.literal != nil || a.exact) {
		a, b = b, a
	}
	switch equal := operator == builtin.Equal; {
	case a.exact && b.exact:
		return truth(equal && a.least == b.least || !equal && a.least > b.least)
	case a.bounded && b.exact && a.least > b.least:
		return truth(!equal)
	case a.exact && b.bounded && !equal && a.least <= b.least:
		return logic.False
	case equal && a.literal != nil && a.literal.Kind == bst.String && b.literal != nil:
		return truth(a.literal.Text == b.literal.Text)
	case b.exact && !equal && b.least == 0, b.exact && equal && b.least == 1 && a.flag: // a > 0, flag = 1
		return a.test
	case b.exact && equal && b.least == 0 && a.flag: // flag = 0
		return f.logic.Not(a.test)
	case a.exact && !equal && a.least == 1: // 1 > b
		return f.logic.Not(b.test)
	}
	key := comparison{operator, comparandOf(a), comparandOf(b)}
	if _, ok := f.compared[key]; !ok {
		if f.compared == nil {
			f.compared = map[comparison]logic.Formula{}
		}
		f.compared[key] = f.newAtom()
	}
	return f.compared[key]
}

func (f *frame) assign(p *path, n *bstscope.Node, v, target *value) {
	code := target.code()
	switch {
	case code == nil: // any variable may change
		p.known = nil
		f.assigns = allVariables
	case code.Kind == bst.Quoted && code.Symbol == nil: // reported as undefined
	case code.Kind == bst.Block || !code.Symbol.Kind.IsVariable():
		p.failed = &Mismatch{At: f.local(n), Consumer: n, Want: builtin.Quoted, Got: f.describe(p, target), Target: code, Certain: true}
	default:
		if code.Symbol.Kind.PerEntry() {
			f.noteEntryUse(EntryUse{At: f.local(code), Consumer: code, Certain: true}, []*path{p})
		}
		types := code.Symbol.Kind.Type()
		stored := value{types: types, flag: v.flag, number: v.number, test: v.test, literal: v.literal, same: v.identity()}
		p.bind(code.Symbol, f.alloc(stored))
	}
}
