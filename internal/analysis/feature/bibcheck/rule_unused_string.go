package bibcheck

import (
	"iter"

	"bibls/internal/analysis/diag"
	"bibls/syntax/bib"
)

var unusedString = &rule{
	Rule: diag.Rule{
		Code:        "unused-string",
		Severity:    diag.Hint,
		Summary:     "Nothing uses a `@string`, in any bibliography that reads the file.",
		Doc:         "A file of strings that no file with entries is read with is left alone.",
		Example:     "@string{bog = {Bog Letters}}\n@misc{moss, author = {Odo Velra}}\n",
		Unnecessary: true,
	},
	item:       noteStringUses,
	definition: checkStringUsed,
}

// noteStringUses also counts the strings of a broken item as used.
func noteStringUses(p *pass) {
	for name := range stringsIn(p.Item) {
		p.Use(name)
	}
}

// stringsIn yields the names of the strings in an item's values.
func stringsIn(item *bib.Item) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range item.Fields {
			for _, part := range item.Fields[i].Value {
				if part.Kind == bib.Macro && !yield(item.Slice(part.Span)) {
					return
				}
			}
		}
	}
}

func checkStringUsed(p *pass, f *bib.Field) {
	if p.Item.Kind != bib.String || p.missingDatabase || p.unreadInput {
		return
	}
	name := p.Item.Slice(f.Name)
	found := newFinding(p.rule, f.Name, "the string `%s` is never used", name)
	if len(p.Item.Fields) == 1 {
		found.fixes = removeItemFixes
	}
	p.AddUnlessUsed(name, &found.Finding)
}

func removeItemFixes(x *fixer) []diag.Fix {
	return []diag.Fix{x.fix("Remove this @"+x.item.Slice(x.item.Type), guess, removeItem(x.ref))}
}
