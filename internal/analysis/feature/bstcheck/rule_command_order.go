package bstcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/syntax/bst"
)

var commandOrder = &rule{
	Rule: diag.Rule{
		Code: "command-order", Severity: diag.Error,
		Summary: "A command stands where BibTeX does not take it.",
		Doc: "A style has one `ENTRY` and, below it, one `READ`. `MACRO` comes above `READ`, and so do the functions " +
			"for entry types. `EXECUTE`, `ITERATE`, `REVERSE` and `SORT` come below it.",
		Example: "ENTRY {title} {} {}\nSORT\nREAD\n",
	},
	check:        checkOrder,
	stopsLoading: true,
}

func checkOrder(s *style) (found []*finding) {
	file, read := s.Scope.File, s.Scope.Read
	// add reports a finding, with the command that it conflicts with if there is one.
	add := func(f *finding, other int, otherIs string) *finding {
		if other < file.Len() {
			s.relate(f, s.keyword(other), "%s", otherIs)
		}
		found = append(found, f)
		return f
	}
	// One misplaced READ puts many commands on its wrong side, so they share a finding.
	byMessage := map[string]*finding{}
	wrongSide := func(i int, message string) {
		if first := byMessage[message]; first != nil {
			s.relate(first, s.keyword(i), "so does this command")
		} else {
			byMessage[message] = add(newFinding(s.keyword(i), "%s %s", file.Item(i).Kind, message), read, "READ is here")
		}
	}
	entry := -1
	for i, item := range file.All() {
		switch kind := item.Kind; {
		case kind == bst.Entry && entry < 0:
			entry = i
		case kind == bst.Entry:
			add(newFinding(s.keyword(i), "a style has only one ENTRY; add these names to the first"), entry, "the first ENTRY")
		case kind == bst.Read && i > read:
			add(newFinding(s.keyword(i), "a style has only one READ"), read, "the first READ")
		case kind == bst.Read && entry < 0:
			found = append(found, newFinding(s.keyword(i), "READ needs an ENTRY command above it"))
		case kind == bst.Macro && i > read:
			wrongSide(i, "must stand above READ, which expands the macros")
		case kind > bst.Read && i < read: // EXECUTE, ITERATE, REVERSE and SORT
			wrongSide(i, "needs a READ command above it")
		}
	}
	for _, symbol := range s.unused {
		if s.isLateType(symbol) {
			f := newFinding(symbol.Span, "%s is no entry type, since it is defined below READ", code(symbol.Name))
			add(f.possible(), read, "READ is here")
		}
	}
	return found
}
