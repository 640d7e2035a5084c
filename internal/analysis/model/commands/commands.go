// Package commands knows the LaTeX commands that often come with a pasted entry
// or a style: which package has one, and how to write it without any.
//
// It serves advice only. Whether a command exists is read from the document.
package commands

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/kernel"
	"bibls/internal/analysis/model/source"
)

// packages lists, for some packages, the commands and environments that people load them for.
var packages = []struct{ name, commands string }{
	{"url", "url path urlstyle urldef"},
	{"hyperref", "href nolinkurl texorpdfstring hyperlink"},
	{"doi", "doi"},
	{"amssymb", "mathbb mathfrak lesssim gtrsim leqslant geqslant varnothing square blacksquare checkmark therefore Box Bbb mho"},
	{"amsmath", "text operatorname boldsymbol dfrac tfrac binom overset underset eqref xrightarrow"},
	{"mathrsfs", "mathscr"},
	{"bm", "bm"},
	{"upgreek", "upalpha upbeta upgamma updelta upmu uppi"},
	{"xcolor", "textcolor color colorbox"},
	{"graphicx", "rotatebox scalebox resizebox reflectbox includegraphics"},
	{"xspace", "xspace"},
	{"csquotes", "enquote textquote"},
	{"mhchem", "ce"},
	{"siunitx", "SI si num qty unit ang"},
	{"gensymb", "degree celsius micro ohm"},
	{"eurosym", "euro"},
	{"nicefrac", "nicefrac"},
	{"babel", "foreignlanguage selectlanguage"},
	{"natbib", `citet citep citealt citealp citeauthor citeyear citeauthoryear astroncite
		harvarditem harvardand harvardyearleft harvardyearright`},
	{"apacite", "APACinsertmetastar APACrefauthors APACrefYear APACrefYearMonthDay"},
	{"babelbib", "selectbiblanguage btxauthorcolon"},
	{"jurabib", "jbbibargs"},
	{"mciteplus", "mcitethebibliography"},
	{"amsrefs", "bibdiv biblist"},
}

// Package returns the package that is known for a command, or "".
func Package(name string) string {
	if _, isGreek := greekLetter(name, "text"); isGreek {
		return "textgreek"
	}
	for _, p := range packages {
		if slices.Contains(strings.Fields(p.commands), name) {
			return p.name
		}
	}
	return ""
}

// standIns are the spellings that need no package.
var standIns = map[string]string{
	"cprime": `$'$`, "cdprime": `$''$`, "polhk": `\k`, "Dbar": `\DJ`, "dbar": `\dj`,
	"mkbibemph": `\emph`, "mkbibitalic": `\textit`, "mkbibbold": `\textbf`, "mkbibsuperscript": `\textsuperscript`,
	"rm": `\rmfamily`, "sf": `\sffamily`, "tt": `\ttfamily`, "bf": `\bfseries`, "it": `\itshape`, "sl": `\slshape`, "sc": `\scshape`,
	"degree": `\textdegree`, "euro": `\texteuro`, "BibTeX": `Bib\TeX`,
}

// Spelling returns what to write for a command so that no package is needed, or "".
func Spelling(name string) string {
	for _, prefix := range []string{"text", "up"} {
		if letter, isGreek := greekLetter(name, prefix); isGreek {
			return `\ensuremath{\` + letter + "}"
		}
	}
	if journal, ok := journals[name]; ok {
		return journal
	}
	return standIns[name]
}

// greekLetter returns the formula's command for one with a prefix, such as \textalpha or \upalpha.
func greekLetter(name, prefix string) (string, bool) {
	const letters = " alpha beta gamma delta epsilon zeta eta theta iota kappa lambda nu xi pi rho sigma tau upsilon phi chi psi omega "
	letter, hasPrefix := strings.CutPrefix(name, prefix)
	_, inKernel := kernel.Lookup(letter)
	return letter, hasPrefix && inKernel && strings.Contains(letters, " "+strings.ToLower(letter)+" ")
}

// Exporter names the service that writes a command into its entries without defining it, or returns "".
func Exporter(name string) string {
	switch name {
	case "cprime", "cdprime", "polhk", "Dbar", "dbar":
		return "MathSciNet"
	}
	if _, ok := journals[name]; ok {
		return "the Astrophysics Data System"
	}
	return ""
}

// AddToPreamble returns the change that puts a line at the end of a document's preamble.
func AddToPreamble(latex *document.LaTeX, line string) ([]source.Change, bool) {
	if latex == nil || latex.PreambleEnd.File == nil {
		return nil, false
	}
	at := latex.PreambleEnd
	at.Span.End = at.Span.Start
	var changes source.Changes
	changes.Replace(at, line+at.File.LineEnd())
	checked, err := changes.Checked()
	return checked, err == nil
}
