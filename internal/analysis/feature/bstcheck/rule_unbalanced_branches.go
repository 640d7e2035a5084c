package bstcheck

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/analysis/model/witness"
)

var unbalancedBranches = &rule{
	Rule: diag.Rule{
		Code: "unbalanced-branches", Severity: diag.Warning,
		Summary: "The branches of an `if$`, or the rounds of a `while$`, leave different numbers of values.",
		Doc: "The code that follows can be right for only one of them. Most often a branch for an absent field " +
			"pushes nothing where it should push `\"\"`. Two uneven `if$` on the same condition cancel out, and a loop " +
			"may work its way down to a marker: neither is reported.",
		Example: example(`cite$ title empty$ 'skip$ { title } if$ * write$ newline$`),
	},
	check:  checkBranches,
	reword: rewordBranches,
}

func checkBranches(s *style) (found []*finding) {
	seen := map[*bstscope.Node]bool{}
	for _, fork := range s.stack.forks {
		if !seen[fork.At] {
			seen[fork.At] = true
			found = append(found, s.unevenFork(fork))
		}
	}
	return found
}

func (s *style) unevenFork(fork *infer.Fork) *finding {
	f := findingAt(fork.At, "each round of %s leaves %s than it found", controlWords(fork), moreOrFewer(fork.Change))
	if !fork.IsLoop {
		f.Message = branchWords(fork, 0)
		s.relate(f, head(fork.Code[0]), "the first branch")
		s.relate(f, head(fork.Code[1]), "the second branch")
	}
	f.fork = fork
	return f.possible()
}

// rewordBranches names the branch of an if$ that the witness takes, if it takes just one.
func rewordBranches(f *finding, w witness.Witness[*finding]) string {
	if f.fork == nil || f.fork.IsLoop {
		return ""
	}
	ran := []bool{w.Failure.HasRun(f.fork.Code[0]), w.Failure.HasRun(f.fork.Code[1])}
	if ran[0] == ran[1] {
		return ""
	}
	return branchWords(f.fork, slices.Index(ran, true)) + ", so " + faultWords(w.Failure)
}

// controlWords names a fork, which may lie in a function that runs its arguments.
func controlWords(fork *infer.Fork) string {
	switch {
	case fork.At.IsControl():
		return "this " + code(fork.At.Text)
	case fork.IsLoop:
		return "a `while$` in " + code(fork.At.Text)
	default:
		return "an `if$` in " + code(fork.At.Text)
	}
}

// branchWords compares branch 0 or 1 of an uneven if$ with the other.
func branchWords(fork *infer.Fork, branch int) string {
	ordinals := [2]string{"first", "second"}
	changes := [2]int{fork.Change, -fork.Change}
	return fmt.Sprintf("the %s branch of %s leaves %s than the %s",
		ordinals[branch], controlWords(fork), moreOrFewer(changes[branch]), ordinals[1-branch])
}
