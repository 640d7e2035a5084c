// Package engine names the programs of the BibTeX family, and holds what sets
// them apart outside the interpreter: their text models, options and encodings.
package engine

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"bibls/internal/syntax/charset"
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

// IsPort reports whether the program is BibTeX8 or BibTeXu. These two share their
// options and exit statuses, while the others have those of BibTeX.
func (k Kind) IsPort() bool { return k == BibTeX8 || k == BibTeXu }

// IsJapanese reports whether the program is upBibTeX or pBibTeX.
func (k Kind) IsJapanese() bool { return k == UpBibTeX || k == PBibTeX }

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
	// Bits is 7 or 8 if BibTeX8 runs with --traditional or --8bit, and so with no .csf file.
	Bits int
	// Kanji is the encoding of the files of upBibTeX or pBibTeX. The interpreter is
	// handed them in UTF-8 all the same.
	Kanji Kanji
	// InternalEUC makes upBibTeX treat text as pBibTeX does.
	InternalEUC bool
	// Language and Location are the options -l and -o of BibTeXu: the locales for
	// changing case and for sorting. The empty one is the C locale.
	Language, Location string
	// CodePage is set if BibTeX or BibTeX8 reads files in that form, but the interpreter is handed them in UTF-8.
	CodePage charset.Form
}

// models holds the result of [Engine.Text] for each engine, since some are costly to make.
var models sync.Map

// Text returns the engine's operations on text.
func (e Engine) Text() *bibtext.Model {
	if e == (Engine{}) {
		return bibtext.Plain
	}
	model, ok := models.Load(e)
	if !ok {
		model, _ = models.LoadOrStore(e, e.newText())
	}
	return model.(*bibtext.Model)
}

func (e Engine) newText() *bibtext.Model {
	switch {
	case e.CodePage.CodePage() != nil:
		page := e.CodePage.CodePage()
		e.CodePage = charset.UTF8
		return e.Text().InCodePage(page)
	case e.Kind == BibTeX8:
		return e.eightBitText()
	case e.Kind == BibTeXu:
		return bibtext.Unicode(e.Language, e.Location)
	case e.Kind == PBibTeX || e.InternalEUC:
		return bibtext.JIS(e.Kanji != "")
	case e.Kind == UpBibTeX:
		return bibtext.UpTeX
	}
	return bibtext.Plain
}

func (e Engine) eightBitText() *bibtext.Model {
	switch e.Bits {
	case 7:
		return bibtext.SevenBit()
	case 8:
		return bibtext.EightBit()
	}
	model, _ := bibtext.ParseCSF(e.CSF) // Whoever reads the file reports its faults.
	return model
}
