package latex

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"bibls/internal/analysis/model/document"
)

// This file follows the keys of keyval, xkeyval, kvoptions and the kernel. As in
// keyval, a key is the macro \PREFIX@FAMILY@KEY, and its default is that name with @default.

func init() {
	command("define@key", defines, func(r *reader, _ token) {
		family := r.keyFamily()
		r.defineKey(family+r.text(), "")
	})
	command("define@boolkey", defines, func(r *reader, _ token) {
		hasTwo := r.accept('+')
		family := r.keyFamily()
		prefix := r.optionalText(family)
		key := r.text()
		r.newSwitch(prefix+key, no)
		r.defineKey(family+key, `\setbool{`+prefix+key+`}{#1}`)
		r.skipFailureCode(hasTwo)
	})
	command("define@cmdkey", defines, func(r *reader, _ token) {
		family := r.keyFamily()
		prefix := r.optionalText("cmd" + family)
		key := r.text()
		r.defineKey(family+key, `\csdef{`+prefix+key+`}{#1}`)
	})
	command("define@choicekey", defines, (*reader).defineChoiceKey)
	command("bibls@choice", 0, (*reader).setChoice)
	command("setkeys kvsetkeys", defines, func(r *reader, _ token) {
		r.accept('*')
		r.accept('+')
		prefix := r.optionalText("KV")
		families := spellItems(r.expanded(r.argument()))
		r.optional()
		for _, item := range items(r.argument()) {
			for _, family := range families {
				if r.setKey(prefix+"@"+family+"@", item) {
					break
				}
			}
		}
	})
	defineKeyOptions()
}

// keyFamily reads [prefix]{family}, and returns what the names of its keys start with.
func (r *reader) keyFamily() string {
	prefix := r.optionalText("KV")
	return prefix + "@" + r.text() + "@"
}

func (r *reader) skipFailureCode(isThere bool) {
	if isThere {
		r.skipArguments(1)
	}
}

// defineKey reads [default]{code}. The key runs the given code before that.
func (r *reader) defineKey(name, first string) {
	fallback, hasDefault := r.optional()
	code := r.readBody()
	if first != "" {
		code = listMacro(slices.Concat(withParameters(r.tokenize(first)), r.body(code)))
	}
	r.setKeyCode(name, code)
	if hasDefault {
		r.setKeyDefault(name, fallback)
	}
}

func (r *reader) setKeyCode(name string, code *macro) {
	code.delimiters = make([][]token, 1)
	r.define(r.symbol(name), r.macroMeaning(code))
}

func (r *reader) setKeyDefault(name string, value []token) {
	call := append([]token{r.command(name)}, braced(value)...)
	r.define(r.symbol(name+"@default"), r.macroMeaning(listMacro(call)))
}

func (r *reader) defineChoiceKey(token) {
	r.accept('*')
	hasTwo := r.accept('+')
	family := r.keyFamily()
	key := r.text()
	variables, _ := r.optional()
	choices := r.argument()
	r.defineKey(family+key, `\bibls@choice{`+spell(variables)+`}{`+spell(choices)+`}{#1}`)
	r.skipFailureCode(hasTwo)
}

// setChoice stores a value, and its number among the choices, in the given macros.
func (r *reader) setChoice(token) {
	variables := trim(r.argument())
	choices := spellItems(r.argument())
	value := r.text()
	number := slices.IndexFunc(choices, func(choice string) bool { return strings.EqualFold(choice, value) })
	for i, text := range []string{value, strconv.Itoa(number)} {
		if i < len(variables) && variables[i].symbol != nil {
			r.define(variables[i].symbol, r.macroMeaning(textMacro(text)))
		}
	}
}

// setKey runs key=value, and reports whether the family has the key.
func (r *reader) setKey(family string, item []token) bool {
	key, value, hasValue := cut(item, '=')
	name := family + spell(trim(r.expanded(key)))
	if r.named(name) == nil {
		return false
	}
	call := []token{r.command(name + "@default")}
	if hasValue {
		call = append([]token{r.command(name)}, braced(unbraced(trim(value)))...)
	}
	r.run(call)
	return true
}

// processKeyOptions runs the options of a class or package as keys.
func (r *reader) processKeyOptions(l *loading, family string, global bool) {
	if global && !l.isClass {
		for _, option := range r.classOptions() {
			r.setKey(family, r.tokenize(option))
		}
	}
	for _, option := range r.optionsOf(l.file) {
		r.setText("CurrentOption", option)
		if !r.setKey(family, r.tokenize(option)) {
			r.runOption(option, l.fallback)
		}
	}
}

// optionFamily reads xkeyval's [prefix]<family>.
func (r *reader) optionFamily(l *loading) string {
	prefix := r.optionalText("KV")
	family, _ := r.enclosed('<', '>')
	return prefix + "@" + cmp.Or(spell(r.expanded(family)), l.file) + "@"
}

