// Package incremental keeps the findings of a project's .bib files up to date,
// and checks again only what an edit can have changed. It knows no rule.
//
// A [Checker] checks one item at a time. It reaches all other items through a
// [Context], which records the keys, strings and neighbours that it looks up.
// A [Cache] stores the findings, with spans relative to their item, together
// with these records. After an edit it checks the new items, and marks as stale
// each result that looked up something which changed.
//
// The work is done in steps of about a millisecond. A quick check takes one
// step and repeats the remaining stale findings as they were. A deep check
// goes on until no result is stale. New items all get at least a hurried check
// in the first step, unless the request asks only for those near its focus.
package incremental

import (
	"context"
	"sync"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A Config is all that findings depend on outside the database. Configs are
// compared with ==, and a different one makes every result stale.
type Config interface {
	// NewChecker returns a checker for the use of one goroutine.
	NewChecker() Checker
	// Budget returns how much the checks of one step may spend: see [Context.Spend].
	Budget() int
}

// A Checker checks the item of a context, and adds its findings there.
type Checker func(*Context)

// A Cache holds the results for one list of files. The zero value is empty, and safe for concurrent use.
type Cache struct {
	// deep is full during a deep check. Two under different configs would undo each other's steps.
	deep     chan struct{}
	makeDeep sync.Once

	mu sync.Mutex
	// updating is set during a step. If a step finds it set, the one before has panicked.
	updating bool
	store    *store
}

// A store is the content of a Cache.
type store struct {
	config  Config
	checker Checker
	db      *database.Database
	files   []*file
	entries int // how many items are entries
	states  stateCounts
	// dependents is nil until a file is open or has changed, which in a single check is never.
	dependents dependents
	// usages is by the hash of a name.
	usages  map[uint64]*usage
	groups  map[*diag.Rule]*groupIndex
	classes []class
	// remote holds the findings that stand in an item and come from checks of other items.
	remote map[*bib.Item][]remoteFinding
}

// A result is the stored output of an item's check.
type result struct {
	output
	place             // of its slot
	key   syntax.Span // a copy of the item's, so that a report need not load the item
}

// Check returns the findings in the request's file, which must be one of the
// database's, and whether all of them are up to date.
func (c *Cache) Check(ctx context.Context, config Config, db *database.Database, r ide.Request, depth ide.Depth) ([]diag.Diagnostic, bool) {
	if depth == ide.Deep {
		c.makeDeep.Do(func() { c.deep = make(chan struct{}, 1) })
		select {
		case c.deep <- struct{}{}:
			defer func() { <-c.deep }()
		case <-ctx.Done():
			return nil, false
		}
	}
	for depth == ide.Quick || ctx.Err() == nil {
		if found, complete := c.step(ctx, config, db, r, depth); complete || depth == ide.Quick {
			return found, complete
		}
	}
	return nil, false
}

// step does a bounded amount of work. The lock is free between steps, so a keystroke never waits for a deep check.
func (c *Cache) step(ctx context.Context, config Config, db *database.Database, r ide.Request, depth ide.Depth) ([]diag.Diagnostic, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.store == nil || c.updating {
		c.store = newStore(db)
	}
	s := c.store
	c.updating = true
	urgent := s.update(config, db)
	s.checkOutdated(ctx, urgent, s.focusOf(r, depth))
	complete := s.states[stale]+s.states[unchecked] == 0
	if !complete && (depth == ide.Deep || ctx.Err() != nil) {
		c.updating = false
		return nil, false
	}
	s.compareGroups()
	c.updating = false
	return s.report(r.File, r.Excerpt), complete
}

func (s *store) focusOf(r ide.Request, depth ide.Depth) focus {
	at := focus{file: s.fileOf(r.File)}
	if r.Excerpt != nil {
		at.index = at.file.tree.IndexAt(r.Excerpt.Focus)
		at.nearOnly = r.Excerpt.NearOnly && depth == ide.Quick
	}
	return at
}

func newStore(db *database.Database) *store {
	s := &store{usages: map[uint64]*usage{}, groups: map[*diag.Rule]*groupIndex{}, remote: map[*bib.Item][]remoteFinding{}}
	for order := range db.Files() {
		s.files = append(s.files, &file{order: order, farReaching: map[*result]bool{}})
	}
	return s
}
