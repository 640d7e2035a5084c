package witness

import (
	"slices"
	"strconv"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// changedFunctions returns the functions of a style that the other lacks or has with other tokens.
func changedFunctions(scope, other *bstscope.Scope) map[*bstscope.Symbol]bool {
	changed := map[*bstscope.Symbol]bool{}
	for _, symbol := range scope.Declared() {
		if symbol.Kind == bstscope.Function && !isAlike(symbol, scope, other.Lookup(symbol.Name), other) {
			changed[symbol] = true
		}
	}
	return changed
}

// isAlike reports whether two symbols are declared with the same tokens. The second may be nil.
func isAlike(a *bstscope.Symbol, inA *bstscope.Scope, b *bstscope.Symbol, inB *bstscope.Scope) bool {
	return b != nil && !b.Predefined() && slices.EqualFunc(inA.File.Item(a.Item).Groups, inB.File.Item(b.Item).Groups, isSameToken)
}

func isSameToken(a, b bst.Token) bool {
	return a.Kind == b.Kind && (a.Kind == bst.Block || a.Text == b.Text) && slices.EqualFunc(a.Body, b.Body, isSameToken)
}

// maxAimed bounds the variations, and the samples with options. Two unrelated styles differ everywhere.
const maxAimed = 300

// An aim watches an explorer. When an entry comes to changed code, it varies the
// fields that have just been read, with the usual values and that code's constants.
type aim struct {
	explorer *explorer
	tried    map[variation]bool
	entries  []aimedEntry
}

type variation struct {
	function     *bstscope.Symbol
	field, value string
}

// An aimedEntry is an entry that is made for a changed function.
type aimedEntry struct {
	*entry
	function *bstscope.Symbol
}

func newAim(x *explorer, changed map[*bstscope.Symbol]bool) *aim {
	a := &aim{explorer: x, tried: map[variation]bool{}}
	x.onNewEvent = func(e *Event) {
		x.addTargets(e)
		if x.current != nil && changed[e.Node.In] {
			a.vary(e.Node.In)
		}
	}
	return a
}

func (a *aim) vary(function *bstscope.Symbol) {
	const nearest = 2 // fields
	base := a.explorer.current
	for _, n := range a.explorer.recent.fields[:nearest] {
		if n == nil || n.Text == builtin.Crossref {
			continue
		}
		for _, value := range valuesNear(function, n.Text) {
			key := variation{function, n.Text, value}
			if a.tried[key] || len(a.tried) >= maxAimed {
				continue
			}
			a.tried[key] = true
			varied := base.with(n.Text, value)
			if value == "" {
				varied = base.without(n.Text)
			}
			a.entries = append(a.entries, aimedEntry{varied, function})
		}
	}
}

// samples returns each entry alone, and then under each option of a control entry that its function reads.
func (a *aim) samples() []Sample {
	var samples []Sample
	for _, e := range a.entries {
		samples = append(samples, Sample{entries: []*entry{e.entry}})
	}
	x := a.explorer
	x.budget = x.steps/x.scale + optionSteps // exploring may have spent it all
	for _, kind := range x.controls {
		for _, o := range x.findOptions(kind) {
			for _, e := range a.entries {
				if o.bearsOn(e.function) && len(samples) < len(a.entries)+maxAimed {
					samples = append(samples, Sample{entries: []*entry{o.control, e.entry}})
				}
			}
		}
	}
	return samples
}

// valuesNear returns the values to try for a field that a function deals with.
// A number in the code may be a limit, so values on both sides of it are among them.
func valuesNear(function *bstscope.Symbol, field string) []string {
	const largestLimit = 200
	values := slices.Clone(valuesFor(field))
	holdsNames := values[0] == valuesFor("author")[0]
	function.Body.Walk(func(n *bstscope.Node) {
		if n.Kind == bst.String && isValue(n.Text) && isCompared(n) && !holdsNames {
			values = append(values, n.Text)
		}
		limit, _ := strconv.Atoi(n.Text)
		if n.Kind != bst.Integer || limit < 2 || limit > largestLimit {
			return
		}
		for _, size := range []int{limit, limit + 1} {
			if holdsNames {
				values = append(values, manyNames(size))
			} else {
				values = append(values, strings.Repeat("7", size))
			}
		}
	})
	return values
}
