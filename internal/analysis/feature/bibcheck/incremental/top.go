package incremental

import (
	"context"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
)

// topItems is many screens of items, and is checked in a few milliseconds.
const topItems = 512

// checkTop gives the first items of the request's file a hurried check. It has
// a store of its own, since a cache never leaves an item unchecked after a step.
func checkTop(ctx context.Context, config Config, db *database.Database, r ide.Request) []diag.Diagnostic {
	s := newStore(db)
	s.update(config, db)
	s.entries = 0 // so that no name is called unused, since a later entry may use it
	f := s.fileOf(r.File)
	f.uncheckedEnd = min(f.uncheckedEnd, topItems)
	s.checkInParallel(ctx, f)
	s.compareGroups()
	return s.report(r.File, r.Excerpt)
}
