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
	var marks punctuation
	enclosed := false
	for key := range strings.SplitSeq(spell(m.argument()), ",") {
		entry := m.list.find(strings.TrimSpace(key))
		texts = append(texts, entry.citation(form))
		marks = entry.punctuation()
		enclosed = enclosed || form == "p" || form == "t" && entry.author == ""
	}
	if !enclosed {
		marks.open, marks.close, marks.betweenCitations = "", "", ", "
	}
	if len(before) > 0 {
		before = append(before, characters(" ", t)...)
	}
	if len(after) > 0 {
		after = append(characters(marks.beforeNote, t), after...)
	}
	citations := characters(strings.Join(texts, marks.betweenCitations), t)
	m.push(slices.Concat(characters(marks.open, t), before, citations, after, characters(marks.close, t))...)
}

// InText returns how a citation of the entry reads in a sentence, such as "Velra et al. (2031)" or "[3]".
func (e Entry) InText() string {
	if e.Label != "" {
		return e.enclosedLabel()
	}
	return e.citation("t")
}

// citation returns the text that cites the entry, in one of the forms of [machine.cite].
func (e Entry) citation(form string) string {
	marks := e.punctuation()
	switch {
	case e.author == "":
		return e.Label
	case form == "a":
		return e.author
	case form == "y":
		return e.year
	case form == "t" && e.Label != "":
		return e.author + " " + e.enclosedLabel()
	case e.Label != "":
		return e.Label
	case e.year == "":
		return e.author
	case form == "t":
		return e.author + " " + marks.open + e.year + marks.close
	default:
		return e.author + marks.beforeYear + e.year
	}
}

// find returns the entry with a key. One that is not in the list has the key for its
// label. The first call reads all labels, since an entry may cite a later one.
func (r *reader) find(key string) Entry {
	if r == nil || r.labelsOnly || r.checking {
		return Entry{Label: key}
	}
	if r.cited == nil {
		r.cited = readLabels(r.source, r.options, r.builtins)
	}
	if entry, ok := lookUpKey(r.cited, key); ok {
		return entry
	}
	return Entry{Label: key}
}

// readLabels returns the entries of a .bbl without their text, by key and by key in lower case.
func readLabels(bbl string, options Options, builtins map[string]*meaning) map[string]Entry {
	options.Limit = 0
	r := newReader(bbl, options, builtins)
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
