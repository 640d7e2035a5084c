package render

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/commands"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/kernel"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/syntax/tex"
)

// A vocabulary gives the commands their meanings under a setting, each when it is first asked for.
//
// The kernel and the document say which commands exist. What one does comes from
// the built-in macros, or from the document's own definition if that is simple
// enough to follow. Any other command is opaque.
type vocabulary struct {
	Setting
	// exact makes a command exist only if LaTeX has it. Otherwise the built-in macros stand in for missing packages.
	exact              bool
	builtins, meanings map[string]*meaning
	// decodesUTF8 caches the setting's answer. declared holds the characters that a preamble has set up.
	decodesUTF8 bool
	declared    map[rune]bool
}

func newVocabulary(setting Setting, builtins map[string]*meaning, exact bool) *vocabulary {
	return &vocabulary{
		Setting: setting, exact: exact, builtins: builtins, meanings: map[string]*meaning{},
		decodesUTF8: setting.DecodesUTF8(), declared: map[rune]bool{},
	}
}

// meaning returns nil for a command that does not exist.
func (v *vocabulary) meaning(name string) *meaning {
	known, ok := v.meanings[name]
	if !ok {
		name = strings.Clone(name)                // so as not to keep the text alive
		v.meanings[name] = &meaning{opaque: true} // for a macro that leads back to itself
		known = v.find(name)
		v.meanings[name] = known
	}
	return known
}

func (v *vocabulary) find(name string) *meaning {
	var definition document.Definition
	inDocument := false
	if v.LaTeX != nil {
		definition, inDocument = v.LaTeX.Definitions.Lookup(name)
		inDocument = inDocument && !isPatch(name, definition)
	}
	_, inKernel := kernel.Lookup(name)
	builtin := v.builtins[name]
	switch {
	case strings.HasSuffix(name, "undefined") && !strings.Contains(name, "if"): // the name that styles compare with
		return nil
	case inDocument && v.exact && v.isBanned(name, definition):
		return nil
	case inDocument && (definition.Kind != document.Possible || !inKernel):
		return v.fromDocument(name, definition)
	case !v.exact:
		return builtin
	case inKernel:
		return v.fromKernel(name)
	case builtin != nil && !builtin.fallback && strings.ContainsAny(name, "@~"): // the kernel's table lacks these
		return builtin
	case v.mayExist(name):
		return v.existing(name)
	}
	return nil
}

// isPatch reports whether a definition is one of those with which hyperref adapts another package, if that is loaded.
func isPatch(name string, d document.Definition) bool {
	owner := commands.Package(name)
	return d.Kind == document.Possible && d.By == "hyperref.sty" && owner != "" && owner != "hyperref" && owner != "url"
}

// isBanned reports whether a class defines one of the old font commands only to refuse it.
func (v *vocabulary) isBanned(name string, d document.Definition) bool {
	isOld := slices.Contains([]string{"rm", "sf", "tt", "bf", "it", "sl", "sc"}, name)
	if !isOld || !v.IsKnown() || !slices.Contains([]string{"scrartcl.cls", "scrreprt.cls", "scrbook.cls", "memoir.cls"}, d.By) {
		return false
	}
	allows := func(option string) bool {
		return strings.HasSuffix(option, "fontcommands") || strings.HasPrefix(option, "version")
	}
	return !slices.ContainsFunc(v.LaTeX.Classes, func(class *document.Package) bool { return slices.ContainsFunc(class.Options, allows) })
}

// mayExist reports whether LaTeX may have a command for which no definition has been seen.
func (v *vocabulary) mayExist(name string) bool {
	if !v.IsKnown() {
		return true
	}
	if v.LaTeX.Package("hyperref") != nil && commands.Package(name) == "xcolor" {
		return true // hyperref loads color for coloured links, which can be asked for in many ways
	}
	// biblatex defines the commands for use in fields under longer names, and strips the prefix in the bibliography.
	_, inBiblatex := v.LaTeX.Definitions.Lookup("blx@imc@" + name)
	return inBiblatex
}

// existing returns the meaning of a command that is known to exist: the built-in one, or else an opaque one.
func (v *vocabulary) existing(name string) *meaning {
	builtin := v.builtins[name]
	switch {
	case builtin == nil:
		return &meaning{opaque: true}
	case builtin.fallback:
		loaded := *builtin
		loaded.fallback = false
		return &loaded
	}
	return builtin
}

// restricted returns the meaning of a command that exists, and stops LaTeX in some places.
func (v *vocabulary) restricted(name string, cause Cause) *meaning {
	limited := *v.existing(name)
	limited.restriction = cause
	return &limited
}

