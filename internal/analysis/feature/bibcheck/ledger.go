package bibcheck

import (
	"context"
	"hash/maphash"
	"slices"
	"sync"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// A ledger holds a verdict on each item of a project's databases.
type ledger struct {
	mu sync.Mutex
	books
}

// Books are what a ledger knows. The zero value knows nothing.
type books struct {
	// open is set during a turn, and stays so if that panics.
	open    bool
	setting *setting
	db      *database.Database
	pages   []*page
	// unsettled counts the slots that are new or pending.
	unsettled int
	// lookups counts the verdicts that looked up each name.
	lookups map[name]int32
	works   workIndex
	entries int
	classes []class
	lodged  map[*bib.Item][]lodger // by host
	// newHosts is set when the slot of a host may not know that it is one.
	newHosts bool
}

// A page holds the slots of one file, one for each item of its tree.
type page struct {
	order int // among the pages
	file  *source.File
	tree  *bib.File
	slots []slot
	tally tally
	// The fresh slots lie in rewritten, and no pending one before firstPending.
	rewritten    struct{ start, end int }
	firstPending int
}

type slot struct {
	item    *bib.Item
	verdict *verdict // nil for free text without a finding
	classes classSet
	state   state
}

type state uint8

const (
	settled state = iota
	pending       // the verdict is on this item, but what it depends on may have changed
	fresh         // the item is new; any verdict is that of the item it replaced
)

// A name is the hash of a string's name or of a key, in any letter case.
type name uint64

var seed = maphash.MakeSeed()

// anyString is looked up by a verdict on more strings than it can list.
var anyString = stringName("")

func stringName(text string) name { return hashFolded('@', text) }
func keyName(text string) name    { return hashFolded('{', text) }

// definitionName is for a look-up of a string that is no use of it.
func definitionName(text string) name { return hashFolded('=', text) }

func hashFolded(space byte, text string) name {
	folded := append(make([]byte, 0, 64), space)
	for _, c := range []byte(text) {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		folded = append(folded, c)
	}
	return name(maphash.Bytes(seed, folded))
}

// check returns the findings in one of the project's files, and whether all are
// settled. It gives up the lock between turns, so no keystroke waits for long.
func (l *ledger) check(ctx context.Context, project *workspace.Project, r ide.Request, depth ide.Depth) ([]diag.Diagnostic, bool) {
	for {
		if found, complete, done := l.turn(ctx, project, r, depth); done {
			return found, complete
		}
	}
}

func (l *ledger) turn(ctx context.Context, project *workspace.Project, r ide.Request, depth ide.Depth) (found []diag.Diagnostic, complete, done bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if depth == ide.Deep && ctx.Err() != nil {
		return nil, false, true
	}
	if l.open {
		l.books = books{}
	}
	l.open = true
	l.follow(project)
	l.settle(ctx)
	l.findTwins()
	l.open = false
	if l.unsettled > 0 && depth == ide.Deep {
		return nil, false, false
	}
	return l.report(r.File, r.Excerpt), l.unsettled == 0, true
}

// follow brings the slots in line with a version of the project, newer or older.
func (l *ledger) follow(project *workspace.Project) {
	db := project.Database()
	if db == l.db {
		return
	}
	if l.pages == nil {
		items := 0
		for order, file := range project.Databases {
			l.pages, items = append(l.pages, &page{order: order}), items+file.Bib(project.Dialect).Len()
		}
		l.lookups, l.lodged = make(map[name]int32, items/2), map[*bib.Item][]lodger{}
		l.works.sharing = make(map[uint64][]*verdict, items/2)
	}
	changed := map[name]bool{}
	for i, file := range project.Databases {
		l.rewrite(l.pages[i], file, file.Bib(project.Dialect), changed)
	}
	holds := l.setting.holdsFor(project)
	if !holds {
		l.setting = newSetting(project)
	}
	l.db = db
	l.suspend(changed, !holds)
}

// rewrite makes a page that of another tree. It adds to changed the names that
// the items which came or went define.
func (l *ledger) rewrite(p *page, file *source.File, tree *bib.File, changed map[name]bool) {
	var leading, trailing int
	if p.tree != nil {
		leading, trailing = tree.Shared(p.tree)
	}
	first := p.tree == nil
	p.file, p.tree = file, tree
	old := p.slots[leading : len(p.slots)-trailing]
	middle := make([]slot, tree.Len()-trailing-leading)
	if len(old)+len(middle) == 0 {
		return
	}
	kept := make(map[*bib.Item]int, len(old))
	for i, s := range old {
		kept[s.item] = i
	}
	var rejoined []int // where items have gone from between two that stay
	for i := range middle {
		item := tree.Item(leading + i)
		if at, ok := kept[item]; ok {
			middle[i], old[at] = old[at], slot{}
			if at > 0 && old[at-1].item != nil && i > 0 {
				rejoined = append(rejoined, leading+i-1, leading+i)
			}
			continue
		}
		middle[i] = slot{item: item, state: fresh}
		l.unsettled++
		if item.Kind == bib.Entry {
			l.entries++
		}
		if !first {
			l.noteNames(item, changed)
		}
	}
	l.retire(old, middle, changed)
	p.replace(leading, len(old), middle)
	for _, i := range rejoined {
		l.mark(p, i)
	}
	l.markNeighbours(p)
}

// replace puts other slots in place of count from start on.
func (p *page) replace(start, count int, middle []slot) {
	if p.slots == nil {
		p.slots = middle
	} else {
		p.slots = slices.Replace(p.slots, start, start+count, middle...)
	}
	p.rewritten.start, p.rewritten.end = start, start+len(middle)
	p.firstPending = min(p.firstPending, start)
	moved := p.slots[start:]
	if count == len(middle) {
		moved = moved[:count]
	}
	for i := range moved {
		if v := moved[i].verdict; v != nil {
			v.index = int32(start + i)
		}
	}
}

// retire forgets the slots of the items that have gone. An edited item takes
// over the verdict in its place, so that whatever points at that stays right.
func (l *ledger) retire(old, middle []slot, changed map[name]bool) {
	for i, s := range old {
		if s.item == nil {
			continue
		}
		l.noteNames(s.item, changed)
		if s.state != settled {
			l.unsettled--
		}
		if s.item.Kind == bib.Entry {
			l.entries--
		}
		v := s.verdict
		if v == nil {
			continue
		}
		l.count(v.names, -1)
		v.names = nil
		if len(old) == len(middle) && middle[i].state == fresh {
			middle[i].verdict = v
			continue
		}
		l.enter(v, -1)
		l.works.move(v, work{})
	}
}

// markNeighbours marks the slots next to a new one or to the rewritten range,
// since a verdict looks at the items on either side.
func (l *ledger) markNeighbours(p *page) {
	start, end := p.rewritten.start, p.rewritten.end
	for i := max(start-1, 0); i < min(end+1, len(p.slots)); i++ {
		if i <= start || i >= end-1 || p.slots[i-1].state == fresh || p.slots[i+1].state == fresh {
			l.mark(p, i)
		}
	}
}

func (l *ledger) noteNames(item *bib.Item, changed map[name]bool) {
	switch item.Kind {
	case bib.String:
		changed[anyString] = true
		for _, field := range item.Fields {
			changed[stringName(item.Slice(field.Name))] = true
			changed[definitionName(item.Slice(field.Name))] = true
		}
	case bib.Entry:
		changed[keyName(item.Slice(item.Key))] = true
		for _, alias := range aliasesOf(item) {
			changed[keyName(alias.key)] = true
		}
	}
}

// suspend marks the verdicts that looked up a changed name, or all of them.
func (l *ledger) suspend(changed map[name]bool, all bool) {
	var bits uint64
	for n := range changed {
		if l.lookups[n] > 0 {
			bits |= 1 << (n % 64)
		}
	}
	if bits == 0 && !all {
		return
	}
	isChanged := func(n name) bool { return bits&(1<<(n%64)) != 0 && changed[n] }
	for _, p := range l.pages {
		for i := range p.slots {
			if s := &p.slots[i]; s.state == settled && (all || s.verdict != nil && slices.ContainsFunc(s.verdict.names, isChanged)) {
				l.mark(p, i)
			}
		}
	}
}

func (l *ledger) mark(p *page, i int) {
	if s := &p.slots[i]; s.state == settled {
		s.state, p.firstPending = pending, min(p.firstPending, i)
		l.unsettled++
	}
}

func (l *ledger) count(names []name, delta int32) {
	for _, n := range names {
		if l.lookups[n] += delta; l.lookups[n] == 0 {
			delete(l.lookups, n)
		}
	}
}
