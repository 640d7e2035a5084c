// Package latex reads LaTeX documents and their .aux files.
//
// It follows a document in order, through its class, packages and inputs, with a
// small TeX that typesets nothing: it expands macros, keeps definitions, switches
// and whole numbers, and records a fact for each command that bears on the
// bibliography. The facts are then put together into a [document.Document].
//
// Three things keep that quick and safe. A condition that cannot be decided runs
// both of its branches, and leaves what differs uncertain (branch.go). In the
// document's text, only macros that lead to such a command are expanded
// (effects.go). And what a file does is recorded, and played back as long as all
// that it looked at is the same (recording.go). After most edits, only the lines
// around the edit are read again (reread.go).
package latex

import (
	_ "embed"
	"maps"
	"slices"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/syntax/tex"
)

// Limits. A step is about the work of expanding one short macro.
const (
	maxStatementSteps = 20_000
	maxTrialSteps     = 200 // for an installed macro that leads to nothing but definitions
	maxDocumentSteps  = 10_000_000
	tokensPerStep     = 8
	bytesPerStep      = 64
	stepsPerOption    = 100
	stepsPerSearch    = 50
	stepsPerToken     = 2 // what reading a token from a file adds to its statement's budget

	maxForks     = 24 // a loop whose end cannot be decided reaches this
	maxOpenFiles = 50
	maxDepth     = 400 // of expansions within expansions
	maxGroups    = 250 // and of conditionals

	maxOpenArgument      = 4096    // bytes searched for a closing brace, once one has been missed
	maxDelimitedArgument = 1 << 16 // bytes searched for any other delimiter
	maxInstalledArgument = 2048    // the same in an installed file
	maxName              = 200     // tokens
	maxHelperTokens      = 60      // a package's longer macros do not steer a citation, they typeset
)

// A phase is a part of the document.
type phase uint8

const (
	beforeClass phase = iota // and all of a file that has none
	preamble
	body
	ended
)

// A reader follows one document.
type reader struct {
	*table
	frame
	files    document.Files
	main     *source.File
	dir      string
	catcodes *symbol
	// internals are the kernel's names with an @, once they are needed.
	internals map[string]bool

	// start is the time at which the reading began.
	start int
	// met are the symbols that it has read or assigned.
	met []*symbol
	// trail has the old binding for each assignment; saved has those that the open groups will restore.
	trail, saved []change
	groups       []group
	conditions   []*fork
	open         []*source.File
	phase        phase
	facts        []fact
	// history has the old binding for each change since the first of the checkpoints.
	checkpoints  map[*source.File][]checkpoint
	history      []change
	keepsHistory bool
	// earlier, when a part is read again, has the bindings that it starts with.
	earlier *timeline
	// isAuxOpen is set once \begin{document} has opened the .aux file.
	isAuxOpen bool
	// What held at \begin{document}: the meaning of natbib's \bibstyle, and [document.LaTeX.Harmless].
	natbibStyle *meaning
	harmless    string

	// recording is the time at which the innermost recording began. It has the tail of reads and lookups.
	recording int
	reads     []change
	lookups   []fileLookup
	// irregular counts the events that a recording cannot hold.
	irregular int
	// lastDefinition is the time at which the author last defined something.
	lastDefinition int

	// budget is what is left for the statement, and total for the document.
	budget, total int
	depth         int
	// guesses counts the uses of values that are not known.
	guesses int
}

// A frame is the reader's state within one file.
type frame struct {
	input     input
	origin    origin
	statement statement
	stretch   stretch
	// site is the latest command that is written in one of the document's sources.
	site source.Location
	// furthest is the offset after the start of the statement.
	furthest int32
	// loading is the class or package that the file is part of, or nil.
	loading *loading
	// The groups and conditionals below these counts belong to other code.
	groupFloor, conditionFloor int
	// testFloor, while a test is read, is one more than the conditionals that were open before it.
	testFloor int
	// undecided counts the open forks.
	undecided int
	// expanding is above zero while operands are read, and defining is set in the body of an \edef.
	expanding int
	defining  bool
	// global and robust are set by prefixes.
	global, robust bool
	// argumentsFollow is set after a command whose arguments may or may not be run.
	argumentsFollow bool
	// tooLong holds the macros that have run out of steps.
	tooLong map[*meaning]bool
	// lastLine is set by \endinput.
	lastLine bool
	// isSubdocument is set in an input with a preamble of its own.
	isSubdocument bool
	// nextCheckpoint is the offset from which another checkpoint is due.
	nextCheckpoint int
}

// Read follows a .tex or .aux file.
func Read(files document.Files, main *source.File) *document.Document {
	if main.Kind == source.Aux {
		return readAux(files, main)
	}
	engine := toolchain.EngineOf(files, main)
	shared := lockTableFor(main.Path)
	defer shared.Unlock()
	r := newReader(shared.table)
	r.files, r.main, r.dir = files, main, files.Dir(main.Path)
	r.setText("jobname", source.Stem(main.Path))
	r.assign(r.symbol(engineName), meaning{kind: numberKind, number: int(engine)}.sealed(), true)
	r.site = source.Location{File: main}
	r.checkpoints = map[*source.File][]checkpoint{}
	defer r.release()
	r.runFile(main, author)
	r.endDocument()
	r.addDormantInputs()
	facts := r.facts
	read := r.document()
	if len(r.checkpoints) > 0 && r.total >= 0 {
		read.Rereader = &trace{shared, main, engine, facts, read.LaTeX, r.checkpoints, r.timeline()}
	}
	return read
}

func newReader(t *table) *reader {
	r := &reader{table: t, catcodes: t.symbol("category codes"), start: t.tick(), budget: maxStatementSteps, total: maxDocumentSteps}
	r.trail, r.met, r.lastDefinition = t.spareTrail, t.spareMet, r.start
	return r
}

// release leaves the memory of the longest lists to the next reading.
func (r *reader) release() { r.spareTrail, r.spareMet = r.trail[:0], r.met[:0] }

//go:embed prelude.tex
var prelude string

//go:embed variables.tex
var variables string

// newTable returns a table with the meanings that a document starts with.
func newTable() *table {
	t := &table{symbols: map[string]*symbol{}, categories: map[tex.Categories]*meaning{}, kept: map[uint64]*definitions{}}
	for name, p := range primitives {
		t.symbol(name).builtin = meaning{kind: primitiveKind, primitive: p}.sealed()
	}
	r := newReader(t)
	r.phase = preamble
	r.internals = map[string]bool{}
	r.setCategories(tex.PackageCategories)
	r.runFile(source.New("prelude", source.Other, prelude), builtIn)
	for _, s := range t.symbols {
		s.builtin = r.current(s)
	}
	protected := slices.Collect(maps.Values(t.symbols))
	protected = slices.DeleteFunc(protected, func(s *symbol) bool { return s.builtin == nil })
	r.runFile(source.New("variables", source.Other, variables), builtIn)
	r.setCategories(tex.UsualCategories)
	for _, s := range t.symbols {
		s.builtin = r.current(s)
	}
	for _, s := range protected {
		s.protected = true
	}
	return t
}
