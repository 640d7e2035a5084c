package latex

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

// A token is a character or a command. One of category Ignored marks the place of an empty argument.
type token struct {
	symbol *symbol
	// file is set for a token that is written in one of the document's sources.
	file       *source.File
	start, end int32
	char       rune // for an Argument, its index from 0
	category   tex.Category
	direct     bool // stands in a file's running text, not in a macro's body
	noExpand   bool // follows \noexpand
	fromName   bool // was made by \csname, which makes an undefined name equal to \relax
}

var (
	endOfInput = token{category: tex.EndOfInput}
	openBrace  = token{category: tex.BeginGroup, char: '{'}
	closeBrace = token{category: tex.EndGroup, char: '}'}
)

func (t *table) token(lexed tex.Token, file *source.File) token {
	converted := token{file: file, start: lexed.Start, end: lexed.End, char: lexed.Char, category: lexed.Category}
	if lexed.Category == tex.Command {
		converted.symbol = t.symbol(lexed.Name)
	}
	return converted
}

func (t *table) command(name string) token {
	return token{category: tex.Command, symbol: t.symbol(name)}
}

// lexAll returns the tokens that are left in a lexer.
func (t *table) lexAll(lexer tex.Lexer, file *source.File) []token {
	tokens := t.scratch[:0]
	for lexed := lexer.Next(); lexed.Category != tex.EndOfInput; lexed = lexer.Next() {
		tokens = append(tokens, t.token(lexed, file))
	}
	t.scratch = tokens
	return slices.Clone(tokens)
}

// tokenize reads text as a package's code.
func (t *table) tokenize(text string) []token {
	return t.lexAll(tex.Lexer{Source: text, Categories: &tex.PackageCategories}, nil)
}

// is reports whether the token is the given character, of whatever category.
func (t token) is(char rune) bool { return t.char == char && t.category < tex.Command }

func (t token) isCommand(name string) bool { return t.symbol != nil && t.symbol.name == name }

func (t token) isBlank() bool {
	return t.category == tex.Space || t.category == tex.Ignored || t.isCommand("par")
}

// same reports whether two tokens are equal but for their places.
func (t token) same(u token) bool {
	return t.category == u.category && t.char == u.char && t.symbol == u.symbol
}

func sameTokens(a, b []token) bool { return slices.EqualFunc(a, b, token.same) }

func (t token) location() source.Location {
	if t.file == nil {
		return source.Location{}
	}
	return source.Location{File: t.file, Span: syntax.Span{Start: int(t.start), End: int(t.end)}}
}

// spell writes tokens as TeX source.
func spell(tokens []token) string {
	var text strings.Builder
	for i, t := range tokens {
		switch t.category {
		case tex.Command:
			text.WriteByte('\\')
			text.WriteString(t.symbol.name)
			if i+1 < len(tokens) && tokens[i+1].category == tex.Letter && isWord(t.symbol.name) {
				text.WriteByte(' ')
			}
		case tex.Argument:
			text.WriteByte('#')
			text.WriteRune('1' + t.char)
		case tex.Ignored:
		default:
			text.WriteRune(t.char)
		}
	}
	return text.String()
}

func isWord(name string) bool {
	return len(name) > 1 || name == "@" || name != "" && scan.IsLetter(name[0])
}

// characters makes tokens that hold the text literally.
func characters(text string) []token {
	tokens := make([]token, 0, len(text))
	for _, char := range text {
		t := token{category: tex.Other, char: char}
		if char == ' ' {
			t.category = tex.Space
		}
		tokens = append(tokens, t)
	}
	return tokens
}

func braced(tokens []token) []token {
	return slices.Concat([]token{openBrace}, tokens, []token{closeBrace})
}

// unbraced removes a pair of braces that encloses all tokens.
func unbraced(tokens []token) []token {
	depth := 0
	for i, t := range tokens {
		depth += t.category.Nesting()
		if depth <= 0 {
			if i > 0 && i == len(tokens)-1 {
				return tokens[1:i]
			}
			break
		}
	}
	return tokens
}

func trim(tokens []token) []token {
	for len(tokens) > 0 && tokens[0].isBlank() {
		tokens = tokens[1:]
	}
	for len(tokens) > 0 && tokens[len(tokens)-1].isBlank() {
		tokens = tokens[:len(tokens)-1]
	}
	return tokens
}

// cut splits tokens at the first separator outside braces.
func cut(tokens []token, separator rune) (before, after []token, found bool) {
	depth := 0
	for i, t := range tokens {
		depth += t.category.Nesting()
		if depth == 0 && t.is(separator) {
			return tokens[:i], tokens[i+1:], true
		}
	}
	return tokens, nil, false
}

// items returns the trimmed parts of a list with commas, without the empty ones.
func items(list []token) [][]token {
	var all [][]token
	for len(list) > 0 {
		item, rest, _ := cut(list, ',')
		item = trim(item)
		if len(item) > 0 {
			all = append(all, item)
		}
		list = rest
	}
	return all
}

func spellItems(list []token) []string {
	var all []string
	for _, item := range items(list) {
		all = append(all, spell(item))
	}
	return all
}
