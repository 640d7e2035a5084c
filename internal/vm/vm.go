// Package vm is BibTeX 0.99d: it compiles a style, reads databases and writes
// the .bbl, with the same bytes and the same messages, also on broken input.
//
// [Compile] turns a style into an immutable [Program]. BibTeX loads and runs a
// style in one pass, so an error in the text becomes a command that reports it,
// in its place among the others. [Program.Run] runs a [Job] on a [Machine].
//
// A value is one machine word. A string is a range of the machine's heap, a
// byte slice that only grows at its end, so taking a substring copies nothing
// and appending to the newest string copies only the addition. A garbage
// collector compacts the heap from time to time.
//
// [CompileFor] compiles for another engine, such as upBibTeX. The machine leaves all
// that differs about text to that engine's model, in package bibtext.
//
// There are two ways to run, which share the built-ins. The tree walker (walk.go)
// runs the tokens as they are written: it defines the meaning, calls an
// [Observer] and tracks provenance. The executor (execute.go) runs bytecode, in
// which conditionals and loops are jumps, small functions are inlined and
// frequent sequences are fused. It has fast paths for valid operands only, and
// hands every other case to the walker's built-ins.
//
// Nothing here touches the disk.
package vm

import (
	"context"

	"bibls/syntax"
)

// Default budgets. The largest shipped styles take under a million steps for an
// entry, and a few megabytes for five thousand entries.
const (
	DefaultSteps  = 100_000_000
	DefaultMemory = 256 << 20
	// MaxInput bounds the style, and the expanded text of all databases together.
	MaxInput = 1 << 30
	// MaxDepth bounds the nesting of blocks and of calls.
	MaxDepth = 10_000
)

// A Job is what a style runs on.
type Job struct {
	// Citations lists keys in the order of the document. "*" cites everything.
	Citations []string
	Databases []Database
	// ExactKeys makes READ tell apart keys that differ in case, as biber does.
	ExactKeys bool
	Options

	announce bool // whether to report each database as it is opened
}

// Options tune a run. A zero stands for the default.
type Options struct {
	// MinCrossrefs is how many children bring an uncited parent into the list.
	MinCrossrefs int
	// EntryMax and GlobalMax are the lengths at which string variables are cut.
	EntryMax, GlobalMax int
	// Steps bounds the work of one EXECUTE, or of one entry of an ITERATE. A step
	// is roughly a token. If it is negative, only the context ends a loop.
	Steps int
	// Memory bounds the bytes of strings, stack, output and messages that the
	// style makes. It is at most [MaxInput].
	Memory int
	// Report, if set, receives the messages in place of [Result.Messages].
	Report func(*Message)
	// Observer and Provenance make the run several times slower.
	Observer   *Observer
	Provenance bool
	// Offsets makes provenance tell where in its field each [Run] starts.
	Offsets bool
	// Changes makes it tell which built-ins changed each [Run]. It does not go with Offsets.
	Changes bool
}

// A Database is the text of a .bib file, entries that are already parsed, or
// one after the other.
type Database struct {
	Name     string // for messages, such as "refs.bib"
	Text     string
	Preamble string
	Entries  []Entry
}

// An Entry is an entry whose strings are expanded and concatenated. The machine
// still folds the case of names, normalizes white space and follows crossref.
type Entry struct {
	Type, Key string
	Fields    []Field
}

// A Field is a field of an [Entry], without its outer braces or quotes.
type Field struct{ Name, Value string }

// A Result is what a run wrote, up to its end or to the point where it was stopped.
type Result struct {
	BBL      string
	Messages []Message
	// Keys lists the entries of the reference list, in their final order.
	Keys []string
	// Items tells what was written for which entry, in the order of BBL. An entry
	// has several if several passes write for it.
	Items []Item
	// Runs divides BBL by origin, if [Options.Provenance] is set. It leaves out
	// the line ends and the indentation of broken lines.
	Runs  []Run
	Steps int
}

// An Item is what one ITERATE or REVERSE wrote for one entry.
type Item struct {
	Key   string
	Place Place // of the key in its database
	Span  syntax.Span
}

// A Place is a span of an input file. File is empty if there is no such place,
// and Span is zero for a [Database]'s parsed entries.
type Place struct {
	File string
	Span syntax.Span
}

// Run runs the style on a job. The result is never nil. Faults of the input are
// messages in it, and the error tells why the run ended early: it is the
// context's, the observer's, or the *[Message] that reported an exhausted budget.
func (p *Program) Run(ctx context.Context, job Job) (*Result, error) {
	m := newMachine(p, job)
	defer m.release()
	err := m.Finish(ctx)
	return m.Result(), err
}
