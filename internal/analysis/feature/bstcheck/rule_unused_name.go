package bstcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
)

var unusedName = &rule{
	Rule: diag.Rule{
		Code: "unused-name", Severity: diag.Hint, Unnecessary: true,
		Summary: "A function, variable or field is declared and never used.",
		Doc:     "It does no harm. Functions that can serve as entry types count as used.",
		Example: example(`cite$ write$ newline$`),
	},
	check: checkUnused,
}

func checkUnused(s *style) (found []*finding) {
	for _, symbol := range s.unused {
		if !s.isLateType(symbol) && !s.couldBeType(symbol) {
			found = append(found, newFinding(symbol.Span, "the %s %s is never used", symbol.Kind, code(symbol.Name)))
		}
	}
	return found
}

// couldBeType reports whether a function that prints no entry may still be meant
// as an entry type, such as one that sets options.
func (s *style) couldBeType(symbol *bstscope.Symbol) bool {
	if symbol.Kind != bstscope.Function || symbol.Item > s.Scope.Read || strings.Contains(symbol.Name, ".") {
		return false
	}
	effect := s.Effect(symbol)
	return len(effect.In)+len(effect.Out) == 0
}
