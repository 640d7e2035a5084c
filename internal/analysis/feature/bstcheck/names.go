package bstcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
)

// An undefinedUse is the first use of a name that BibTeX does not know there.
type undefinedUse struct {
	*bstscope.Node
	others []*bstscope.Node // the later uses
	// nearest is the known name that was most likely meant, or "".
	nearest string
}

// findUndefined groups the unknown names outside commands with a syntax error.
func findUndefined(scope *bstscope.Scope) (all []*undefinedUse) {
	const maxSuggestions = 200 // each one is a search through all names
	byName := map[string]*undefinedUse{}
	for _, n := range scope.Unresolved {
		if scope.File.Item(scope.File.IndexAt(n.Span.Start)).Err != nil {
			continue
		}
		// Each number without its # is a mistake of its own.
		if first := byName[n.Text]; first != nil && !isNumber(n.Text) {
			first.others = append(first.others, n)
			continue
		}
		use := &undefinedUse{Node: n}
		if n.Symbol == nil && !isNumber(n.Text) && len(byName) < maxSuggestions {
			use.nearest = nearestName(scope, n)
		}
		byName[n.Text] = use
		all = append(all, use)
	}
	return all
}

func isNumber(word string) bool {
	digits := strings.TrimPrefix(word, "-")
	return digits != "" && scan.Digits(digits, 0) == len(digits)
}

func nearestName(scope *bstscope.Scope, n *bstscope.Node) string {
	if scope.Lookup(n.Text+"$") != nil {
		return n.Text + "$"
	}
	nearest, _ := spell.Nearest(n.Text, func(yield func(string) bool) {
		for _, symbol := range scope.Above(scope.File.IndexAt(n.Span.Start)) {
			// A command such as EXECUTE takes only functions.
			fits := symbol.Kind != bstscope.Macro && (n.In != nil || symbol.Kind.Type() == 0)
			if fits && !yield(symbol.Name) {
				return
			}
		}
	})
	return nearest
}

// findUnused returns the symbols that neither the style nor BibTeX uses. It leaves
// out those that another mistake explains: a misspelt use, or a second declaration.
func findUnused(scope *bstscope.Scope, undefined []*undefinedUse) (unused []*bstscope.Symbol) {
	explained := map[string]bool{}
	for _, use := range undefined {
		explained[use.nearest] = true
	}
	for _, symbol := range scope.Declared() {
		if symbol.Clash != nil {
			explained[symbol.Name] = true
		}
	}
	for _, symbol := range scope.Declared() {
		used := len(symbol.Uses) > 0 || symbol.Kind == bstscope.Macro || symbol.IsCalledByType()
		if !used && !explained[symbol.Name] && scope.File.Item(symbol.Item).Err == nil {
			unused = append(unused, symbol)
		}
	}
	return unused
}

// isLateType reports whether a function would be a standard entry type if it stood above READ.
func (s *style) isLateType(symbol *bstscope.Symbol) bool {
	return symbol.Kind == bstscope.Function && symbol.Item > s.Scope.Read && slices.Contains(bstscope.StandardTypes, symbol.Name)
}
