package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/syntax/bib"
)

// A rule is one kind of finding: its documentation, and the hooks that look for it.
// Any hook may be nil. Rules run in no particular order, and a hook changes
// nothing but its own findings. What several rules need to know belongs in the [pass].
type rule struct {
	diag.Rule

	// item is called for every item, broken ones and free text too. The other hooks see only items without a syntax error.
	item func(*pass)
	// definition is called for each field of a @string, and for the value of a @preamble.
	definition func(*pass, *bib.Field)
	// entry is called for each entry.
	entry func(*pass)

	// fields selects the fields for the next two hooks. It is asked once for each name, so other fields cost nothing.
	fields func(*environment, *fieldInfo) bool
	// field is called for each selected field, unless another of its name overrides it.
	field func(*pass, *field)
	// value is like field, and gets the expanded text. It is called only if all of that is known.
	value func(*pass, *field, value)

	// link is called for each key in a field such as crossref.
	link func(*pass, *link)
	// printed is called for each entry on which the project's style has run.
	printed func(*styleRun)
	// stop is called for each place in an entry at which LaTeX stops.
	stop func(*pass, *stop)
	// file is called for the whole file at every keystroke. Its findings are not cached, so it must be cheap.
	file func(*filePass)
}

// named selects the fields with a canonical name.
func named(name string) func(*environment, *fieldInfo) bool {
	return func(_ *environment, f *fieldInfo) bool { return f.name == name }
}

// rulesWith returns the rules that pass a test.
func rulesWith(has func(*rule) bool) []*rule {
	return slices.DeleteFunc(slices.Clone(rules), func(r *rule) bool { return !has(r) })
}
