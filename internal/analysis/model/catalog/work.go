package catalog

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/render"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
	"bibls/syntax/bib"
)

// A Work is what people know an entry by, as TeX text.
type Work struct{ Names, Year, Title string }

var workFields = []string{"author", "editor", "organization", "year", "date", "title", "booktitle"}

func workUses(item *bib.Item, names map[string]bool) bool {
	return slices.ContainsFunc(workFields, func(name string) bool {
		field := item.Field(name)
		return field != nil && usesAny(item, field, names)
	})
}

// WorkOf reads an entry's own fields.
func WorkOf(db *database.Database, entry database.Ref) Work {
	return readWork(func(name string) string {
		value, _ := db.Field(entry, name)
		return value
	})
}

// FullWorkOf is like [WorkOf], but takes what the entry lacks from the fields that it inherits.
func FullWorkOf(db *database.Database, entry database.Ref) Work {
	own := WorkOf(db, entry)
	if own.isComplete() {
		return own
	}
	fields, _ := db.Fields(entry, nil)
	all := readWork(func(name string) string {
		if field, ok := fields[name]; ok {
			return db.Value(field.Entry, field.Field)
		}
		return ""
	})
	return Work{cmp.Or(own.Names, all.Names), cmp.Or(own.Year, all.Year), cmp.Or(own.Title, all.Title)}
}

func readWork(field func(name string) string) Work {
	work := Work{Names: cmp.Or(field("author"), field("editor")), Year: field("year"), Title: cmp.Or(field("title"), field("booktitle"))}
	if work.Names == "" && field("organization") != "" {
		work.Names = "{" + field("organization") + "}"
	}
	if work.Year == "" {
		date := field("date")
		work.Year = date[:scan.Digits(date, 0)]
	}
	return work
}

func (w Work) isComplete() bool { return w.Names != "" && w.Year != "" && w.Title != "" }

// LastNames returns the last names of at most limit people, as TeX text.
func (w Work) LastNames(limit int) []string {
	var last []string
	for _, span := range bibtext.SplitNames(w.Names) {
		if len(last) == limit {
			break
		}
		last = append(last, lastName(w.Names[span.Start:span.End]))
	}
	return last
}

func lastName(name string) string {
	if _, rest, extended := strings.Cut(name, "family="); extended {
		family, _, _ := strings.Cut(rest, ",")
		return family
	}
	return bibtext.ParseName(name).PartText(bibtext.Last)
}

// Byline returns plain text such as "Knuth and Plass 1981".
func (w Work) Byline() string {
	last := w.LastNames(3) // a third name only shows that there are more than two
	who := strings.Join(last, " and ")
	if len(last) > 2 || len(last) == 2 && last[1] == "others" {
		who = last[0] + " et al."
	}
	return strings.TrimSpace(render.Plain(who) + " " + render.Plain(w.Year))
}

// String returns the byline and the title as plain text.
func (w Work) String() string {
	byline, title := w.Byline(), render.Plain(w.Title)
	if byline == "" || title == "" {
		return byline + title
	}
	return byline + ": " + title
}

// A Summary is the String of an entry's own Work.
type Summary string

// Summaries has a Summary for each entry.
var Summaries = Column[Summary]{dependsOn: workUses, compute: func(db *database.Database, ref database.Ref) Summary {
	if ref.Item().Kind != bib.Entry {
		return ""
	}
	return Summary(WorkOf(db, ref).String())
}}
