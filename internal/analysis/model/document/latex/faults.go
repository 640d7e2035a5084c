package latex

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/model/document"
)

// findFaults adds what is certain to stop BibTeX or LaTeX.
func (a *assembler) findFaults(b *listBuilder) {
	if len(a.latex.Classes) == 0 {
		return
	}
	switch biblatex := a.latex.Package("biblatex"); {
	case biblatex == nil:
		a.findBibTeXFaults(b)
	case !biblatex.Uncertain:
		a.findBiblatexFaults(b, biblatex)
	}
}

func certain(commands []*fact) []*fact {
	return slices.DeleteFunc(slices.Clone(commands), func(f *fact) bool { return f.uncertain })
}

func (a *assembler) fault(f *fact, message string) *document.Fault {
	var n name
	if len(f.names) > 0 {
		n = f.names[0]
	}
	a.Faults = append(a.Faults, document.Fault{At: a.place(f, n), Message: message})
	return &a.Faults[len(a.Faults)-1]
}

func (a *assembler) findBibTeXFaults(b *listBuilder) {
	commands := certain(b.resources)
	if len(b.prints) > 0 && !a.mayDefine("printbibliography") {
		commands = append(commands, certain(b.prints)...)
	}
	if len(commands) > 0 && !a.mayHideStyle && commands[0].isAuthors {
		a.fault(commands[0], "this is a command of biblatex, which the document does not load")
	}
	// These packages write each list's commands to a file of its own, in ways that are only partly followed.
	for _, splitter := range []string{"bibunits", "bibtopic", "multibbl", "bibentry", "splitbib", "amsrefs"} {
		if a.latex.Package(splitter) != nil {
			return
		}
	}
	for _, l := range b.all {
		styles, databases := certain(l.styles), certain(l.databases)
		isMain := l == b.main
		if isMain && a.latex.Package("chapterbib") != nil || len(l.Databases) == 0 {
			continue
		}
		if len(styles) > 1 {
			a.secondStyle(styles[0], styles[1])
		}
		if len(databases) > 1 && databases[1].isAuthors {
			found := a.fault(databases[1], "BibTeX accepts only one `\\bibliography`, and ignores this one")
			found.Other = a.place(databases[0], name{})
		}
		if isMain && len(databases) > 0 && len(l.styles) == 0 {
			a.findLostStyle()
		}
		if isMain && len(databases) > 0 && l.Style.Name == "" && len(l.styles) == 0 && !a.mayHideStyle && !a.maySetStyle() {
			a.fault(databases[0], "the document sets no style: BibTeX needs a `\\bibliographystyle`")
		}
	}
}

// findLostStyle reports a style that the author has set too early for the class, as for amsart.
func (a *assembler) findLostStyle() {
	for i := range a.facts {
		f := &a.facts[i]
		isAuthors := len(f.names) > 0 && a.isSource[f.names[0].at.File]
		if f.kind == lostStyleFact && isAuthors && !f.uncertain && a.latex.PreambleEnd.File != nil {
			a.fault(f, "under this class BibTeX gets no style from the preamble: move the command after `\\begin{document}`")
			return
		}
	}
}

// maySetStyle reports whether a class or package has code that sets a style, which the reader may have missed.
func (a *assembler) maySetStyle() bool {
	return slices.ContainsFunc(a.facts, func(f fact) bool {
		return f.kind == fileFact && f.origin.owner != author && namesDefinedIn(f.file).setsStyle
	})
}

// mayDefine reports whether a class or package has a definition of a command, which the reader may have missed.
func (a *assembler) mayDefine(command string) bool {
	return slices.ContainsFunc(a.facts, func(f fact) bool {
		return f.kind == fileFact && f.origin.owner != author && namesDefinedIn(f.file).names[command]
	})
}

// secondStyle reports the command that the author can remove.
func (a *assembler) secondStyle(first, second *fact) {
	if len(first.names) == 0 || len(second.names) == 0 {
		return
	}
	blamed, other := second, first
	message := fmt.Sprintf("BibTeX accepts only one style, and the document has already set `%s`", first.names[0].text)
	if !second.isAuthors {
		blamed, other = first, second
	}
	switch {
	case !blamed.isAuthors:
		return
	case !other.isAuthors:
		message = fmt.Sprintf("BibTeX accepts only one style, and %s sets `%s`", other.origin.name, other.names[0].text)
	}
	found := a.fault(blamed, message)
	found.Other = a.place(other, other.names[0])
}

// findBiblatexFaults finds the commands and packages that biblatex refuses.
func (a *assembler) findBiblatexFaults(b *listBuilder, biblatex *document.Package) {
	for _, f := range certain(b.main.styles) {
		if f.isAuthors {
			a.fault(f, "biblatex refuses `\\bibliographystyle`: its style is an option of the package").Other = biblatex.At
		}
	}
	for _, f := range certain(slices.Concat(b.main.databases, b.resources)) {
		if f.isAuthors && f.inText {
			a.fault(f, "biblatex takes its databases only in the preamble; `\\printbibliography` prints the list").Other = biblatex.At
		}
	}
	for _, rival := range slices.Concat([]string{"natbib", "cite", "apacite", "jurabib", "mcite"}, splitters) {
		if p := a.latex.Package(rival); p != nil && !p.Uncertain && p.By == "" {
			message := fmt.Sprintf("biblatex refuses to work with the package `%s`", rival)
			a.Faults = append(a.Faults, document.Fault{At: p.At, Message: message, Other: biblatex.At})
		}
	}
}
