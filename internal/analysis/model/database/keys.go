package database

import (
	"iter"
	"sync"

	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
	"bibls/syntax/bib"
)

// Resolve returns the entry that a key names: the first with that key or else,
// for biber, the first with that alias in its ids field.
func (d *Database) Resolve(key string) (Ref, bool) {
	if ref, ok := d.Entry(key); ok {
		return ref, true
	}
	owner, ok := d.aliasOwners()[key]
	if !ok {
		return Ref{}, false
	}
	return d.refAt(owner), true
}

// Entry is like [Database.Resolve], but ignores aliases.
func (d *Database) Entry(key string) (Ref, bool) {
	for ref := range d.EntriesInAnyCase(key) {
		if d.SameKey(ref.Key(), key) {
			return ref, true
		}
	}
	return Ref{}, false
}

// EntriesInAnyCase yields, in order, all entries with that key in any letter case.
func (d *Database) EntriesInAnyCase(key string) iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		key := scan.Lower(key)
		d.record(KeyLookup, key)
		for _, m := range d.members {
			if !m.index.keys.each(key, func(i int32) bool { return yield(Ref{m, int(i)}) }) {
				return
			}
		}
	}
}

// SameKey reports whether two keys are equal. BibTeX ignores their case and biber does not.
func (d *Database) SameKey(a, b string) bool {
	return a == b || d.Dialect == bib.BibTeX && scan.EqualFold(a, b)
}

// NearestKey returns the key that a misspelt one was probably meant to be.
func (d *Database) NearestKey(key string) (string, bool) {
	return spell.Nearest(key, func(yield func(string) bool) {
		for _, item := range d.Entries() {
			if item.Key.Len() > 0 && !yield(item.Slice(item.Key)) {
				return
			}
		}
	})
}

// Keys returns the keys that an entry declares: its own, and then its aliases.
func (d *Database) Keys(entry Ref) []string {
	keys := []string{entry.Key()}
	for _, alias := range d.Links(entry, Alias) {
		keys = append(keys, alias.Key)
	}
	return keys
}

// An aliasTable holds the first entry that declares each alias. It is filled
// on first use, and shared by the versions that have the same aliases.
type aliasTable struct {
	once   sync.Once
	owners map[string]position
}

func (d *Database) aliasOwners() map[string]position {
	table := d.aliases
	table.once.Do(func() {
		table.owners = map[string]position{}
		unrecorded := d.Recording(nil)
		for _, m := range d.members {
			for _, i := range m.index.aliased {
				for _, alias := range unrecorded.Links(Ref{m, int(i)}, Alias) {
					if _, taken := table.owners[alias.Key]; !taken {
						table.owners[alias.Key] = position{m.order, int(i)}
					}
				}
			}
		}
	})
	return table.owners
}

// aliasText returns the key and the ids field that biber reads, as they are written, or "".
func aliasText(item *bib.Item) string {
	if field := lastField(item, "ids"); field != nil {
		return item.Slice(item.Key) + "," + item.Slice(field.Span())
	}
	return ""
}

// ChangedAliases returns the aliases that have come, gone or passed to another
// key since an earlier version. An edit of a @string can do that too.
func (d *Database) ChangedAliases(old *Database) []string {
	if old == nil || d.aliases == old.aliases {
		return nil
	}
	var changed []string
	now, before := d.aliasOwners(), old.aliasOwners()
	for alias, owner := range now {
		if was, ok := before[alias]; !ok || old.refAt(was).Key() != d.refAt(owner).Key() {
			changed = append(changed, alias)
		}
	}
	for alias := range before {
		if _, ok := now[alias]; !ok {
			changed = append(changed, alias)
		}
	}
	return changed
}
