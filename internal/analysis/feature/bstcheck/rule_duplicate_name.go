package bstcheck

import "bibls/internal/analysis/diag"

var duplicateName = &rule{
	Rule: diag.Rule{
		Code: "duplicate-name", Severity: diag.Error,
		Summary: "A name is declared twice.",
		Doc: "Fields, variables, functions and built-ins share one set of names, in which letter case does not count. " +
			"Macros have a set of their own. BibTeX keeps the first declaration and skips to the next blank line.",
		Example: "ENTRY {title} {} {}\nSTRINGS {title}\nREAD\n",
	},
	check:        checkDuplicates,
	stopsLoading: true,
}

func checkDuplicates(s *style) (found []*finding) {
	for _, symbol := range s.Scope.Declared() {
		first := symbol.Clash
		if first == nil {
			continue
		}
		name, kind := code(symbol.Name), article(first.Kind.String())
		f := newFinding(symbol.Span, "%s is predefined, as %s", name, kind)
		if !first.Predefined() {
			f = newFinding(symbol.Span, "%s is already declared on line %d, as %s", name, s.line(first.Span.Start), kind)
			s.relate(f, first.Span, "the first declaration")
		}
		found = append(found, f)
	}
	return found
}
