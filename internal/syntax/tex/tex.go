// Package tex reads the text of TeX. Its [Lexer] makes the tokens for those who
// run TeX's code.
//
// [Parse] gives the outline of one file without running anything: a pass looks
// for commands, reads the arguments of those in its table, and steps over
// comments, verbatim text, \iffalse blocks and the bodies of macros. Each command
// that it understands becomes a [Fact]. A file name may still hold a macro, while
// a citation key that holds one is left out.
package tex

import (
	"slices"
	"strings"

	"bibls/syntax"
)

// A Kind says what a [Fact] states, and so what its Names are.
type Kind uint8

// The kinds of facts.
const (
	Class         Kind = iota + 1 // \documentclass; has Options
	BeginDocument                 // has no Names
	Package                       // biblatex's marks in an .aux file; has Options
	Root                          // the main file, from "% !TeX root = ..."
	Input                         // \input, \include, \subfile, \@input
	Databases                     // \bibliography, \addbibresource, \bibdata
	Style                         // \bibstyle in an .aux file
	Cite                          // one list of cited keys; "*" cites everything
	Mention                       // keys that are named but not cited, as by \defcitealias
)

// A Name is a key, file name or option as it stands in the text.
type Name struct {
	Text string
	Span syntax.Span
}

// A Fact is one command that matters to a bibliography. A multicite command
// gives one fact for each of its lists.
type Fact struct {
	Kind    Kind
	Command string      // without its backslash
	Span    syntax.Span // from the backslash to the end of List's closing brace
	List    syntax.Span // the inside of the argument that holds Names
	Names   []Name
	Options []Name // the optional argument, split at its commas
	Open    bool   // List has no closing brace yet
}

// A File is the facts of one text, in the order of the text. It is immutable.
type File struct {
	Facts []Fact
}

// Parse scans the text of a .tex file.
func Parse(text string) *File {
	s := scanner{Lexer: Lexer{Source: text, Categories: &UsualCategories}}
	s.run()
	return &s.file
}

// ParseField scans the text of a .bib field, where % starts no comment.
func ParseField(text string) *File {
	s := scanner{Lexer: Lexer{Source: text, Categories: withoutComments(UsualCategories)}}
	s.run()
	return &s.file
}

// KeyAt returns the key under a cursor in a [Cite] or [Mention] list, and its
// fact. Between keys, as after the comma of `\cite{a,`, the key is empty and
// stands at the cursor. The fact is nil if the cursor is in no such list.
func (f *File) KeyAt(offset int) (Name, *Fact) {
	for i := range f.Facts {
		fact := &f.Facts[i]
		if fact.Kind != Cite && fact.Kind != Mention || !fact.List.Touches(offset) {
			continue
		}
		for _, name := range fact.Names {
			if name.Span.Touches(offset) {
				return name, fact
			}
		}
		return Name{Span: syntax.Span{Start: offset, End: offset}}, fact
	}
	return Name{}, nil
}

// withoutMacroKeys drops the keys that only TeX could work out.
func withoutMacroKeys(fact Fact) Fact {
	if fact.Kind == Cite || fact.Kind == Mention {
		fact.Names = slices.DeleteFunc(slices.Clone(fact.Names), func(key Name) bool {
			return strings.ContainsAny(key.Text, `\#`)
		})
	}
	return fact
}
