package witness

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/values"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm/builtin"
)

// A Sample is a small made-up database, for comparing two styles.
type Sample struct {
	entries []*entry
	// macro, if set, is a value that the text gives as the name of a MACRO.
	macro string
}

// Text returns the sample as .bib text.
func (s Sample) Text() string {
	text := databaseText(s.entries)
	if s.macro == "" {
		return text
	}
	return strings.ReplaceAll(text, "= {"+s.macro+"}", "= "+s.macro)
}

// TypeOf returns the type of the entry with a key, or "".
func (s Sample) TypeOf(key string) string {
	if _, byKey := database(s.entries); byKey[key] != nil {
		return byKey[key].kind
	}
	return ""
}

// Shrink drops entries and fields for as long as shows accepts the rest, so the
// last sample that it accepts is the smallest. What makes an entry easy to read stays.
func (s Sample) Shrink(shows func(Sample) bool) {
	try := func(entries []*entry) {
		if smaller := (Sample{entries, s.macro}); shows(smaller) {
			s = smaller
		}
	}
	// Once an entry is gone, another that was needed may no longer be.
	for before := 0; before != len(s.entries); {
		before = len(s.entries)
		for i := before - 1; i >= 0 && len(s.entries) > 1; i-- {
			try(slices.Delete(slices.Clone(s.entries), i, i+1))
		}
	}
	for i, e := range s.entries {
		for _, field := range append(e.fieldNames(), builtin.Crossref) {
			if e.has(field) && field != "author" && field != "title" && field != "year" {
				try(replaced(s.entries, i, s.entries[i].without(field)))
			}
		}
	}
}

// Samples returns databases on which two styles are likely to differ, the most
// ordinary first: full entries of each type, entries aimed at the code that
// differs, entries that between them reach the rest, and lists of several.
func Samples(ctx context.Context, old, new *workspace.Style) []Sample {
	scopes := [2]*bstscope.Scope{bstscope.Resolve(new.File.Bst(), new.Engine.Kind), bstscope.Resolve(old.File.Bst(), old.Engine.Kind)}
	var ordinary, covering []*entry
	var aimed []Sample
	for i, style := range []*workspace.Style{new, old} {
		x := newExplorer(newTracer(ctx, scopes[i], style.Program()), newGenerator(scopes[i]))
		a := newAim(x, changedFunctions(scopes[i], scopes[1-i]))
		x.explore(nil)
		for _, kind := range x.types {
			ordinary = append(ordinary, x.entry(kind, isStandard), x.entry(kind, func(string) bool { return true }))
		}
		aimed = append(aimed, a.samples()...)
		covering = append(covering, x.corpus...)
	}
	var samples []Sample
	for _, e := range ordinary {
		samples = append(samples, Sample{entries: []*entry{e}})
	}
	samples = append(samples, macroSamples(scopes)...)
	samples = append(samples, Sample{entries: sortingEntries()})
	samples = append(samples, aimed...)
	for _, e := range covering {
		samples = append(samples, Sample{entries: []*entry{e}})
	}
	for batch := range slices.Chunk(covering, batchSize) {
		samples = append(samples, Sample{entries: batch})
	}
	return distinct(samples)
}

func distinct(samples []Sample) []Sample {
	seen := map[string]bool{}
	return slices.DeleteFunc(samples, func(s Sample) bool {
		text := s.Text()
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

// macroSamples returns an entry for each MACRO that the two styles do not define alike.
func macroSamples(scopes [2]*bstscope.Scope) []Sample {
	var samples []Sample
	for i, scope := range scopes {
		for _, symbol := range scope.Declared() {
			if symbol.Kind != bstscope.Macro || isAlike(symbol, scope, scopes[1-i].LookupMacro(symbol.Name), scopes[1-i]) {
				continue
			}
			field := "journal"
			if month := values.MonthNumber(symbol.Name); month != 0 && values.MonthMacro(month) == symbol.Name {
				field = "month"
			}
			samples = append(samples, Sample{[]*entry{work("article", "author", "Ina Moss").with(field, symbol.Name)}, symbol.Name})
		}
	}
	return samples
}

// work returns an entry with a title, a year and one more field.
func work(kind, field, value string) *entry {
	return &entry{kind: kind, fields: map[string]string{"title": "Slack Water", "year": "1998", field: value}}
}

// sortingEntries returns entries whose order and labels depend on what styles
// decide in different ways. They are not in any order that a style would choose.
func sortingEntries() []*entry {
	moss := work("article", "author", "Ina Moss")
	return []*entry{
		moss.with("year", "2001").with("title", "Ebb Tide"),
		moss.with("month", "March"),
		moss.with("title", "The Neap Tide").with("month", "September"),
		moss.with("title", "A Tide Table"),
		moss.with("author", "Ina Moss and Rui Fenn").with("year", "1990"),
		moss.with("author", "Ina Moss and Ada Fenn and Teo Brook").with("year", "1995"),
		moss.with("author", "Ada Moss").with("year", "2005"),
		moss.with("author", "Ivo Moss").with("year", "1980"),
		moss.with("author", "Teo van Brook"),
		work("book", "editor", "Rui Fenn"),
		work("manual", "organization", "The Harbour Society"),
		work("misc", "key", "Almanac"),
	}
}
