package bstscope

import (
	"slices"
	"strings"

	"bibls/internal/vm/builtin"
)

// DefaultType is the function that call.type$ runs for a type the style lacks.
const DefaultType = "default.type"

// StandardTypes are the entry types of the standard styles.
var StandardTypes = strings.Fields(`article book booklet conference inbook incollection inproceedings
	manual mastersthesis misc phdthesis proceedings techreport unpublished`)

// markEntryTypes tells entry types from helpers. BibTeX takes any function above
// READ for a type, so this goes by what authors mean. A type has no dot in its name.
// It has a standard name, or is a control type, or it prints the entry's key and is
// called only by aliases: functions with nothing else in their body.
func (s *Scope) markEntryTypes() {
	printsKey := make([]bool, len(s.Symbols))
	writes := make([]bool, len(s.Symbols))
	for _, f := range s.Above(s.Read) {
		var cites, warns, writesHere bool
		f.Body.Walk(func(n *Node) {
			cites = cites || n.Names(builtin.Cite)
			warns = warns || n.Names(builtin.Warning) || n.Names(builtin.Top)
			writesHere = writesHere || n.Names(builtin.Write)
			if n.Symbol != nil {
				printsKey[f.Index] = printsKey[f.Index] || printsKey[n.Symbol.Index]
				writes[f.Index] = writes[f.Index] || writes[n.Symbol.Index] || n.Names(builtin.Write)
			}
		})
		// A function that only names the key in a warning does not print it.
		printsKey[f.Index] = printsKey[f.Index] || cites && (writesHere || !warns)
		if f.Kind != Function || f.Clash != nil || f.Name == "" || strings.Contains(f.Name, ".") {
			continue
		}
		isHelper := slices.ContainsFunc(f.Uses, func(use *Node) bool { return use.In == nil || len(use.In.Body.Body) > 1 })
		printsEntry := printsKey[f.Index] && writes[f.Index] && !isHelper
		f.EntryType = slices.Contains(StandardTypes, f.Name) || printsEntry || f.IsControlType()
	}
}

// IsControlType reports whether a symbol is an entry type whose entries set the style's
// options and print nothing, like @IEEEtranBSTCTL, @abnt-options and REVTeX's @control. It is
// a function that nothing calls. Either it has such a name, or it sets several global variables
// from several fields that no other function reads.
func (s *Symbol) IsControlType() bool {
	if s.Kind == Function && strings.HasSuffix(s.Name, "-options") { // abnTeX calls one such type from another
		return true
	}
	if s.Kind != Function || len(s.Uses) > 0 {
		return false
	}
	if s.Name == "control" || strings.HasSuffix(s.Name, "bstctl") {
		return true
	}
	fields, globals := map[*Symbol]bool{}, map[*Symbol]bool{}
	s.Body.Walk(func(n *Node) {
		switch symbol := n.Symbol; {
		case symbol == nil:
		case symbol.Kind == Field && symbol.Uses[0].In == s && symbol.Uses[len(symbol.Uses)-1].In == s:
			fields[symbol] = true
		case n.IsAssigned() && symbol.Kind.IsVariable() && !symbol.Kind.PerEntry():
			globals[symbol] = true
		}
	})
	return len(fields) > 2 && len(globals) > 2
}
