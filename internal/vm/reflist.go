package vm

import "slices"

// An entry is a cited key, and what the databases say about it.
type entry struct {
	key      string // as it is cited, or else as the database spells it
	number   int    // in the order of citation
	explicit bool   // cited by the document, not only by a crossref
	children int    // how many crossref fields name it

	// The rest is set once a database has the entry.
	row      []value
	typeName string
	function *Symbol // for the type, or nil
	place    Place
	parent   *entry
	dirty    bool // whether it is in heap.dirty
}

func (e *entry) info() EntryInfo { return EntryInfo{e.key, e.typeName, e.place} }

// fieldOwner returns the entry that a field is written in: e or an ancestor.
func (e *entry) fieldOwner(slot int) *entry {
	// Fields are handed down in the order of the list, so only an earlier parent
	// can pass on one that it inherited.
	for ; e.parent != nil && e.parent.row[slot] == e.row[slot]; e = e.parent {
		if e.parent.number >= e.number {
			return e.parent
		}
	}
	return e
}

// A listBuilder builds the reference list while the databases are read.
type listBuilder struct {
	*Machine
	all     bool // whether * is cited
	entries []*entry
	byKey   map[string]*entry
	// late holds the keys cited after a *. They take their place in the order of
	// the database.
	late      []*entry
	types     map[*Symbol]value // the result of type$, by the type's function
	spareRows []value           // allocated in a batch, and not yet used
}

// read is the READ command.
func (m *Machine) read() {
	l := &listBuilder{Machine: m, byKey: map[string]*entry{}, types: map[*Symbol]value{}}
	for _, key := range m.job.Citations {
		l.cite(key)
	}
	readDatabases(l)
	l.inherit()
	l.checkCrossrefs()
	l.finish()
	m.out.items = make([]writtenItem, 0, len(m.list))
	m.makeStatic()
}

// lookupKey returns the form of a key under which byKey holds its entry.
func (l *listBuilder) lookupKey(key string) string {
	if l.job.ExactKeys {
		return key
	}
	return l.model.FoldKey(key)
}

func (l *listBuilder) cite(key string) {
	if key == "*" {
		l.all = true
		return
	}
	folded := l.lookupKey(key)
	if l.byKey[folded] != nil {
		return
	}
	e := &entry{key: key, explicit: true, number: len(l.entries) + len(l.late)}
	l.byKey[folded] = e
	if l.all {
		l.late = append(l.late, e)
	} else {
		l.entries = append(l.entries, e)
	}
}

// appendEntry gives an entry the next place in the list.
func (l *listBuilder) appendEntry(e *entry) {
	e.number = len(l.entries)
	l.entries = append(l.entries, e)
}

// entryFor returns the entry to fill for a key of a database, or nil if it is not
// wanted. It reports whether the key is new.
func (l *listBuilder) entryFor(key, typeName string, place Place) (e *entry, fresh bool) {
	folded := l.lookupKey(key)
	e = l.byKey[folded]
	switch {
	case e == nil && !l.all:
		return nil, true
	case e == nil:
		e = &entry{key: key}
		l.byKey[folded] = e
		l.appendEntry(e)
	case e.row != nil:
		return e, false
	case !e.explicit:
		e.key = key
	case e.number >= len(l.entries) || l.entries[e.number] != e: // It is in l.late.
		l.appendEntry(e)
	}
	e.row, e.typeName, e.place = l.newRow(), typeName, place
	e.row[keySlot] = l.add(e.key)
	e.function = l.program.function(typeName, l.command)
	if e.function != nil {
		if !l.types[e.function].isString() {
			l.types[e.function] = l.add(typeName)
		}
		e.row[typeSlot] = l.types[e.function]
	}
	return e, true
}

func (l *listBuilder) newRow() []value {
	size := len(l.program.row)
	if len(l.spareRows) == 0 {
		l.spareRows = make([]value, size*min(len(l.entries), 256))
	}
	row := l.spareRows[:size:size]
	l.spareRows = l.spareRows[size:]
	copy(row, l.program.row)
	return row
}