func (v *vocabulary) fromKernel(name string) *meaning {
	command, _ := kernel.Lookup(name)
	switch {
	case !v.IsKnown():
	case command.MathOnly && !v.loadsAny(mathInTextPackages):
		return v.restricted(name, MathOnly)
	case v.LaTeX.Package("babel") != nil && slices.Contains(madeByBabel, name):
	case command.Encodings != nil && v.Engine == toolchain.PDFTeX && !v.mayUseOneOf(command.Encodings):
		return v.restricted(name, Unavailable)
	}
	return v.existing(name)
}

// madeByBabel are the commands that babel puts together where the font encoding lacks them.
var madeByBabel = strings.Fields(`quotedblbase quotesinglbase guillemetleft guillemetright guillemotleft guillemotright
	guilsinglleft guilsinglright dj DJ`)

// mathInTextPackages redefine the kernel's symbols in a loop, so that they work in text.
var mathInTextPackages = []string{"alphabeta", "unicode-math"}

func (v *vocabulary) fromDocument(name string, d document.Definition) *meaning {
	if macro := v.followable(name, d); macro != nil {
		return &meaning{macro: macro}
	}
	command, inKernel := kernel.Lookup(name)
	switch {
	case d.Kind == document.Alias && !d.Uncertain && !v.keepsBuiltin(name, d):
		return v.aliasOf(d.Target)
	case !v.exact:
		return v.builtins[name]
	case !v.IsKnown() || d.Uncertain:
	case d.Kind == document.MathSymbol, d.Kind == document.MathAlphabet:
		return v.restricted(name, MathOnly)
	case d.Kind == document.TextCommand && v.mayUseOneOf(d.Encodings):
	case d.Kind == document.TextCommand && !inKernel:
		return v.restricted(name, Unavailable)
	case d.Kind == document.TextCommand && command.Encodings != nil:
		return v.fromKernel(name)
	}
	return v.existing(name)
}

func (v *vocabulary) aliasOf(target string) *meaning {
	if _, inKernel := kernel.Lookup(target); inKernel && v.exact {
		return v.fromKernel(target)
	}
	return v.existing(target)
}

// keepsBuiltin reports whether the built-in meaning of a command is closer to the
// truth than its definition can be followed. Packages redefine the kernel's
// commands with much machinery and to the same effect.
func (v *vocabulary) keepsBuiltin(name string, d document.Definition) bool {
	builtin := v.builtins[name]
	switch {
	case name == "urlstyle": // it only chooses a font, by a name that cannot be followed
		return true
	case builtin == nil:
		return false
	case builtin.fallback: // those for jurabib share out the punctuation in their own way, so they work only together
		return !v.exact && d.Installed && v.LaTeX.Package("jurabib") != nil
	case slices.Contains([]string{"url", "path", "href"}, name):
		return !v.exact || v.LaTeX.Package("url") != nil && d.Installed
	}
	return builtin.locked || d.Installed
}

// followable returns the macro of a definition whose effect is certain, or nil.
func (v *vocabulary) followable(name string, d document.Definition) *macro {
	// For a preview, the likeliest of the author's definitions is better than none.
	isDoubtful := d.Uncertain && (v.exact || d.Installed || v.builtins[name] != nil)
	if d.Kind != document.Macro || isDoubtful || v.keepsBuiltin(name, d) {
		return nil
	}
	parsed := parseMacro(d.Parameters, d.Body)
	if parsed == nil || !v.canFollow(parsed.body, d.Installed) {
		return nil
	}
	if d.Optional && len(parsed.delimiters) > 0 {
		byDefault := parseMacro("", d.Default)
		if byDefault == nil {
			return nil
		}
		parsed.optional = true
		parsed.byDefault = byDefault.body
	}
	return parsed
}

// canFollow reports whether the typesetter does with some tokens what LaTeX does.
// It would have to guess at most conditions, and at what a package leaves undefined.
func (v *vocabulary) canFollow(body []token, installed bool) bool {
	return !slices.ContainsFunc(body, func(t token) bool {
		if t.category != tex.Command || t.name == "ifmmode" {
			return false
		}
		if strings.HasPrefix(strings.ToLower(strings.TrimLeft(t.name, "@")), "if") {
			return v.exact || installed || v.meaning(t.name) == nil
		}
		if known := v.meaning(t.name); known != nil {
			return known.opaque && known.restriction == 0
		}
		return installed || strings.Contains(t.name, "@") || slices.ContainsFunc(body, isDefining)
	})
}

func isDefining(t token) bool { return t.name == "let" || strings.HasSuffix(t.name, "def") }

// parseMacro reads a definition that stands outside the text. It returns nil if that is not well formed.
func parseMacro(parameters, body string) *macro {
	const name = "parsed"
	source := `\def\` + name + " " + parameters + "{" + body + "}"
	m := newMachine(source, nil)
	m.categories['@'] = tex.Letter
	m.startAt(0, len(source))
	m.budget = stepsPerByte * len(source)
	m.next()
	m.def(false)
	if m.next().category != tex.EndOfInput {
		return nil
	}
	parsed := m.meanings[name].macro
	parsed.clearPositions()
	return parsed
}
