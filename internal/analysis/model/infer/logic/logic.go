// Package logic holds Boolean formulas as ordered binary decision diagrams.
//
// Equal formulas are the same value, so a contradiction is simply [False]. An
// atom with a lower number stands nearer the root, which makes it cheap to
// forget all atoms from some number on.
package logic

import "math"

// A Formula is a Boolean function of atoms. It belongs to one [Table].
type Formula int32

// The two constant formulas.
const (
	False Formula = iota
	True
)

// IsConstant reports whether f is False or True.
func (f Formula) IsConstant() bool { return f == False || f == True }

// An Atom is a Boolean unknown.
type Atom int32

// A decision is the formula that is yes where an atom holds, and no elsewhere.
type decision struct {
	atom    Atom
	no, yes Formula
}

type node struct {
	decision
	size int32 // as a tree, up to maxSize
}

const maxSize = 1 << 29 // so that the sum of two sizes fits

// A memo is a remembered call of If. A later one with the same hash replaces it.
type memo struct{ cond, yes, no, result Formula }

const memoBits = 11

// A Table makes formulas. It is not safe for concurrent use.
type Table struct {
	// Budget is how many more steps the table may take. Once it is spent, results
	// are meaningless and come at once.
	Budget int

	nodes  []node
	unique map[decision]Formula
	atoms  []Formula
	memos  [1 << memoBits]memo
}

// NewTable returns a table with the given budget.
func NewTable(budget int) *Table {
	leaf := node{decision: decision{atom: math.MaxInt32}} // the constants sort after all atoms
	return &Table{Budget: budget, nodes: []node{leaf, leaf}, unique: map[decision]Formula{}}
}

func (t *Table) decide(atom Atom, yes, no Formula) Formula {
	if yes == no {
		return yes
	}
	d := decision{atom, no, yes}
	f, ok := t.unique[d]
	if !ok {
		f = Formula(len(t.nodes))
		t.nodes = append(t.nodes, node{d, min(1+t.nodes[yes].size+t.nodes[no].size, maxSize)})
		t.unique[d] = f
	}
	return f
}

// Atom returns the formula that is true when the atom is.
func (t *Table) Atom(a Atom) Formula {
	for int(a) >= len(t.atoms) {
		t.atoms = append(t.atoms, False)
	}
	if t.atoms[a] == False {
		t.atoms[a] = t.decide(a, True, False)
	}
	return t.atoms[a]
}

// Size returns the number of decisions in f, written out as a tree.
func (t *Table) Size(f Formula) int { return int(t.nodes[f].size) }

// Not returns the negation of f.
func (t *Table) Not(f Formula) Formula { return t.If(f, False, True) }

// And returns the conjunction of f and g.
func (t *Table) And(f, g Formula) Formula { return t.If(f, g, False) }

// Or returns the disjunction of f and g.
func (t *Table) Or(f, g Formula) Formula { return t.If(f, True, g) }

// If returns the formula that is yes where cond holds and no elsewhere.
func (t *Table) If(cond, yes, no Formula) Formula {
	switch {
	case cond == True || yes == no:
		return yes
	case cond == False:
		return no
	case yes == True && no == False:
		return cond
	}
	// Multiplying by large odd numbers mixes the operands into the top bits.
	hash := uint32(cond)*0x9E3779B1 + uint32(yes)*0x85EBCA77 + uint32(no)*0xC2B2AE3D
	m := &t.memos[hash>>(32-memoBits)]
	if m.cond == cond && m.yes == yes && m.no == no {
		return m.result
	}
	t.Budget--
	if t.Budget < 0 {
		return True
	}
	atom := min(t.nodes[cond].atom, t.nodes[yes].atom, t.nodes[no].atom)
	c1, c0 := t.split(cond, atom)
	y1, y0 := t.split(yes, atom)
	n1, n0 := t.split(no, atom)
	result := t.decide(atom, t.If(c1, y1, n1), t.If(c0, y0, n0))
	if t.Budget >= 0 {
		*m = memo{cond, yes, no, result}
	}
	return result
}

// split returns what f is when an atom holds and when it does not. No lower atom is in f.
func (t *Table) split(f Formula, atom Atom) (yes, no Formula) {
	if n := &t.nodes[f]; n.atom == atom {
		return n.yes, n.no
	}
	return f, f
}

// Forget returns f without the atoms from first on. Where f depends on them, the
// result is the constant unknown: True gives an upper bound and False a lower one.
func (t *Table) Forget(f Formula, first Atom, unknown Formula) Formula {
	n := t.nodes[f]
	if f.IsConstant() {
		return f
	}
	t.Budget--
	if n.atom >= first || t.Budget < 0 {
		return unknown
	}
	return t.decide(n.atom, t.Forget(n.yes, first, unknown), t.Forget(n.no, first, unknown))
}

// Substitute returns f with formulas in place of the atoms below end.
func (t *Table) Substitute(f Formula, end Atom, with func(Atom) Formula) Formula {
	n := t.nodes[f]
	if n.atom >= end {
		return f
	}
	t.Budget--
	if t.Budget < 0 {
		return True
	}
	return t.If(with(n.atom), t.Substitute(n.yes, end, with), t.Substitute(n.no, end, with))
}

// Example returns values for some atoms that make f true whatever the others are.
// It prefers false atoms. f must not be False.
func (t *Table) Example(f Formula) map[Atom]bool {
	values := map[Atom]bool{}
	for !f.IsConstant() {
		n := t.nodes[f]
		values[n.atom] = n.no == False
		f = n.no
		if values[n.atom] {
			f = n.yes
		}
	}
	return values
}
