package bstcheck

import (
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// A typeFault is one mistake, with the mismatches of type that follow from it.
type typeFault struct {
	kind       typeFaultKind
	at         *bstscope.Node // the token to change
	mismatches []infer.Mismatch
	certain    bool
}

type typeFaultKind uint8

const (
	wrongOperand  typeFaultKind = iota // a built-in or function is given the wrong type
	missingQuote                       // a name runs where it was meant as a function literal
	wrongConsumer                      // a function needs another type than most callers pass
	wrongProducer                      // a function leaves another type than most callers need
)

// findTypeFaults groups mismatches by the mistake behind them.
func findTypeFaults(result *infer.Result) (faults []typeFault) {
	// Where most callers disagree with a token of a function, it is the token that is wrong.
	conflicts := map[*bstscope.Node][]infer.Mismatch{}
	for _, m := range result.Mismatches {
		for _, n := range []*bstscope.Node{m.Consumer, m.Got.Producer} {
			if m.Certain && n != nil && n.In != m.At.In {
				conflicts[n] = append(conflicts[n], m)
			}
		}
	}
	isWrong := func(n *bstscope.Node) bool { return len(conflicts[n]) > max(result.Matches[n], 1) }
	seenAt := map[*bstscope.Node]bool{}
	seenOrigin := map[*bstscope.Node]bool{} // one wrong value may reach several tokens, on different paths
	for _, m := range result.Mismatches {
		fault := typeFault{wrongOperand, m.At, []infer.Mismatch{m}, m.Certain}
		ofConsumer, ofProducer := conflicts[m.Consumer], conflicts[m.Got.Producer]
		switch name := unquotedName(result, m); {
		case isWrong(m.Consumer) && (!isWrong(m.Got.Producer) || len(ofConsumer) > len(ofProducer)):
			fault = typeFault{wrongConsumer, ofConsumer[0].Consumer, ofConsumer, true}
		case isWrong(m.Got.Producer):
			fault = typeFault{wrongProducer, ofProducer[0].Got.Producer, ofProducer, true}
		case name != nil:
			fault.kind, fault.at = missingQuote, name
		}
		if origin := m.Got.Origin; !seenAt[fault.at] && !seenOrigin[origin] {
			seenAt[fault.at] = true
			seenOrigin[origin] = origin != nil && m.Certain
			faults = append(faults, fault)
		}
	}
	return faults
}

// unquotedName returns the name that runs where it was meant as the operand of a
// :=, if$ or while$, or nil.
func unquotedName(result *infer.Result, m infer.Mismatch) *bstscope.Node {
	if m.Want != builtin.Quoted || m.At != m.Consumer || !m.Certain {
		return nil
	}
	assigns := m.At.Names(builtin.Assign)
	n := m.At.Neighbour(-1)
	if n != nil && n.IsCode() && !assigns {
		n = m.At.Neighbour(-2)
		if n != nil && m.At.Names(builtin.If) && endsCondition(result, n) {
			return nil // a branch is missing, not a quote
		}
	}
	if n == nil || n.Kind != bst.Name || n.Symbol == nil || assigns && !n.Symbol.Kind.IsVariable() {
		return nil
	}
	return n
}

// endsCondition reports whether a token leaves an integer of its own on top.
func endsCondition(result *infer.Result, n *bstscope.Node) bool {
	switch symbol := n.Symbol; {
	case symbol == nil:
		return false
	case symbol.Kind == bstscope.Builtin:
		out := symbol.Builtin.Out
		return len(out) > 0 && out[len(out)-1].Type&builtin.Integer != 0 || n.Names(builtin.If)
	case symbol.Kind == bstscope.Function:
		out := result.Effect(symbol).Out
		return len(out) > 0 && out[len(out)-1].Type == builtin.Integer
	default:
		return symbol.Kind.Type() == builtin.Integer
	}
}
