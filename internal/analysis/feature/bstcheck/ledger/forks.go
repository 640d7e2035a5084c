package ledger

import (
	"slices"

	"bibls/internal/analysis/model/infer"
)

// Forks returns every if$ whose branches can never leave the same depth. It counts
// tokens alone, so it also sees those past the place where inference has lost track.
func Forks(result *infer.Result) (forks []*infer.Fork) {
	l := open(result, nil)
	var visit func(s *sum, a *account)
	visit = func(s *sum, a *account) {
		for i := range s.controls {
			c := &s.controls[i]
			visit(&c.operands[0], a)
			visit(&c.operands[1], a)
			if c.loop || !slices.Contains(a.broken, equation{a.function, c.at}) || c.at == nil {
				continue
			}
			var ignored []equation
			first, second := l.total(&c.operands[0], a, &ignored), l.total(&c.operands[1], a, &ignored)
			forks = append(forks, &infer.Fork{At: c.at, Code: c.code, Change: first.least() - second.least()})
		}
	}
	for _, a := range l.accounts {
		if a != nil && len(a.broken) > 0 {
			visit(&a.sum, a)
		}
	}
	return forks
}
