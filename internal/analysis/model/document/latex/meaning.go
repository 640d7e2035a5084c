package latex

import (
	"hash/maphash"
	"strings"

	"bibls/internal/syntax/tex"
)

// A meaning is what a command stands for. It is immutable once it is assigned.
type meaning struct {
	kind      meaningKind
	primitive *primitive
	macro     *macro
	// target is the command that an alias stands for, the switch that a setter sets, or a register's contents.
	target     *symbol
	char       token
	number     int
	encodings  []string
	categories *tex.Categories

	// declared is how a package defines a command that the reader carries out in its own way.
	declared *meaning
	// standard is the primitive that a class has replaced by this meaning.
	standard *primitive

	origin    origin
	uncertain bool
	hash      uint64 // equal for meanings that act alike
}

type meaningKind uint8

const (
	opaqueKind meaningKind = iota // defined, in a way that does not matter or is not known
	primitiveKind
	macroKind
	aliasKind // of a kernel command that the reader does not carry out
	characterKind
	numberKind
	countKind
	tokensKind
	setterKind // such as \drafttrue; number is 1 for true
	mathSymbolKind
	mathAlphabetKind
	textKind
	categoriesKind
)

// An origin is the file that a definition or a fact comes from.
type origin struct {
	owner owner
	name  string
}

// An owner says whose a file is. The more it is the author's, the more closely its macros are followed.
type owner uint8

const (
	builtIn      owner = iota // the reader's own definitions
	installation              // TeX's
	project                   // a class or package beside the document
	author                    // one of the document's sources
)

// A primitive is a command that is carried out in Go.
type primitive struct {
	name string
	run  func(*reader, token)
	// test is set for a conditional, which ends with \fi.
	test       func(*reader) truth
	expandable bool
	effects    effects
	// replaceable is set if a class's own definition is followed.
	replaceable bool
}

// primitives holds all primitives by name. Each file adds those of its subject.
var primitives = map[string]*primitive{}

// add enters a primitive under each of the names.
func add(names string, p primitive) {
	for name := range strings.FieldsSeq(names) {
		named := p
		named.name = name
		primitives[name] = &named
	}
}

func command(names string, effects effects, run func(*reader, token)) {
	add(names, primitive{run: run, effects: effects})
}

func expandable(names string, run func(*reader, token)) {
	add(names, primitive{run: run, expandable: true})
}

var seed = maphash.MakeSeed()

func hashText(text string) uint64 { return maphash.String(seed, text) }

func combine(a, b uint64) uint64 { return maphash.Comparable(seed, [2]uint64{a, b}) }

// sealed returns the meaning with its hash, ready to be assigned.
func (m meaning) sealed() *meaning {
	identity := struct {
		kind                meaningKind
		owner               owner
		uncertain           bool
		category            tex.Category
		char                rune
		primitive, standard *primitive
		target              *symbol
		categories          *tex.Categories
		number              int
		macro, declared     uint64
		encodings           uint64
	}{
		m.kind, m.origin.owner, m.uncertain, m.char.category, m.char.char, m.primitive, m.standard,
		m.target, m.categories, m.number, 0, m.declared.identity(), hashText(strings.Join(m.encodings, ",")),
	}
	if m.macro != nil {
		identity.macro = m.macro.hash
	}
	m.hash = maphash.Comparable(seed, identity)
	return &m
}

// identity is zero for an undefined command.
func (m *meaning) identity() uint64 {
	if m == nil {
		return 0
	}
	return m.hash
}

// doubted returns the meaning as one that the command may or may not have.
func (m *meaning) doubted() *meaning {
	if m.uncertain {
		return m
	}
	doubted := *m
	doubted.uncertain = true
	return doubted.sealed()
}

// is reports whether the meaning is the primitive of that name.
func (m *meaning) is(name string) bool {
	return m != nil && m.primitive != nil && m.primitive.name == name
}
