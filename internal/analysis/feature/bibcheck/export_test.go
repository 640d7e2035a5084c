package bibcheck

import (
	"math/rand/v2"
	"slices"
	"testing"

	"bibls/internal/analysis/diag"
	"bibls/syntax/bib"
)

// setRules replaces the list of rules for the rest of a test.
func setRules(t *testing.T, list []*rule) {
	before := rules
	rules = list
	t.Cleanup(func() { rules = before })
}

// ReverseRules and ShuffleRules change the order of the rules for the rest of a test.
func ReverseRules(t *testing.T) {
	list := slices.Clone(rules)
	slices.Reverse(list)
	setRules(t, list)
}

func ShuffleRules(t *testing.T, random *rand.Rand) {
	list := slices.Clone(rules)
	random.Shuffle(len(list), func(i, k int) { list[i], list[k] = list[k], list[i] })
	setRules(t, list)
}

// NewRules are made up. Each looks something up, and tells the cache nothing about it.
var NewRules = map[string]func(p *pass) any{
	"key": func(p *pass) any {
		if ref, ok := p.DB.Resolve("alias"); ok {
			return ref.Item().Text
		}
		return nil
	},
	"nested-string": func(p *pass) any {
		def, _ := p.DB.String("letters", p.Ref)
		return def.Value
	},
	"inheritance": func(p *pass) any {
		fields, complete := p.DB.Fields(p.Ref, nil)
		return []any{len(fields), complete}
	},
	"next-item": func(p *pass) any { return textOf(p.Neighbour(1)) },
	"far-items": func(p *pass) any { return textOf(p.Neighbour(-4)) + textOf(p.Neighbour(6)) },
	"all-entries": func(p *pass) any {
		size := 0
		for _, item := range p.DB.Entries() {
			size += len(item.Text)
		}
		return size
	},
}

func textOf(item *bib.Item) string {
	if item == nil {
		return ""
	}
	return item.Text
}

// UseOnlyNewRule makes one of NewRules the only rule, so that no other rule's look-ups can cover for it.
func UseOnlyNewRule(t *testing.T, code string) {
	setRules(t, []*rule{{
		Rule:  diag.Rule{Code: code, Severity: diag.Hint},
		entry: func(p *pass) { p.report(p.Item.Key, "%#v", NewRules[code](p)) },
	}})
}
