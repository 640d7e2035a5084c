package document

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
)

// LaTeX is what a LaTeX document has loaded and defined where it prints its references.
type LaTeX struct {
	// Classes are the document's class, then those that it builds on. There is none in a fragment.
	Classes []*Package
	// Packages are all that are loaded, directly or not, in the order of loading.
	Packages []*Package
	// Natbib is nil unless natbib is loaded.
	Natbib *Natbib
	// FontEncodings are those that fontenc loads, in upper case. The last is the text's. None means the engine's default.
	FontEncodings []string
	// InputEncoding is inputenc's option, or "".
	InputEncoding string
	// Harmless holds those of the characters _ ^ & # that the preamble has made ordinary or active.
	Harmless string
	// PreambleEnd is the \begin{document}, if it stands in one of the Sources.
	PreambleEnd source.Location
	// DataModel is what the document adds to biblatex's entry types and fields.
	DataModel   DataModel
	Definitions Definitions
}

// A Package is a loaded class or package.
type Package struct {
	Name string
	// Options are those that it is given or passed, as "name" or "key=value". The class's are not repeated.
	Options []string
	// At is the name in one of the Sources, or else the command there that leads to it.
	At source.Location
	// By is the file name of the class or package that loads it, or "" if the document does.
	By string
	// Uncertain reports that it is loaded under a condition that could not be decided.
	Uncertain bool
}

// Package returns the loaded package with a name, or nil.
func (l *LaTeX) Package(name string) *Package {
	if i := slices.IndexFunc(l.Packages, func(p *Package) bool { return p.Name == name }); i >= 0 {
		return l.Packages[i]
	}
	return nil
}

// Option returns the value of the last option with a key, which is "" for an option that has none.
func (p *Package) Option(key string) (value string, ok bool) {
	for _, option := range slices.Backward(p.Options) {
		if name, value, _ := strings.Cut(option, "="); strings.TrimSpace(name) == key {
			return strings.Trim(value, " {}"), true
		}
	}
	return "", false
}

// Natbib is how natbib prints citations, after its options, the class, \setcitestyle,
// \bibpunct and its own settings for the style's name.
type Natbib struct {
	// Numbers is false in author-year mode. Super implies it.
	Numbers, Super bool
	// Uncertain reports that the mode rests on something that could not be followed.
	Uncertain bool
	// The punctuation, as TeX source.
	Open, Close, BetweenCitations, BeforeYear, BetweenYears, BeforeNote string
}

// A DataModel lists names in lower case.
type DataModel struct {
	Types, Fields []string
	// Rewritten are the fields that a source map may change, rename or remove.
	Rewritten []string
}

// Definitions are the commands and characters that a document, its class and its
// packages define. The kernel's own are not among them. They err toward "defined".
type Definitions interface {
	// Lookup finds a command by its name, without the backslash.
	Lookup(name string) (Definition, bool)
	// Character returns the TeX source that the document sets up for a character, as with \DeclareUnicodeCharacter.
	Character(char rune) (body string, ok bool)
	// Complete reports whether the class and every package and input of the preamble were read.
	Complete() bool
	// Fingerprint is the same for two versions of a document that load and define the same.
	Fingerprint() uint64
}

// A DefinitionKind says how a command is defined.
type DefinitionKind uint8

// The kinds of definition.
const (
	Defined      DefinitionKind = iota // nothing more is known
	Possible                           // a loaded file has a definition of it that was not seen to run
	Macro                              // has Parameters, Default and Body
	Alias                              // stands for the kernel's command Target
	MathSymbol                         // works only in a formula; accents and delimiters too
	MathAlphabet                       // works only in a formula, and takes an argument
	TextCommand                        // works only under one of Encodings
)

// A Definition is the meaning of a command.
type Definition struct {
	Kind DefinitionKind
	// Parameters is the parameter text as \def has it, such as "#1#2". Body is TeX source, in which @ is a letter.
	Parameters, Body string
	// Optional reports that the first parameter is given in brackets, or else is Default.
	Optional bool
	Default  string
	Target   string
	// Encodings has "?" for a command with a default for all encodings.
	Encodings []string
	// By is the name of the file that defines it. Installed reports that this file is the TeX installation's.
	By        string
	Installed bool
	// Uncertain reports that the build may pass over the definition, or use another.
	Uncertain bool
}
