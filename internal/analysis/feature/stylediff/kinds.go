package stylediff

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/model/render"
)

// A change is one way in which an entry differs.
type change struct {
	// kind is what entries are grouped by, in words for the user.
	kind string
	// detail tells changes of one kind apart that are worth an example each.
	detail string
}

// textChanges says what the hunks of an entry's text amount to. A hunk counts as
// a change of the fields in it. One with only the style's own text is named by
// that text, unless it is the punctuation of a field that changes anyway.
func textChanges(words [2][]word, hunks []hunk) []change {
	var fields []string
	for _, w := range slices.Concat(words[0], words[1]) {
		if w.changed && w.field != "" && !slices.Contains(fields, w.field) {
			fields = append(fields, w.field)
		}
	}
	var changes []change
	for _, h := range hunks {
		own := replacement(ofField(h.words[0], ""), ofField(h.words[1], ""))
		concerned := h.beside
		if inside := h.fields(); len(inside) > 0 {
			concerned = inside
		}
		count := len(changes)
		for _, field := range fields {
			if slices.Contains(concerned, field) {
				changes = append(changes, change{field + fieldChange(ofField(words[0], field), ofField(words[1], field)), own})
			}
		}
		if len(changes) == count {
			changes = append(changes, change{kind: replacement(h.words[0], h.words[1])})
		}
	}
	return changes
}

func (h hunk) fields() []string {
	var fields []string
	for _, w := range slices.Concat(h.words[0], h.words[1]) {
		if w.field != "" {
			fields = append(fields, w.field)
		}
	}
	return fields
}

// ofField returns the words of a field, or for "" the style's own. Spaces are neither.
func ofField(words []word, field string) []word {
	return slices.DeleteFunc(slices.Clone(words), func(w word) bool { return w.field != field || w.text == space })
}

// fieldChange returns what follows a field's name in the kind of its change.
func fieldChange(old, new []word) string {
	switch {
	case len(old) == 0:
		return " is added"
	case len(new) == 0:
		return " is dropped"
	case slices.Equal(spellings(old), spellings(new)):
		return " moves"
	case textOf(old) == textOf(new):
		return " becomes " + cmp.Or(fontOf(new), "upright")
	case strings.EqualFold(textOf(old), textOf(new)):
		return " changes case"
	}
	return " changes"
}

func fontOf(words []word) string {
	var marks render.Marks
	for _, w := range words {
		marks |= w.marks
	}
	return strings.Join(marks.Names(), " and ")
}

func replacement(old, new []word) string {
	quoted := func(words []word) string { return `"` + textOf(words) + `"` }
	switch {
	case len(old) == 0:
		return quoted(new) + " is added"
	case len(new) == 0:
		return quoted(old) + " is dropped"
	case textOf(old) == textOf(new):
		return quoted(old) + " becomes " + cmp.Or(fontOf(new), "upright")
	}
	return quoted(old) + " becomes " + quoted(new)
}
