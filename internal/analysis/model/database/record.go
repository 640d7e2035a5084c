package database

// A Lookup says what a question to the database depends on.
type Lookup uint8

// The kinds of look-up. The last two have no name.
const (
	KeyLookup    Lookup = iota // the entries that have a key or an alias, in any letter case
	StringLookup               // the @strings that define a name, in any letter case
	AnyString                  // all @strings
	AnyItem                    // all items
)

// Recording returns a view of the database that calls record for each look-up
// made through it, also for those inside expansion and inheritance. A name may
// be reported more than once. The view and the database have the same Refs.
func (d *Database) Recording(record func(kind Lookup, name string)) *Database {
	view := *d
	view.recorder = record
	return &view
}

func (d *Database) record(kind Lookup, name string) {
	if d.recorder != nil {
		d.recorder(kind, name)
	}
}

// recordString records a name and the names that its definition, which may be nil, is made of.
func (d *Database) recordString(name string, def *definition) {
	if d.recorder == nil {
		return
	}
	d.recorder(StringLookup, name)
	if def == nil {
		return
	}
	for _, used := range def.uses {
		d.recorder(StringLookup, used)
	}
	if len(def.uses) == maxUses {
		d.recorder(AnyString, "")
	}
}
