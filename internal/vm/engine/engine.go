// Package engine names the programs of the BibTeX family, and gives each its text model.
package engine

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/vm/bibtext"
)

// A Kind is a program of the BibTeX family.
type Kind uint8

// The programs.
const (
	BibTeX Kind = iota
	BibTeX8
	BibTeXu
	UpBibTeX
	PBibTeX
)

// Names holds the command that runs each [Kind].
var Names = []string{"bibtex", "bibtex8", "bibtexu", "upbibtex", "pbibtex"}

// String returns the program's command, such as "upbibtex".
func (k Kind) String() string { return Names[k] }

// Title returns the program's name in a sentence, such as "upBibTeX".
func (k Kind) Title() string {
	return [...]string{"BibTeX", "BibTeX8", "BibTeXu", "upBibTeX", "pBibTeX"}[k]
}

// Parse returns the program that has the given command.
func Parse(name string) (Kind, error) {
	i := slices.Index(Names, name)
	if i < 0 {
		return BibTeX, fmt.Errorf("unknown engine %q: the engines are %s", name, strings.Join(Names, ", "))
	}
	return Kind(i), nil
}

// An Engine is a program with the options that change its results. It can be
// compared and used as a key. The zero value is plain BibTeX.
type Engine struct {
	Kind Kind
	// CSF is the text of the .csf file of BibTeX8, if it has one.
	CSF string
	// Language and Location are the options -l and -o of BibTeXu: the locales for
	// changing case and for sorting.
	Language, Location string
}

// Text returns the engine's operations on text.
func (e Engine) Text() *bibtext.Model { return bibtext.Plain }
