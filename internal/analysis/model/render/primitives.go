package render

import (
	"embed"
	"maps"
	"sync"
	"unicode"

	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

//go:embed macros
var macroFiles embed.FS

// builtins returns the primitives and the macros of the files under macros/.
var builtins = sync.OnceValue(func() map[string]*meaning {
	all := primitives()
	for _, file := range []string{"latex", "locked", "common", "apacite", "amsrefs", "babelbib", "jurabib"} {
		source, _ := macroFiles.ReadFile("macros/" + file + ".tex") // embedded, so always there
		m := newMachine(string(source), all)
		m.categories['@'] = tex.Letter
		m.read(syntax.Span{End: len(source)})
		for name, defined := range m.meanings {
			builtin := *defined // a copy, since \let shares one meaning between names
			if builtin.macro != nil {
				builtin.macro.makeBuiltin()
			}
			builtin.locked = file == "locked"
			builtin.fallback = !builtin.locked && file != "latex"
			all[name] = &builtin
		}
	}
	return all
})

// A primitive is a command written in Go. It is given the token that called it.
type primitive = func(*machine, token)

// primitives returns the commands that are written in Go.
func primitives() map[string]*meaning {
	all := conditionals()
	maps.Copy(all, kernelCommands())
	all["@counter"] = &meaning{register: counter}
	all["@length"] = &meaning{register: length}
	all["@tokens"] = &meaning{register: tokenList}
	for name, expand := range expandingCommands() {
		all[name] = &meaning{expand: expand}
	}
	tables := []map[string]primitive{
		mathCommands(), definingCommands(), fontCommands(), layoutCommands(), textSymbols(), checkingCommands(),
		languageCommands(), amsCommands(),
	}
	for _, table := range tables {
		for name, execute := range table {
			all[name] = &meaning{execute: execute}
		}
	}
	for name, execute := range lockedCommands() {
		all[name] = &meaning{execute: execute, locked: true}
	}
	return all
}

// textSymbols returns the accents, and the commands that print one character.
func textSymbols() map[string]primitive {
	all := map[string]primitive{}
	for name, mark := range accent.Marks() {
		all[name] = func(m *machine, t token) { m.accent(mark, t) }
	}
	for name, char := range accent.Symbols() {
		all[name] = func(m *machine, t token) { m.print(char, t) }
	}
	for _, char := range "&%$#_{}" {
		all[string(char)] = func(m *machine, t token) { m.print(char, t) }
	}
	return all
}

func expandingCommands() map[string]primitive {
	return map[string]primitive{
		"csname":       func(m *machine, t token) { m.push(m.csName(t)) },
		"expandafter":  (*machine).expandAfter,
		"noexpand":     (*machine).noExpand,
		"number":       (*machine).pushNumber,
		"the":          (*machine).pushNumber,
		"string":       func(m *machine, _ token) { m.push(detokenize([]token{m.next()})...) },
		"detokenize":   func(m *machine, _ token) { m.push(detokenize(m.argument())...) },
		"@ifundefined": (*machine).ifUndefined,
		"@ifblank":     (*machine).ifBlank,
		"@ifstyle":     (*machine).ifStyle,
		"@ordinal":     (*machine).ordinal,
		"@skipnumber":  (*machine).skipNumbered,
	}
}

func definingCommands() map[string]primitive {
	return map[string]primitive{
		"relax":          func(*machine, token) {},
		"endcsname":      func(*machine, token) {},
		"def":            func(m *machine, _ token) { m.def(false) },
		"edef":           func(m *machine, _ token) { m.def(true) },
		"global":         func(m *machine, _ token) { m.global = true },
		"newcommand":     func(m *machine, _ token) { m.newCommand(true) },
		"providecommand": func(m *machine, _ token) { m.newCommand(false) },
		"newenvironment": (*machine).newEnvironment,
		"let":            (*machine).let,
		"futurelet":      (*machine).futureLet,
		"newif":          (*machine).newIf,
		"urldef":         (*machine).urlDef,
		"chardef":        (*machine).charDef,
		"catcode":        (*machine).catCode,
		"font":           (*machine).loadFont,
		"newcount":       newRegister(counter),
		"newdimen":       newRegister(length),
		"newtoks":        newRegister(tokenList),
		"advance":        arithmetic(func(a, b int) int { return a + b }),
		"multiply":       arithmetic(func(a, b int) int { return a * b }),
		"divide":         arithmetic(func(a, b int) int { return a / max(b, 1) }),
		"makeatletter":   func(m *machine, _ token) { m.categories['@'] = tex.Letter },
		"makeatother":    func(m *machine, _ token) { m.categories['@'] = tex.Other },
		"begingroup":     func(m *machine, _ token) { m.beginGroup() },
		"endgroup":       func(m *machine, _ token) { m.endGroup() },
		"begin":          (*machine).beginEnvironment,
		"end":            (*machine).endEnvironment,
		"@ifnextchar":    (*machine).ifNextChar,
		"ifthenelse":     (*machine).ifThenElse,
		"input":          (*machine).input,
	}
}

func fontCommands() map[string]primitive {
	const shape = Italic | SmallCaps
	set := func(off, on Marks) primitive {
		return func(m *machine, _ token) {
			m.marks = m.marks&^off | on
			m.upright = true
		}
	}
	mapChar := func(change func(rune) rune) primitive {
		return func(m *machine, _ token) { m.mapChar = change }
	}
	return map[string]primitive{
		"em":         func(m *machine, _ token) { m.marks ^= Italic },
		"normalfont": set(shape|Bold|Mono, 0),
		"itshape":    set(shape, Italic), "scshape": set(shape, SmallCaps), "upshape": set(shape, 0),
		"bfseries": set(0, Bold), "mdseries": set(Bold, 0),
		"ttfamily": set(0, Mono), "rmfamily": set(Mono, 0),
		"@underline": set(0, Underline),
		"@above":     set(Subscript, Superscript), "@below": set(Superscript, Subscript),
		"@upper": mapChar(unicode.ToUpper), "@lower": mapChar(unicode.ToLower),
		"@astyped": mapChar(nil), "@blackboard": mapChar(doubleStruck),
		"@text": func(m *machine, _ token) { m.math = false },
		"@math": func(m *machine, _ token) { m.startMath() },
	}
}

func lockedCommands() map[string]primitive {
	return map[string]primitive{
		"url":       (*machine).url,
		"href":      (*machine).href,
		"nolinkurl": func(m *machine, t token) { m.printVerbatim(m.address(t)) },
		"Url":       (*machine).bareURL,
		"verb":      (*machine).verb,
		"bibitem":   (*machine).bibItem,
		"@cite":     (*machine).cite,
		"@endlist":  (*machine).endList,
	}
}
