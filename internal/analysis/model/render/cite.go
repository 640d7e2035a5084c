package render

import (
	"slices"
	"strings"
)

// cite is \@cite{form}[note][note]{keys}. The form is t for "Author (year)",
// p for "(Author, year)", a for the author, y for the year, and n for a bare label.
func (m *machine) cite(t token) {
	form := m.name()
	m.accept('*')
	before, _ := m.optional()
	after, hasBoth := m.optional()
	if !hasBoth { // a single note goes after the citation
		before, after = nil, before
	}
	var texts []string
	opening, closing := "", ""
	separator := ", "
	for key := range strings.SplitSeq(spell(m.argument()), ",") {
		entry := m.list.find(strings.TrimSpace(key))
		texts = append(texts, entry.citation(form))
		if form == "p" || form == "t" && entry.author == "" {
			opening, closing = "[", "]"
			if entry.Label == "" {
				opening, closing = "(", ")"
				separator = "; "
			}
		}
	}
	if len(before) > 0 {
		before = append(before, characters(" ", t)...)
	}
	if len(after) > 0 {
		after = append(characters(", ", t), after...)
	}
	citations := characters(strings.Join(texts, separator), t)
	m.push(slices.Concat(characters(opening, t), before, citations, after, characters(closing, t))...)
}

// InText returns how a citation of the entry reads in a sentence, such as "Velra et al. (2031)" or "[3]".
func (e Entry) InText() string {
	if e.Label != "" {
		return "[" + e.Label + "]"
	}
	return e.citation("t")
}

// citation returns the text that cites the entry, in one of the forms of [machine.cite].
func (e Entry) citation(form string) string {
	switch {
	case e.author == "":
		return e.Label
	case form == "a":
		return e.author
	case form == "y":
		return e.year
	case form == "t" && e.Label != "":
		return e.author + " [" + e.Label + "]"
	case e.Label != "":
		return e.Label
	case e.year == "":
		return e.author
	case form == "t":
		return e.author + " (" + e.year + ")"
	default:
		return e.author + ", " + e.year
	}
}

// find returns the entry with a key. One that is not in the list has the key for its
// label. The first call reads all labels, since an entry may cite a later one.
func (r *reader) find(key string) Entry {
	if r == nil || r.labelsOnly || r.checking {
		return Entry{Label: key}
	}
	if r.cited == nil {
		r.cited = readLabels(r.source, r.options.Style, r.builtins)
	}
	if entry, ok := lookUpKey(r.cited, key); ok {
		return entry
	}
	return Entry{Label: key}
}

// readLabels returns the entries of a .bbl without their text, by key and by key in lower case.
func readLabels(bbl, style string, builtins map[string]*meaning) map[string]Entry {
	r := newReader(bbl, Options{Style: style}, builtins)
	r.labelsOnly = true
	r.readAll()
	byKey := make(map[string]Entry, len(r.entries))
	for _, entry := range r.entries {
		byKey[strings.ToLower(entry.Key)] = entry
	}
	for _, entry := range r.entries {
		byKey[entry.Key] = entry
	}
	return byKey
}

// lookUpKey prefers the exact key, since biblatex entries may differ only in the case of theirs.
func lookUpKey(byKey map[string]Entry, key string) (Entry, bool) {
	entry, ok := byKey[key]
	if !ok {
		entry, ok = byKey[strings.ToLower(key)]
	}
	return entry, ok
}
