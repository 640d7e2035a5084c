package latex

import (
	"sync"
	"sync/atomic"
)

// A sharedTable is a table that readings take turns with. Recordings point to its symbols, so they serve only these readings.
type sharedTable struct {
	sync.Mutex
	table *table // nil until it is first needed
}

var (
	// There are few tables, since each needs its own recordings of the same packages.
	tables [4]sharedTable
	// lastTables has for each main file's path the table with its recordings.
	lastTables sync.Map
	waits      atomic.Uint32
)

// lockTableFor returns the table for a document, locked. Documents that are first read at the same time get different ones.
func lockTableFor(path string) (shared *sharedTable) {
	if last, ok := lastTables.Load(path); ok {
		shared = last.(*sharedTable)
		shared.Lock()
		return shared
	}
	shared = lockAnyTable()
	if shared.table == nil {
		shared.table = newTable()
	}
	lastTables.Store(path, shared)
	return shared
}

// lockAnyTable prefers the first tables, which have the most recordings. If all are in use, it waits for each in turn.
func lockAnyTable() *sharedTable {
	for i := range tables {
		if tables[i].TryLock() {
			return &tables[i]
		}
	}
	shared := &tables[waits.Add(1)%uint32(len(tables))]
	shared.Lock()
	return shared
}
