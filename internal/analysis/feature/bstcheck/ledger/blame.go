package ledger

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
)

// A Culprit is a function that changes the depth by the wrong amount.
type Culprit struct {
	Function *bstscope.Symbol
	// Surplus is how many values it leaves too many. It is negative for too few.
	Surplus int
	// Roots and Controls are what it unbalances: functions that BibTeX starts, and
	// if$ and while$ tokens.
	Roots    []*bstscope.Symbol
	Controls []*bstscope.Node
	// Callers holds the functions that reach it.
	Callers map[*bstscope.Symbol]bool
}

// Bounds on the search, for styles with very many faults.
const (
	maxCulprits = 12
	maxAudits   = 400_000
)

// Blame returns the culprits for the roots that are out of balance and for the
// suspect forks. A fork that is its own cause has none. Functions that are known
// to be faulty are preferred.
func Blame(result *infer.Result, roots []*bstscope.Symbol, faulty map[*bstscope.Symbol]bool) []Culprit {
	s := search{ledger: open(result, roots), faulty: faulty, suspect: map[*bstscope.Node]bool{}}
	for _, fork := range result.Forks {
		s.suspect[fork.At] = s.suspect[fork.At] || fork.Suspect
	}
	s.customs = customsOf(s.accounts)
	var culprits []Culprit
	for len(culprits) < maxCulprits {
		best, ok := s.best()
		if !ok {
			break
		}
		culprits = append(culprits, s.accept(best))
	}
	return culprits
}

type search struct {
	*ledger
	faulty  map[*bstscope.Symbol]bool
	suspect map[*bstscope.Node]bool
	customs map[string]int
	audits  int
}

// A supposition is that a function should leave extra values more than it does.
type supposition struct {
	account *account
	extra   int
	mended  []equation
	// likelihood, then size, ranks suppositions that mend equally much.
	likelihood, size int
}

func (s *search) matters(e equation) bool {
	return e.at == nil || s.suspect[e.at] || s.faulty[e.function]
}

func (s *search) best() (best supposition, ok bool) {
	for _, a := range s.candidates() {
		affected := affectedBy(a)
		reach := 2
		if s.faulty[a.function] {
			reach = 4
		}
		for extra := -reach; extra <= reach && s.audits < maxAudits; extra++ {
			if extra == 0 {
				continue
			}
			next := supposition{account: a, extra: extra, mended: s.suppose(affected, extra)}
			if !slices.ContainsFunc(next.mended, s.matters) {
				continue
			}
			s.rate(&next)
			if len(next.mended) == 1 && next.mended[0].at != nil && next.likelihood <= 0 {
				continue // the branch is as likely at fault as what it calls
			}
			if !ok || cmp.Or(len(next.mended)-len(best.mended), next.likelihood-best.likelihood, next.size-best.size) > 0 {
				best, ok = next, true
			}
		}
	}
	return best, ok
}

// candidates returns the functions that hold a broken equation or are called from one that does.
func (s *search) candidates() (candidates []*account) {
	wanted := make([]bool, len(s.accounts))
	for i, a := range slices.Backward(s.accounts) {
		if a == nil {
			continue
		}
		wanted[i] = slices.ContainsFunc(a.broken, s.matters) ||
			slices.ContainsFunc(a.callers, func(caller *account) bool { return wanted[caller.function.Index] })
		if wanted[i] && a.change != 0 {
			candidates = append(candidates, a)
		}
	}
	return candidates
}

// affectedBy returns an account and all that reach it, callees first.
func affectedBy(a *account) []*account {
	affected, seen := []*account{a}, map[*account]bool{}
	for i := 0; i < len(affected); i++ {
		for _, caller := range affected[i].callers {
			if !seen[caller] {
				seen[caller], affected = true, append(affected, caller)
			}
		}
	}
	slices.SortFunc(affected, func(a, b *account) int { return a.function.Index - b.function.Index })
	return affected
}

// suppose returns the equations that would be mended if the first account left
// extra values more, or nil if that would break another.
func (s *search) suppose(affected []*account, extra int) (mended []equation) {
	defer func() {
		for _, a := range affected {
			s.changes[a.function.Index] = a.change
		}
	}()
	var broken []equation
	for _, a := range affected {
		s.audits++
		s.changes[a.function.Index], broken = s.audit(a, extra, broken[:0])
		extra = 0
		if slices.ContainsFunc(broken, func(e equation) bool { return !slices.Contains(a.broken, e) }) {
			return nil
		}
		for _, e := range a.broken {
			if !slices.Contains(broken, e) {
				mended = append(mended, e)
			}
		}
	}
	return mended
}

// rate weighs how odd a function is as it stands against how it would be.
func (s *search) rate(h *supposition) {
	function, change := h.account.function, h.account.change.least()
	if s.faulty[function] {
		h.likelihood += 8
	}
	if usual, ok := s.customs[family(function)]; ok && change == usual {
		h.likelihood -= 2
	} else if ok && change+h.extra == usual {
		h.likelihood += 2
	}
	if change > 1 && h.extra < 0 {
		h.likelihood++
	} else if change+h.extra > 1 {
		h.likelihood--
	}
	if h.likelihood > 0 {
		// An odd function makes its callers odd, so the innermost is to blame.
		h.size = -function.Index
	} else {
		function.Body.Walk(func(*bstscope.Node) { h.size++ })
	}
}

// family returns the part of a name before its first dot, as in "format.title".
func family(function *bstscope.Symbol) string {
	if first, _, dotted := strings.Cut(function.Name, "."); dotted {
		return first
	}
	return ""
}

// customsOf returns the change that most functions of a family make, where there is one.
func customsOf(accounts []*account) map[string]int {
	type habit struct {
		family string
		change changes
	}
	members, counts := map[string]int{}, map[habit]int{}
	for _, a := range accounts {
		if a != nil && a.change != 0 && family(a.function) != "" {
			members[family(a.function)]++
			counts[habit{family(a.function), a.change}]++
		}
	}
	customs := map[string]int{}
	for h, count := range counts {
		if count >= 3 && 3*count >= 2*members[h.family] {
			customs[h.family] = h.change.least()
		}
	}
	return customs
}

// accept books a supposition as true.
func (s *search) accept(h supposition) Culprit {
	c := Culprit{Function: h.account.function, Surplus: -h.extra, Callers: map[*bstscope.Symbol]bool{}}
	for _, e := range h.mended {
		if e.at == nil {
			c.Roots = append(c.Roots, e.function)
		} else {
			c.Controls = append(c.Controls, e.at)
		}
	}
	h.account.sum.constant = h.account.sum.constant.shift(h.extra)
	for _, a := range affectedBy(h.account) {
		a.change, a.broken = s.audit(a, 0, nil)
		s.changes[a.function.Index] = a.change
		c.Callers[a.function] = a != h.account
	}
	return c
}