// setField stores a field. A crossref makes its parent wanted, from here on.
func (l *listBuilder) setField(e *entry, field *Symbol, v value) {
	e.row[field.slot] = v
	if field.slot != crossrefSlot || l.all {
		return
	}
	key := string(l.bytes(v))
	parent := l.byKey[l.lookupKey(key)]
	if parent == nil {
		parent = &entry{key: key}
		l.byKey[l.lookupKey(key)] = parent
		l.appendEntry(parent)
	}
	parent.children++
}

// crossref returns the key that an entry's crossref names, if it has the field.
func (l *listBuilder) crossref(e *entry) (key string, ok bool) {
	if e.row == nil || e.row[crossrefSlot].isMissing() {
		return "", false
	}
	return string(l.bytes(e.row[crossrefSlot])), true
}

// parentOf returns the entry that a crossref to the key leads to, or nil.
func (l *listBuilder) parentOf(key string) *entry {
	cited := l.byKey[l.lookupKey(key)]
	// BibTeX goes by the number, which for a key cited after * and never found
	// belongs to some other entry by now.
	if cited == nil || cited.number >= len(l.entries) || l.entries[cited.number].row == nil {
		return nil
	}
	return l.entries[cited.number]
}

// inherit fills each child's absent fields from its parent.
func (l *listBuilder) inherit() {
	for _, e := range l.entries {
		key, ok := l.crossref(e)
		if !ok {
			continue
		}
		if cited := l.byKey[l.lookupKey(key)]; cited != nil && cited.key != key {
			e.row[crossrefSlot] = l.add(cited.key)
		}
		e.parent = l.parentOf(key)
		if e.parent == nil {
			continue
		}
		for _, field := range l.program.fields {
			if e.row[field.slot].isMissing() {
				e.row[field.slot] = e.parent.row[field.slot]
			}
		}
	}
}

// checkCrossrefs reports bad parents, and hides the crossref fields whose
// parent will not be in the list.
func (l *listBuilder) checkCrossrefs() {
	for _, e := range l.entries {
		key, ok := l.crossref(e)
		if !ok {
			continue
		}
		message := &Message{Entry: e.key, Field: "crossref", Place: e.place}
		refers := `--entry "` + e.key + "\"\nrefers to entry \""
		if e.parent == nil {
			message.Kind, message.Severity = BadCrossref, Error
			message.wording = "A bad cross reference-" + refers + key + `", which doesn't exist`
			message.Text = "the parent " + code(key) + " of " + code(e.key) + " does not exist"
			if !l.all {
				message.Text += ", or is not cited and stands before its child"
			}
			l.report(message)
		} else if _, nested := l.crossref(e.parent); nested {
			message.Kind, message.Severity = NestedCrossref, Warning
			message.wording = "Warning--you've nested cross references" + refers + e.parent.key + `", which also refers to something`
			message.Text = "the parent " + code(e.parent.key) + " of " + code(e.key) + " has a crossref of its own"
			l.report(message)
		}
		if e.parent == nil || !l.listed(e.parent) {
			e.row[crossrefSlot] = l.program.row[crossrefSlot]
		}
	}
}

func (l *listBuilder) listed(e *entry) bool {
	return e.row != nil && (l.all || e.explicit || e.children >= l.job.MinCrossrefs)
}

// finish sets the machine's reference list, and reports the keys that were not found.
func (l *listBuilder) finish() {
	l.list = make([]*entry, 0, len(l.entries))
	for _, e := range l.entries {
		if l.listed(e) {
			l.list = append(l.list, e)
		}
	}
	for _, e := range slices.Concat(l.entries, l.late) {
		if e.row == nil {
			l.report(&Message{
				Kind: MissingEntry, Severity: Warning, Entry: e.key, Text: "no database has an entry " + code(e.key),
				wording: `Warning--I didn't find a database entry for "` + e.key + `"`,
			})
		}
	}
}
