package catalog

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
	"bibls/syntax/bib"
)

// A Work is what people know an entry by, as TeX text.
type Work struct{ Names, Year, Title string }

var workFields = []string{"author", "editor", "organization", "year", "date", "title", "booktitle"}

func workExpands(item *bib.Item) bool {
	return slices.ContainsFunc(workFields, func(name string) bool {
		field := item.Field(name)
		return field != nil && UsesStrings(field)
	})
}

// WorkOf reads an entry's own fields.
func WorkOf(db *database.Database, entry database.Ref) Work {
	first := func(names ...string) string {
		for _, name := range names {
			if value, _ := db.Field(entry, name); value != "" {
				return value
			}
		}
		return ""
	}
	work := Work{Names: first("author", "editor"), Year: first("year"), Title: first("title", "booktitle")}
	if work.Names == "" {
		if body := first("organization"); body != "" {
			work.Names = "{" + body + "}"
		}
	}
	if work.Year == "" {
		date := first("date")
		work.Year = date[:scan.Digits(date, 0)]
	}
	return work
}

// Inheriting returns the work with what it lacks taken from the entry's crossref parent.
func (w Work) Inheriting(db *database.Database, entry database.Ref) Work {
	parent, ok := db.Parent(entry)
	if !ok {
		return w
	}
	from := WorkOf(db, parent)
	return Work{cmp.Or(w.Names, from.Names), cmp.Or(w.Year, from.Year), cmp.Or(w.Title, from.Title)}
}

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
	last := w.LastNames(3)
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
var Summaries = Column[Summary]{Expands: workExpands, Compute: func(db *database.Database, ref database.Ref) Summary {
	if ref.Item().Kind != bib.Entry {
		return ""
	}
	return Summary(WorkOf(db, ref).String())
}}

// A card is what a search reads of an entry. It is empty for other items.
type card struct {
	target match.Target
	// loan is nil unless a crossref parent may supply words that the entry lacks.
	loan *loan
}

// A loan says from where a card has taken words. They hold while that item stays.
type loan struct {
	parentKey string
	parent    *bib.Item // nil while there is none
}

var cards = Column[card]{Compute: newCard, Expands: func(item *bib.Item) bool {
	return workExpands(item) || item.Field("crossref") != nil
}}

func newCard(db *database.Database, ref database.Ref) card {
	item := ref.Item()
	if item.Kind != bib.Entry || item.Key.Len() == 0 {
		return card{}
	}
	var c card
	work := WorkOf(db, ref)
	if key, ok := db.Field(ref, "crossref"); ok && (work.Names == "" || work.Year == "" || work.Title == "") {
		c.loan = &loan{key, itemOf(db, key)}
		work = work.Inheriting(db, ref)
	}
	c.target = match.NewTarget(ref.Key(), work.Names+" "+work.Year, work.Title)
	return c
}

func itemOf(db *database.Database, key string) *bib.Item {
	if entry, ok := db.Entry(key); ok {
		return entry.Item()
	}
	return nil
}

// Search calls found with each entry of one of db's files whose key, names,
// year and title match a query, and with its score.
func Search(snapshot *workspace.Snapshot, db *database.Database, file *source.File, query match.Query, found func(entry database.Ref, score int)) {
	cards.Read(snapshot, db, file, func(all []card) {
		for i := range all {
			c := &all[i]
			if c.loan != nil && c.loan.parent != itemOf(db, c.loan.parentKey) {
				*c = newCard(db, db.Ref(file.Path, i))
			}
			if score, ok := query.Score(c.target); ok && !c.target.IsEmpty() {
				found(db.Ref(file.Path, i), score)
			}
		}
	})
}
