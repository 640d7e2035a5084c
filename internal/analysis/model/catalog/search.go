package catalog

import (
	"slices"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// A searchCell holds the words that an entry is found by. It is empty for other items.
type searchCell struct {
	target match.Target
	// ancestors may have supplied some words. The cell is valid while their keys name the same items.
	ancestors []ancestor
}

type ancestor struct {
	key  string
	item *bib.Item // nil if the key names no entry
}

var searchCells = Column[searchCell]{compute: newSearchCell, dependsOn: func(item *bib.Item, names map[string]bool) bool {
	return workUses(item, names) || item.Field("crossref") != nil || item.Field("xdata") != nil
}}

func newSearchCell(db *database.Database, ref database.Ref) (cell searchCell) {
	if item := ref.Item(); item.Kind != bib.Entry || item.Key.Len() == 0 {
		return cell
	}
	work := WorkOf(db, ref)
	if !work.isComplete() {
		cell.addAncestors(db, ref)
	}
	if len(cell.ancestors) > 0 {
		work = FullWorkOf(db, ref)
	}
	cell.target = match.NewTarget(ref.Key(), work.Names+" "+work.Year, work.Title)
	return cell
}

func (c *searchCell) addAncestors(db *database.Database, entry database.Ref) {
	const maxAncestors = 100 // as many as inheritance visits; it also ends a cycle
	for _, link := range slices.Concat(db.Links(entry, database.XData), db.Links(entry, database.Crossref)) {
		c.ancestors = append(c.ancestors, ancestor{link.Key, itemOf(db, link.Key)})
		if parent, ok := db.Resolve(link.Key); ok && len(c.ancestors) < maxAncestors {
			c.addAncestors(db, parent)
		}
	}
}

func itemOf(db *database.Database, key string) *bib.Item {
	if entry, ok := db.Resolve(key); ok {
		return entry.Item()
	}
	return nil
}

// Search calls found with each entry of one of db's files whose key, names,
// year and title match a query, and with its score.
func Search(snapshot *workspace.Snapshot, db *database.Database, file *source.File, query match.Query, found func(database.Ref, int)) {
	isStale := func(a ancestor) bool { return a.item != itemOf(db, a.key) }
	searchCells.Read(snapshot, db, file, func(cells []searchCell) {
		for i := range cells {
			cell := &cells[i]
			if slices.ContainsFunc(cell.ancestors, isStale) {
				*cell = newSearchCell(db, db.Ref(file.Path, i))
			}
			if score, ok := query.Score(cell.target); ok && !cell.target.IsEmpty() {
				found(db.Ref(file.Path, i), score)
			}
		}
	})
}
