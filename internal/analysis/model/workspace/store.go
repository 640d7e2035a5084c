package workspace

import (
	"io/fs"
	"maps"
	"os"
	"sync"

	"bibls/internal/analysis/model/source"
)

// A store keeps values by path for as long as they are in use.
type store struct {
	mu     sync.Mutex
	epoch  int
	byPath map[string]*pathEntry
}

// A pathEntry holds the values that are kept for one path.
type pathEntry struct {
	lastUsed int // an epoch
	values   map[valueKey]any
}

type valueKey struct {
	typ any // a nil pointer to the value's type
	id  string
}

// keptEpochs is how long a value outlives its last use.
const keptEpochs = 16

// nextEpoch drops the values that have not been used for long.
func (st *store) nextEpoch() {
	st.mu.Lock()
	defer st.mu.Unlock()
	st.epoch++
	maps.DeleteFunc(st.byPath, func(_ string, entry *pathEntry) bool { return st.epoch-entry.lastUsed > keptEpochs })
}

func (st *store) drop(path string) {
	st.mu.Lock()
	defer st.mu.Unlock()
	delete(st.byPath, path)
}

func stored[T any](st *store, path, id string) *T {
	st.mu.Lock()
	defer st.mu.Unlock()
	entry := st.byPath[path]
	if entry == nil {
		entry = &pathEntry{values: map[valueKey]any{}}
		st.byPath[path] = entry
	}
	entry.lastUsed = st.epoch
	key := valueKey{(*T)(nil), id}
	if entry.values[key] == nil {
		entry.values[key] = new(T)
	}
	return entry.values[key].(*T)
}

// Memo returns the T, zero at first, that all snapshots share for a path and an
// id such as a project's. It is for work that a later version can use again. It
// is dropped when the file is closed or long unused, and needs its own lock.
func Memo[T any](s *Snapshot, path, id string) *T { return stored[T](&s.workspace.store, path, id) }

type diskFile struct {
	mu   sync.Mutex
	info fs.FileInfo
	file *source.File
}

// read returns the same File for as long as the disk seems to hold the same one.
// If thorough is set, it makes sure of that.
func (st *store) read(path string, thorough bool) (*source.File, error) {
	cached := stored[diskFile](st, path, "")
	cached.mu.Lock()
	defer cached.mu.Unlock()
	info, err := os.Stat(path)
	canCompare := err == nil && cached.file != nil && cached.info != nil
	if canCompare && source.LooksSame(info, cached.info) && (!thorough || cached.file.IsCurrent()) {
		return cached.file, nil
	}
	file, err := source.Read(path)
	cached.info, cached.file = info, file
	return file, err
}

// forgetFile makes the next read go to the disk, whose clock may be too coarse to show a change.
func (st *store) forgetFile(path string) {
	st.mu.Lock()
	defer st.mu.Unlock()
	if entry := st.byPath[path]; entry != nil {
		delete(entry.values, valueKey{typ: (*diskFile)(nil)})
	}
}

// A cache computes the value for each key once. The zero value is ready.
type cache[K comparable, V any] struct{ values sync.Map }

func (c *cache[K, V]) get(key K, compute func() V) V { return source.Cached(&c.values, key, compute) }
