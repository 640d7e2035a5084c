package catalog

import (
	"slices"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// mentionedKeys are the keys in the fields of one item.
type mentionedKeys []string

var mentions = Column[mentionedKeys]{
	compute: func(db *database.Database, ref database.Ref) (keys mentionedKeys) {
		for _, mention := range db.Mentions(ref) {
			keys = append(keys, mention.Key)
		}
		return keys
	},
	dependsOn: func(item *bib.Item, names map[string]bool) bool {
		return slices.ContainsFunc(item.Fields, func(field bib.Field) bool { return usesAny(item, &field, names) })
	},
}

// Mentioning returns the items of one of db's files that have a key in one of their fields.
func Mentioning(snapshot *workspace.Snapshot, db *database.Database, file *source.File, key string) []database.Ref {
	var items []database.Ref
	mentions.Read(snapshot, db, file, func(cells []mentionedKeys) {
		for i, keys := range cells {
			if slices.ContainsFunc(keys, func(mentioned string) bool { return db.SameKey(mentioned, key) }) {
				items = append(items, db.Ref(file.Path, i))
			}
		}
	})
	return items
}
