package bstcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// This file holds the checks of commands and names.

func (r *report) checkSyntax() {
	for i, item := range r.Scope.File.All() {
		if item.Err == nil {
			continue
		}
		start := r.Scope.File.Start(i)
		f := r.add(newFinding(syntaxError, item.Err.Span.Shift(start), "%s", item.Err.Message))
		if repair := item.Err.Repair; repair != nil {
			f.Detail = r.repair(syntax.Edit{Span: repair.Span.Shift(start), New: repair.New})
		}
	}
}

func (r *report) checkOrder() {
	entry, read := -1, r.Scope.Read
	misplaced := func(i int, message string, other int, otherIs string) *finding {
		f := r.add(newFinding(commandOrder, r.keyword(i), "%s", message))
		if 0 <= other && other < r.Scope.File.Len() {
			r.relate(f, r.keyword(other), "%s", otherIs)
		}
		return f
	}
	// One misplaced READ puts many commands on its wrong side.
	var early, late *finding
	once := func(first **finding, i int, message string) {
		if *first == nil {
			*first = misplaced(i, r.Scope.File.Item(i).Kind.String()+message, read, "READ is here")
		} else {
			r.relate(*first, r.keyword(i), "so does this command")
		}
	}
	for i, item := range r.Scope.File.All() {
		switch kind := item.Kind; {
		case kind == bst.Entry && entry < 0:
			entry = i
		case kind == bst.Entry:
			misplaced(i, "a style has only one ENTRY; add these names to the first", entry, "the first ENTRY")
		case kind == bst.Read && i > read:
			misplaced(i, "a style has only one READ", read, "the first READ")
		case kind == bst.Read && entry < 0:
			misplaced(i, "READ needs an ENTRY command above it", -1, "")
		case kind == bst.Macro && i > read:
			once(&late, i, " must stand above READ, which expands the macros")
		case kind > bst.Read && i < read:
			once(&early, i, " needs a READ command above it")
		}
	}
}

func (r *report) checkDuplicates() {
	for _, symbol := range r.Scope.Declared() {
		switch first := symbol.Clash; {
		case first == nil:
		case first.Predefined():
			r.add(newFinding(duplicateName, symbol.Span, "%s is predefined, as %s", code(symbol.Name), article(first.Kind.String())))
		default:
			f := newFinding(duplicateName, symbol.Span, "%s is already declared on line %d, as %s",
				code(symbol.Name), r.line(first.Span), article(first.Kind.String()))
			r.relate(r.add(f), first.Span, "the first declaration")
			r.meant[symbol.Name] = true
		}
	}
}

func (r *report) checkUndefined() {
	first := map[string]*finding{}
	for _, n := range r.Scope.Unresolved {
		if r.Scope.File.Item(r.Scope.File.IndexAt(n.Span.Start)).Err != nil {
			continue
		}
		if f := first[n.Text]; f != nil && !isNumber(n.Text) {
			r.relate(f, n.NameSpan(), "also used here")
			continue
		}
		first[n.Text] = r.add(r.undefined(n, len(first)))
	}
	for _, run := range r.Scope.Runs {
		if symbol := run.Target.Symbol; symbol != nil && symbol.Kind.Type() != 0 {
			r.add(findingAt(undefinedName, run.Target, "%s needs a function, but %s is %s", run.Command, code(symbol.Name), article(symbol.Kind.String())))
		}
	}
}

func isNumber(word string) bool {
	digits := strings.TrimPrefix(word, "-")
	return digits != "" && scan.Digits(digits, 0) == len(digits)
}

// undefined returns the finding for the first use of a name, after count others.
func (r *report) undefined(n *bstscope.Node, count int) *finding {
	const mostSuggestions = 200
	f := newFinding(undefinedName, n.NameSpan(), "%s is ", code(n.Text))
	switch {
	case n.Symbol != nil && n.Symbol == n.In:
		f.Message += "used in its own definition, but BibTeX has no recursion, only `while$`"
	case n.Symbol != nil:
		f.Message += "used above its declaration, and BibTeX knows a name only from there on"
		r.relate(f, n.Symbol.Span, "declared here")
		f.Detail = r.moveAbove(n)
	case isNumber(n.Text):
		f.Message += "not defined; an integer is written " + code("#"+n.Text)
		f.Detail = r.replace("Add the missing #", n.Span, "#"+n.Text)
	default:
		f.Message += "not defined"
		var nearest string
		if count < mostSuggestions {
			nearest = r.nearest(n)
		}
		if nearest != "" {
			r.meant[nearest] = true
			f.Message += "; did you mean " + code(nearest) + "?"
		}
		f.Detail = r.define(n, nearest)
	}
	return f
}

// nearest returns the known name that an undefined one most likely stands for, or "".
func (r *report) nearest(n *bstscope.Node) string {
	if r.Scope.Lookup(n.Text+"$") != nil {
		return n.Text + "$"
	}
	nearest, _ := spell.Nearest(n.Text, func(yield func(string) bool) {
		for _, symbol := range r.Scope.Above(r.Scope.File.IndexAt(n.Span.Start)) {
			if symbol.Kind != bstscope.Macro && (n.In != nil || symbol.Kind.Type() == 0) && !yield(symbol.Name) {
				return
			}
		}
	})
	return nearest
}

func (r *report) checkUnused() {
	for _, symbol := range r.Scope.Declared() {
		if len(symbol.Uses) > 0 || symbol.Kind == bstscope.Macro || symbol.Clash != nil || r.meant[symbol.Name] ||
			r.Scope.File.Item(symbol.Item).Err != nil {
			continue
		}
		switch {
		case symbol.EntryType || symbol.Name == bstscope.DefaultType:
		case symbol.Item > r.Scope.Read && slices.Contains(bstscope.StandardTypes, symbol.Name) && symbol.Kind == bstscope.Function:
			f := newFinding(commandOrder, symbol.Span, "%s is no entry type, since it is defined below READ", code(symbol.Name))
			r.relate(r.add(f.certainIf(false)), r.keyword(r.Scope.Read), "READ is here")
		case !r.couldBeType(symbol):
			r.add(newFinding(unusedName, symbol.Span, "the %s %s is never used", symbol.Kind, code(symbol.Name)))
		}
	}
}

// couldBeType reports whether a function that prints no entry may still be meant
// as an entry type, such as one that sets options.
func (r *report) couldBeType(symbol *bstscope.Symbol) bool {
	if symbol.Kind != bstscope.Function || symbol.Item > r.Scope.Read || strings.Contains(symbol.Name, ".") {
		return false
	}
	effect := r.Effect(symbol)
	return len(effect.In)+len(effect.Out) == 0
}
