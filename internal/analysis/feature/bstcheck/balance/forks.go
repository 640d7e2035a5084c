package balance

import (
	"slices"

	"bibls/internal/analysis/model/infer"
)

// Forks returns every if$ whose branches can never leave the same depth. It counts
// tokens alone, so it also sees those past the place where inference has lost track.
func Forks(result *infer.Result) (forks []*infer.Fork) {
	sys := newSystem(result, nil)
	var visit func(s *sum, f *function)
	visit = func(s *sum, f *function) {
		for i := range s.controls {
			c := &s.controls[i]
			visit(&c.operands[0], f)
			visit(&c.operands[1], f)
			if c.loop || !slices.Contains(f.broken, equation{f.symbol, c.at}) || c.at == nil {
				continue
			}
			var ignored []equation
			first, second := sys.total(&c.operands[0], f, &ignored), sys.total(&c.operands[1], f, &ignored)
			forks = append(forks, &infer.Fork{At: c.at, Code: c.code, Change: first.least() - second.least()})
		}
	}
	for _, f := range sys.functions {
		if f != nil && len(f.broken) > 0 {
			visit(&f.sum, f)
		}
	}
	return forks
}
