package bstcheck

import (
	"strconv"
	"strings"

	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
)

// entryWords ends a message with its witness, as in " (for a @book with `editor` but without `year`)".
func entryWords(p witness.Profile) string {
	if p.NoEntry {
		return ""
	}
	words := "an entry"
	if p.Type != "" {
		words = article("@" + p.Type)
	}
	words += fieldWords(p.With)
	var without []string
	for _, field := range p.Without {
		without = append(without, code(field))
	}
	if len(p.With) > 0 && len(without) > 0 {
		words += " but"
	}
	if len(without) > 0 {
		words += " without " + list(without, "or")
	}
	if p.Others > 0 {
		words += ", in a list of " + strconv.Itoa(p.Others+1) + " entries"
	}
	if p.Control.Type != "" {
		words += ", after " + article("@"+p.Control.Type) + fieldWords(p.Control.Fields)
	}
	return " (for " + words + ")"
}

// fieldWords describes the fields that an entry needs, as in " with `title` and 5 names in `author`".
func fieldWords(fields []vm.Field) string {
	const tooManyToSpell = 4
	var with []string
	for _, field := range fields {
		switch names := strings.Count(field.Value, " and ") + 1; {
		case field.Value == "":
			with = append(with, code(field.Name))
		case field.Value == "{}":
			with = append(with, "an empty "+code(field.Name))
		case names >= tooManyToSpell:
			with = append(with, plural(names, "name")+" in "+code(field.Name))
		default:
			with = append(with, code(field.Name+" = "+field.Value))
		}
	}
	if len(with) == 0 {
		return ""
	}
	return " with " + list(with, "and")
}