func defineKeyOptions() {
	whileLoading("DeclareOptionX", func(r *reader, l *loading) {
		if r.accept('*') {
			l.fallback = r.body(r.readBody())
			return
		}
		family := r.optionFamily(l)
		name := family + r.text()
		r.setKeyDefault(name, nil)
		r.defineKey(name, "")
	})
	whileLoading("ExecuteOptionsX", func(r *reader, l *loading) {
		family := r.optionFamily(l)
		for _, item := range items(r.argument()) {
			r.setKey(family, item)
		}
	})
	whileLoading("ProcessOptionsX", func(r *reader, l *loading) {
		global := r.accept('*')
		r.processKeyOptions(l, r.optionFamily(l), global)
	})

	whileLoading("SetupKeyvalOptions", func(r *reader, l *loading) {
		setup := document.Package{Options: spellItems(r.expanded(r.argument()))}
		family, _ := setup.Option("family")
		prefix, _ := setup.Option("prefix")
		l.family, l.prefix = cmp.Or(family, l.family), cmp.Or(prefix, l.prefix)
	})
	whileLoading("DeclareStringOption", func(r *reader, l *loading) {
		initial, _ := r.optional()
		key := r.text()
		r.define(r.symbol(l.variable(key)), r.macroMeaning(listMacro(initial)))
		r.setKeyCode(l.keys()+key, textMacro(`\csdef{`+l.variable(key)+`}{#1}`))
		if fallback, ok := r.optional(); ok {
			r.setKeyDefault(l.keys()+key, fallback)
		}
	})
	whileLoading("DeclareBoolOption", func(r *reader, l *loading) {
		initial := parseBoolean(r.optionalText("false"))
		key := r.text()
		r.newSwitch(l.variable(key), initial)
		r.setSwitchKey(l.keys()+key, l.variable(key), true)
	})
	whileLoading("DeclareComplementaryOption", func(r *reader, l *loading) {
		key := r.text()
		r.setSwitchKey(l.keys()+key, l.variable(r.text()), false)
	})
	whileLoading("DeclareVoidOption", func(r *reader, l *loading) {
		name := l.keys() + r.text()
		r.setKeyDefault(name, nil)
		r.setKeyCode(name, r.readBody())
	})
	whileLoading("DeclareDefaultOption", func(r *reader, l *loading) { l.fallback = r.body(r.readBody()) })
	whileLoading("ProcessKeyvalOptions ProcessLocalKeyvalOptions", func(r *reader, l *loading) {
		if !r.accept('*') {
			l.family = r.text()
		}
		r.processKeyOptions(l, l.keys(), true)
	})

	whileLoading("DeclareKeys", func(r *reader, l *loading) {
		l.family = r.optionalText(l.family)
		for _, item := range items(r.argument()) {
			r.declareKey(l.keys(), item)
		}
	})
	whileLoading("SetKeys", func(r *reader, l *loading) {
		l.family = r.optionalText(l.family)
		for _, item := range items(r.argument()) {
			r.setKey(l.keys(), item)
		}
	})
	whileLoading("ProcessKeyOptions", func(r *reader, l *loading) {
		l.family = r.optionalText(l.family)
		r.processKeyOptions(l, l.keys(), true)
	})
}

func (l *loading) keys() string { return "KV@" + cmp.Or(l.family, l.name) + "@" }

func (l *loading) variable(key string) string { return cmp.Or(l.prefix, l.name+"@") + key }

// setSwitchKey defines a key that sets a switch to its value, or to the opposite.
func (r *reader) setSwitchKey(name, variable string, same bool) {
	code := `\setbool{` + variable + `}{#1}`
	if !same {
		code = `\ifstrequal{#1}{true}\boolfalse\booltrue{` + variable + `}`
	}
	r.setKeyCode(name, textMacro(code))
	r.setKeyDefault(name, r.tokenize("true"))
}

// declareKey reads one KEY.PROPERTY = VALUE of \DeclareKeys.
func (r *reader) declareKey(family string, item []token) {
	left, value, _ := cut(item, '=')
	key, property, _ := cut(left, '.')
	name := family + spell(trim(key))
	value = unbraced(trim(value))
	switch kind, _, _ := strings.Cut(spell(trim(property)), ":"); kind {
	case "if", "ifnot":
		if r.named("if"+spell(value)) == nil {
			r.newSwitch(spell(value), no)
		}
		r.setSwitchKey(name, spell(value), kind == "if")
	case "store":
		r.setKeyCode(name, textMacro(`\def`+spell(value)+`{#1}`))
	case "code":
		r.setKeyCode(name, listMacro(withParameters(value)))
		r.setKeyDefault(name, nil)
	case "default":
		r.setKeyDefault(name, value)
	case "initial":
		r.run(append([]token{r.command(name)}, braced(value)...))
	}
}
