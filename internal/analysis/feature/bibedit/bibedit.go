// Package bibedit holds the editing features of databases: completion, hover,
// navigation, rename, outline and refactorings.
//
// Each feature starts from a cursor: the item under it, and the spot in that
// item. The parser keeps what it can of a broken item, so half-typed text needs
// few rules of its own. The indexes of large files are in package catalog.
package bibedit

import "bibls/internal/analysis/ide"

// Editor is the editing features of a .bib file, except those of citation keys.
// Package citeedit adds these, with the help of [KeyAt] and [KeySlotAt].
var Editor = ide.Editor{
	Hover:         hover,
	Complete:      complete,
	Definition:    definition,
	Occurrences:   occurrences,
	PrepareRename: prepareRename,
	Rename:        rename,
	Outline:       outline,
	Search:        search,
	Folds:         folds,
	Selections:    selections,
	Tokens:        tokens,
	Links:         links,
	Refactor:      refactor,
}
