package latex

import (
	"fmt"
	"strings"

	"bibls/internal/syntax/tex"
)

func init() {
	for verb := range strings.FieldsSeq("New Renew Declare Provide") {
		command(verb+"DocumentCommand "+verb+"ExpandableDocumentCommand", defines, (*reader).newDocumentCommand)
		command(verb+"DocumentEnvironment", defines, (*reader).newDocumentEnvironment)
	}
	testsWithVariants("IfNoValue", func(r *reader) truth { return truthOf(spell(r.argument()) == noValue) })
	testsWithVariants("IfValue", func(r *reader) truth { return truthOf(spell(r.argument()) != noValue) })
	testsWithVariants("IfBlank", func(r *reader) truth { return truthOf(len(trim(r.argument())) == 0) })
	testsWithVariants("IfBoolean", func(r *reader) truth {
		value := r.target().name
		if value != "BooleanTrue" && value != "BooleanFalse" {
			return unknown
		}
		return truthOf(value == "BooleanTrue")
	})
}

// testsWithVariants adds a test whose name ends in TF, T or F, for the branches that it takes.
func testsWithVariants(stems string, holds func(*reader) truth) {
	for stem := range strings.FieldsSeq(stems) {
		test(stem+"TF", holds)
		expandable(stem+"T", func(r *reader, _ token) { r.choose(r.decide(holds), r.argument(), nil) })
		expandable(stem+"F", func(r *reader, _ token) { r.choose(r.decide(holds), nil, r.argument()) })
	}
}

const noValue = "-NoValue-"

// An argumentSpec describes one argument of a \NewDocumentCommand.
type argumentSpec struct {
	// letter is m (mandatory), t (a token or none), d (delimited), g (a group or none), u (up to tokens),
	// e (a token and its argument), v (verbatim) or b (an environment's body).
	letter         rune
	opener, closer rune
	// tokens are the default, or the delimiter of u.
	tokens []token
}

func (a argumentSpec) String() string {
	return fmt.Sprint(a.letter, a.opener, a.closer, spell(a.tokens))
}

func (r *reader) newDocumentCommand(t token) {
	s := r.target()
	r.provide(s, r.macroMeaning(r.documentMacro()), strings.HasPrefix(t.symbol.name, "Provide"))
}

func (r *reader) newDocumentEnvironment(token) {
	name := r.text()
	begin := r.documentMacro()
	r.defineEnvironment(name, begin, r.readBody())
}

// documentMacro reads {specification}{body}.
func (r *reader) documentMacro() *macro {
	specs := []argumentSpec{}
	r.within(r.argument(), func() {
		for t := r.nextNonSpace(); t.category != tex.EndOfInput; t = r.nextNonSpace() {
			specs = append(specs, r.argumentSpecs(t.char)...)
		}
	})
	m := r.readBody()
	m.arguments, m.robust = specs, true
	m.delimiters = make([][]token, len(specs))
	return m
}

// argumentSpecs reads what follows one letter of a specification.
func (r *reader) argumentSpecs(letter rune) []argumentSpec {
	spec := argumentSpec{letter: letter, tokens: characters(noValue)}
	switch letter {
	case 'm', 'v', 'b':
	case 'l':
		spec.letter = 'b'
	case 's':
		spec.letter, spec.opener = 't', '*'
	case 't':
		spec.opener = r.nextNonSpace().char
	case 'o', 'O':
		spec.letter, spec.opener, spec.closer = 'd', '[', ']'
	case 'd', 'D', 'r', 'R':
		spec.letter = 'd'
		spec.opener = r.nextNonSpace().char
		spec.closer = r.nextNonSpace().char
	case 'g', 'G':
		spec.letter = 'g'
	case 'u':
		spec.tokens = r.argument()
	case 'e', 'E':
		var specs []argumentSpec
		for _, t := range trim(r.argument()) {
			specs = append(specs, argumentSpec{letter: 'e', opener: t.char, tokens: spec.tokens})
		}
		if letter == 'E' {
			r.argument()
		}
		return specs
	case '>', '=':
		r.argument()
		return nil
	default:
		return nil
	}
	if strings.ContainsRune("ODRG", letter) {
		spec.tokens = listMacro(r.argument()).tokens
	}
	return []argumentSpec{spec}
}

func (r *reader) specifiedArguments(specs []argumentSpec) [][]token {
	arguments := make([][]token, len(specs))
	for i, spec := range specs {
		switch {
		case spec.letter == 'm', spec.letter == 'e' && r.accept(spec.opener), spec.letter == 'g' && r.peek().category == tex.BeginGroup:
			arguments[i] = r.argument()
		case spec.letter == 't' && r.accept(spec.opener):
			arguments[i] = []token{r.command("BooleanTrue")}
		case spec.letter == 't':
			arguments[i] = []token{r.command("BooleanFalse")}
		case spec.letter == 'd':
			arguments[i] = r.enclosedOr(spec.opener, spec.closer, spec.tokens)
		case spec.letter == 'u':
			arguments[i], _ = r.until(spec.tokens...)
		case spec.letter == 'v':
			r.skipInlineVerbatim(true)
		case spec.letter != 'b': // a body is left where it is
			arguments[i] = spec.tokens
		}
	}
	return arguments
}
