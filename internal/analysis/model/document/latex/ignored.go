package latex

import "strings"

// ignored lists commands whose arguments are messages, settings or code for
// later, and must not be taken for code that runs. Each letter is an argument:
// m is mandatory, o optional and s a star.
var ignored = map[string]string{
	"m": `typeout wlog message errmessage errhelp @latex@warning @latex@warning@no@line @latex@info
		DeclareCurrentRelease includeonly pdfstringdefDisableCommands usetikzlibrary usepgflibrary usepgfplotslibrary
		tikzset pgfset pgfplotsset pgfmathparse hypersetup lstset sisetup geometry AtBeginDvi AtBeginShipout
		AtEveryBibitem AtEveryCitekey AtEveryCite AtBeginBibliography`,
	"mm": `settowidth PackageWarning PackageWarningNoLine PackageInfo PackageNote ClassWarning ClassWarningNoLine ClassInfo ClassNote
		GenericWarning GenericInfo @latex@error setlength addtolength pgfmathsetlength lstdefinestyle`,
	"mmm":    "@setfontsize addcontentsline PackageError ClassError DeclareRelease pgfmathdeclarefunction msg_new:nnn",
	"mmmm":   "GenericError DeclareTextComposite DeclareTextCompositeCommand defbibenvironment msg_new:nnnn",
	"mmmmmm": "DeclareFontShape SetSymbolFont SetMathAlphabet",
	"ommm":   "definecolor",
	"ommmm":  "definecolorset",
	"omm":    "AtBeginEnvironment AtEndEnvironment BeforeBeginEnvironment AfterEndEnvironment",
	"smoom":  "newbibmacro renewbibmacro providebibmacro",
	"somm":   "DeclareFieldFormat DeclareListFormat DeclareNameFormat",
	"mom":    "defbibheading",
}

func init() {
	for arguments, names := range ignored {
		command(names, 0, func(r *reader, _ token) { r.skip(arguments) })
	}
	// A project's own keys may set its switches.
	command("pgfkeys pgfkeysalso", 0, func(r *reader, _ token) { r.passOverKeys() })
	command("pgfqkeys", 0, func(r *reader, _ token) {
		r.skipArguments(1)
		r.passOverKeys()
	})
}

func (r *reader) skip(arguments string) {
	for letter := range strings.SplitSeq(arguments, "") {
		switch letter {
		case "s":
			r.accept('*')
		case "o":
			r.optional()
		default:
			r.skipArguments(1)
		}
	}
}

func (r *reader) passOverKeys() {
	if r.origin.owner == installation {
		r.skipArguments(1)
	} else {
		r.possibly(r.argument())
	}
}
