package bstcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

var runError = &rule{
	Rule: diag.Rule{
		Code: "run-error", Severity: diag.Warning,
		Summary: "A built-in refuses what the style hands it, although the entry is sound.",
		Doc: "BibTeX names the entry, but there is nothing to mend in it. The usual causes are `format.name$` on a name " +
			"past `num.names$`, `substring$` that cuts a group in braces where `text.prefix$` would not, `chr.to.int$` on " +
			"an empty string, and a sort key longer than `entry.max$`. Entries that the style itself warns of are left out.",
		Example: example(`title empty$ 'skip$ { title #2 "{ll}" format.name$ write$ newline$ } if$`),
	},
	blame:  blameRefusal,
	reword: rewordRefusal,
}

func blameRefusal(_ *style, _ map[*bstscope.Node]*finding, failure *witness.Failure) *finding {
	if !witness.IsRefusal(failure.Fault.Kind) || hasUnbalancedFormat(failure) {
		return nil
	}
	return findingAt(failure.At, "")
}

// hasUnbalancedFormat reports whether a complaint is about the braces of a name format, which is a bad format.
func hasUnbalancedFormat(failure *witness.Failure) bool {
	isUnbalanced := func(n *bstscope.Node) bool { return n != nil && n.Kind == bst.String && !bibtext.IsBalanced(n.Text) }
	return failure.Fault.Kind == vm.Unbalanced && failure.At.Names(builtin.FormatName) && slices.ContainsFunc(failure.Origins, isUnbalanced)
}

func rewordRefusal(_ *finding, w witness.Witness[*finding]) string { return w.Failure.Fault.Text }
