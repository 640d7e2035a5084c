package vm_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"bibls/internal/vm/builtin"
	"bibls/syntax"
)

func span(start, end int) syntax.Span { return syntax.Span{Start: start, End: end} }

// A generator makes inputs that reach into the corners of BibTeX.
type generator struct{ *rand.Rand }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (generator) repeat(count int, separator string, one func() string) string {
	all := make([]string, count)
	for i := range all {
		all[i] = one()
	}
	return strings.Join(all, separator)
}

// text is any text for a string literal, with braces that need not balance.
func (g generator) text(pieces int) string {
	return g.repeat(pieces, "", func() string {
		return g.pick("a", "B", "Cd", "7", " ", " ", "\t", ":", ": ", "-", "~", ".", "?", ",", "é", "{", "}", "}", `\`, `{\`, `{\`,
			"ss", "AE", "aa", "oe", "O", "l", "i ", "'", `{\ss}`, `{\'E}`, `\j`, "{X}", "em ")
	})
}

func (g generator) word() string {
	return g.pick("Ina", "Moss", "A", "B.", "de", "la", "d'Orn", "Jr.", "3rd", "Žofka", "{van Oort}", "{Q}uill", "{}",
		`{\'E}lie`, `{\'e}`, `{\o}st`, `{\AA}`, `{\relax Th}eo`, `{\ss}`, `{{\TeX}}`, `\O{}rn`, `{\a}`, `{x{\y}}z`, "others")
}

func (g generator) names() string {
	return g.repeat(g.IntN(10), "", func() string {
		if g.IntN(25) == 0 {
			return g.text(2)
		}
		return g.word() + g.pick(" ", " ", " ", " ", "", "-", "~", " - ", ", ", ",", " and ", " AND ", " and and ")
	})
}

func (g generator) nameFormat() string {
	extra := func() string { return g.pick("", "", "", "~", "~~", ".", ". ", ", ", "{x}", "{}", "{-}", `{\o}`) }
	return g.repeat(1+g.IntN(4), "", func() string {
		if g.IntN(20) == 0 {
			return g.pick("{", "}", "{x}", "{fl}", "{fff}", "{é}", "text~", "{~}", "{1234~}")
		}
		return "{" + extra() + g.pick("f", "ff", "F", "v", "vv", "l", "ll", "lL", "j", "jj") + extra() + extra() + "}"
	})
}

// articles returns valid entries with awkward names and titles.
func (g generator) articles(count int) string {
	var database strings.Builder
	name := func() string {
		return g.repeat(1+g.IntN(3), ", ", func() string { return g.repeat(1+g.IntN(3), " ", g.word) })
	}
	for i := range count {
		fmt.Fprintf(&database, "@article{g%d, author = {%s},\n title = {%s}, journal = {Tides}, pages = {%[1]d-99}, year = 19%02[1]d}\n",
			i, g.repeat(1+g.IntN(5), " and ", name), g.repeat(1+g.IntN(25), " ", g.word))
	}
	return database.String()
}

func (g generator) key() string { return g.pick("k", "k", "K") + g.pick("1", "2", "3", "4", "5", "6") }

func (g generator) citations() []string {
	return strings.Fields(g.repeat(1+g.IntN(4), " ", func() string { return g.pick(g.key(), g.key(), g.key(), "*") }))
}

// database returns a few items that refer to each other.
func (g generator) database() string {
	value := func() string {
		return g.repeat(1+g.IntN(3), g.pick("#", " # "), func() string {
			return g.pick("s1", "S2", "jan", "12", `""`, `" a  b "`, "{ {c\n\t\"} d}", "{ }", `"{"}"`, "{e@f}", "{a long run of text  with gaps}")
		})
	}
	field := func() string {
		if g.IntN(3) == 0 {
			return "crossref = {" + g.key() + "}"
		}
		return g.pick("title", "TITLE", "Note", "private", "n") + g.pick("=", " = ", " =\n ") + value()
	}
	return g.repeat(2+g.IntN(7), g.pick("\n", "\n\n", " ", " % text\n"), func() string {
		kind, body := g.pick("book", "Book", "odd", "show"), g.key()+g.repeat(g.IntN(4), "", func() string { return g.pick(", ", ",\n  ") + field() })
		switch g.IntN(10) {
		case 0, 1:
			kind, body = "String", g.pick("s1", "S1", "s2", "jan")+" = "+value()
		case 2:
			kind, body = g.pick("preamble", "comment"), value()
		case 3:
			body += ","
		}
		return "@" + kind + g.pick("{"+body+"}", "{"+body+"}", " ( "+body+" )")
	}) + g.pick("", "\n", "\n", " \n\n")
}

func (g generator) lineEnds(text string) string {
	return strings.ReplaceAll(text, "\n", g.pick("\n", "\n", "\n", "\r\n", "\r", " \t\n"))
}

// damage drops, adds or cuts off a little, here and there.
func (g generator) damage(text, marks string) string {
	for range 1 + g.IntN(3) {
		if text == "" {
			break
		}
		at := g.IntN(len(text))
		switch g.IntN(10) {
		case 0:
			text = text[:at]
		case 1:
			text = text[:at] + g.pick("\n", "\n\n", "\f", "é", "\x7f", "\x00", "X") + text[at:]
		case 2, 3, 4:
			text = text[:at] + string(marks[g.IntN(len(marks))]) + text[at:]
		default:
			at += max(0, strings.IndexAny(text[at:], marks))
			text = text[:at] + text[at+1:]
		}
	}
	return text
}

// dumpStyle prints all that READ found.
const dumpStyle = `ENTRY {title note} {} {}
MACRO {jan} {" Jan  uary"}
FUNCTION {show} { duplicate$ missing$ { pop$ "-" } { "<" swap$ * ">" * } if$ write$ }
FUNCTION {book} { cite$ show type$ show crossref show title show note show newline$ }
FUNCTION {start} { "<" preamble$ * ">" * write$ newline$ }
READ EXECUTE {start} ITERATE {book}
`

// smallStyle uses every command.
const smallStyle = `% A comment.
ENTRY { title Note } { n } { label }

INTEGERS { i } STRINGS { s t } % more
MACRO {Jan} {"January"}

FUNCTION {Flip} { { #-1 } { #2 } if$ }

FUNCTION {book}
{ title empty$ flip
    { title "u" change.case$ 'Sort.Key$ := }
    'skip$
  if$
  #-2 'i := cite$ " " * write$ newline$ % done
}

FUNCTION {default.type} { "other" top$ }

READ

ITERATE {call.type$}

SORT
REVERSE {book}

EXECUTE {newline$}
`

const programDatabase = `@preamble{"pre"}
@book{b, title = {On Slack Water}, note = jan}
@misc{a, note = {}}
@book{c, title = {Ebb and Flow}}
`

// program returns a style of random tokens. Most of them fail in some way, but all end.
func (g generator) program() string {
	style := "ENTRY {title note} {n} {label} INTEGERS {i j} STRINGS {s t} MACRO {jan} {\" \"}\n" +
		"FUNCTION {flip} { {#-1} {#2} if$ } FUNCTION {either} { swap$ {pop$ #3} 'skip$ if$ }\n"
	names := []string{"flip", "either"}
	for _, name := range []string{"f", "book", "g", "h"} {
		style += "FUNCTION {" + name + "} { " + g.code(2, names) + " }\n"
		names = append(names, name)
	}
	return style + "FUNCTION {show} { i top$ j top$ s top$ t top$ n top$ label top$ newline$ }\n" +
		"READ EXECUTE {g} ITERATE {h} SORT REVERSE {call.type$} ITERATE {f} ITERATE {show}\n"
}

func (g generator) code(depth int, functions []string) string {
	variable := func() string { return g.pick("i", "j", "s", "t", "n", "label", "sort.key$", "title", "note") }
	integer := func() string { return g.pick("#0", "#1", "#2", "#-1", "#65", "#127", "#2147483647", "i", "j", "n") }
	text := func() string {
		return g.pick(`""`, `" "`, `"l"`, `"{ll}"`, `"ab c"`, "s", "t", "title", "label", "cite$")
	}
	quoted := func() string {
		if depth > 0 && g.IntN(3) > 0 {
			return "{ " + g.code(depth-1, functions) + " }"
		}
		return "'" + g.pick("skip$", "skip$", "pop$", variable(), g.pick(functions...))
	}
	return g.repeat(g.IntN(4+4*depth), " ", func() string {
		switch g.IntN(14) {
		case 0:
			return g.pick(integer(), text(), quoted())
		case 1, 2:
			if name := builtin.Functions[g.IntN(int(builtin.Write)+1)].Name; name != "while$" && name != "call.type$" {
				return name
			}
			return "type$"
		case 3, 4:
			return g.pick("duplicate$", "swap$", "pop$")
		case 5:
			return "'" + variable() + " :="
		case 6:
			return g.pick("", integer()) + " " + integer() + " " + g.pick("+", "-", "<", ">", "=")
		case 7, 8:
			return g.pick("", text()) + " " + text() + " " + g.pick("*", "*", "=", "empty$", "missing$")
		case 9:
			return g.pick("", text()) + " " + integer() + " " + integer() + " substring$"
		case 10:
			return g.pick(functions...)
		case 11:
			// The body clears the counter, so that the loop ends even if an error has taken the number off the stack.
			counter := g.pick("i", "j")
			return fmt.Sprintf("#3 { duplicate$ '%s := %[1]s #0 > } { #1 - %s pop$ #0 '%[1]s := } while$", counter, g.pick(integer(), text()))
		}
		return g.pick("", integer()) + " " + quoted() + " " + quoted() + g.pick(" if$", " if$", " swap$ if$")
	})
}
