package builtin

// The names of the predefined field and variables.
const (
	Crossref  = "crossref"
	SortKey   = "sort.key$"
	EntryMax  = "entry.max$"
	GlobalMax = "global.max$"
)

// The first values of entry.max$ and global.max$, as TeX Live sets them.
const (
	EntryMaxValue  = 500
	GlobalMaxValue = 200000
)

// A Variable describes a field or variable that every style has.
type Variable struct {
	Name string
	// Type is Integer, String or, for a field, Field.
	Type Type
	// PerEntry is set if each entry has a value of its own.
	PerEntry bool
}

// Variables lists the predefined field and variables.
var Variables = []Variable{
	{Name: Crossref, Type: Field, PerEntry: true},
	{Name: SortKey, Type: String, PerEntry: true},
	{Name: EntryMax, Type: Integer},
	{Name: GlobalMax, Type: Integer},
}

// LookupVariable returns the predefined field or variable with the given
// lower-case name, or nil.
func LookupVariable(name string) *Variable {
	for i := range Variables {
		if Variables[i].Name == name {
			return &Variables[i]
		}
	}
	return nil
}

// Effect returns the stack effect of naming the variable in a function.
func (v *Variable) Effect() string { return "( -- " + v.Type.String() + " )" }
