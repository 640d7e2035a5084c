// Package tex finds what .tex and .aux files say about bibliographies.
//
// It is a scanner, not a TeX: one pass looks for control sequences, reads the
// arguments of those in its table, and steps over comments, verbatim text,
// \iffalse blocks and the bodies of macro definitions. Each command it
// understands becomes a [Fact]. Nothing is expanded, so a file name may still
// hold a macro such as \jobname, while a citation key that holds one is left out.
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
	Class            Kind = iota + 1 // \documentclass; has Options
	Package                          // \usepackage, or biblatex's marks in an .aux file; has Options
	PackageOptions                   // \PassOptionsToPackage; has Options
	Root                             // the main file, from "% !TeX root = ..."
	Input                            // \input, \subfile, \import, \@input; may have Dir
	Include                          // \include, which has an .aux file (and under chapterbib a bibliography) of its own
	Databases                        // \bibliography, \putbib, \bibdata; no Names means the unit's defaults
	Resource                         // \addbibresource and the like, named with their extension; has Options
	Style                            // \bibliographystyle, \bibstyle
	DefaultDatabases                 // bibunits' \defaultbibliography
	DefaultStyle                     // bibunits' \defaultbibliographystyle
	BeginUnit                        // \begin{bibunit}; Names has its style, if it gives one
	EndUnit                          // \end{bibunit}
	Families                         // multibib's \newcites
	Cite                             // one list of cited keys; "*" cites everything
	Mention                          // keys that are named but not cited, as by \defcitealias
	Item                             // a key that the document defines itself, as by \bibitem
	Embedded                         // a file that a filecontents environment writes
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
	Family  string // the multibib family of a Cite, Databases or Style; "" for the main one
	Dir     string // the folder that \import and its relatives put before Names
	Open    bool   // List has no closing brace yet
}

// Option returns the value of the last key=value option with the given key.
func (f *Fact) Option(key string) (value string, ok bool) {
	for _, option := range slices.Backward(f.Options) {
		k, v, _ := strings.Cut(option.Text, "=")
		if strings.TrimSpace(k) == key {
			return strings.Trim(v, " \t\r\n{}"), true
		}
	}
	return "", false
}

// A File is the facts of one text, in the order of the text. It is immutable.
type File struct {
	Facts []Fact

	// suffixed holds commands such as \citesec, which mean something only if
	// some file of the document declares the multibib family.
	suffixed []Fact
}

// Parse scans the text of a .tex file.
func Parse(text string) *File {
	s := scanner{text: text, comments: true}
	s.run()
	var families []string
	for _, fact := range s.file.Facts {
		if fact.Kind == Families {
			for _, name := range fact.Names {
				families = append(families, name.Text)
			}
		}
	}
	return s.file.WithFamilies(families)
}

// ParseField scans the text of a .bib field, where % starts no comment.
func ParseField(text string) *File {
	s := scanner{text: text}
	s.run()
	return &s.file
}

// WithFamilies returns the file as it reads in a document that declares these
// multibib families. Those that the file declares itself are known already.
func (f *File) WithFamilies(families []string) *File {
	if len(families) == 0 || len(f.suffixed) == 0 {
		return f
	}
	resolved := &File{Facts: slices.Clone(f.Facts)}
	for _, fact := range f.suffixed {
		fact.Kind, fact.Family = splitFamily(fact.Command, families)
		if fact.Kind != 0 {
			resolved.Facts = append(resolved.Facts, withoutMacroKeys(fact))
		} else {
			resolved.suffixed = append(resolved.suffixed, fact)
		}
	}
	slices.SortStableFunc(resolved.Facts, func(a, b Fact) int { return a.Span.Start - b.Span.Start })
	return resolved
}

// splitFamily reads a command as one that multibib derives for a family.
func splitFamily(command string, families []string) (Kind, string) {
	for _, family := range families {
		if stem, ok := strings.CutSuffix(command, family); ok {
			if kind := familyStems[stem]; kind != 0 {
				return kind, family
			}
		}
	}
	return 0, ""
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
