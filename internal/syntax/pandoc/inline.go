package pandoc

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/syntax/lazy"
	"bibls/internal/syntax/outline"
)

const htmlAttribute = `[\w:-]+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]+))?`

var (
	htmlTag     = lazy.Regexp(`^<(?:/?([a-zA-Z][a-zA-Z0-9-]*)(?:\s+` + htmlAttribute + `)*\s*/?|[a-zA-Z]+:[^\s>]+|\w[^\s@>]*@[^\s>]+)>`)
	texCommand  = lazy.Regexp(`^\\(?:begin\{([^}]+)\}|[a-zA-Z]+)`)
	includeCode = lazy.Regexp(`^\{\{<\s*include\s+["']?([^"'>]*[^"'>\s])`)
)

// citationsIn returns the citations in a part of a text that holds no blocks.
func citationsIn(text string, start, end int) []outline.Name {
	s := &scanner{text: text[:end], pos: start, budget: searchFactor * (end - start)}
	for s.pos < end {
		s.inlines()
	}
	return s.Names
}

// inlines reads up to the start of the next line.
func (s *scanner) inlines() {
	afterWord := false // an @ here is part of a mail address
	for s.pos < len(s.text) {
		start := s.pos
		char, size := utf8.DecodeRuneInString(s.text[start:])
		s.pos += size
		switch char {
		case '\n':
			return
		case '@':
			if !afterWord {
				s.citation()
			}
		case '\\':
			s.backslash(start)
		case '`':
			s.codeSpan(start)
		case '$':
			s.formula()
		case '<':
			s.html(start)
		case '[':
			s.bracket = s.pos
		case ']':
			s.bracket = 0
			s.skipGroup('(', ')')
			s.skipGroup('{', '}')
		case '{':
			s.shortcode(start)
		}
		afterWord = isAlphanumeric(char) || char == '.' && !strings.HasSuffix(s.text[:s.pos], "...")
	}
}

func isAlphanumeric(char rune) bool { return unicode.IsLetter(char) || unicode.IsNumber(char) }

func startsWithKeyCharacter(text string) bool {
	char, _ := utf8.DecodeRuneInString(text)
	return char == '_' || isAlphanumeric(char)
}

// KeyLength returns the length of the key that text starts with, if that is written without braces.
func KeyLength(text string) int {
	for i, char := range text {
		switch {
		case startsWithKeyCharacter(text[i:]), i == 0 && char == '*':
		case i > 0 && strings.ContainsRune(":.#$%&-+?<>~/", char) && startsWithKeyCharacter(text[i+1:]):
		case i > 0 && (char == ':' || char == '/') && strings.HasPrefix(text[i+1:], "/"):
		default:
			return i
		}
	}
	return len(text)
}

// citation reads the key after an @.
func (s *scanner) citation() {
	start, end := s.pos, s.pos+KeyLength(s.text[s.pos:])
	if s.skipGroup('{', '}') && !strings.ContainsAny(s.text[start:s.pos], " \t\n") {
		start, end = start+1, s.pos-1
	} else {
		s.pos = end
	}
	name := s.Add(outline.Reference, s.text, start, end)
	if s.bracket > 0 {
		name.Group = s.bracket
	}
}

// search returns the first offset of the paragraph, from the position on, that found accepts, or -1.
func (s *scanner) search(found func(offset int) bool) int {
	for i := s.pos; i < len(s.text) && s.budget > 0; i++ {
		s.budget--
		if found(i) {
			return i
		}
		if s.text[i] == '\n' && strings.HasPrefix(strings.TrimLeft(s.text[i+1:], " \t\r"), "\n") {
			break
		}
	}
	return -1
}

// skipPast moves behind the next mark, in whichever paragraph that is.
func (s *scanner) skipPast(mark string) {
	if s.budget <= 0 {
		return
	}
	if i := strings.Index(s.text[s.pos:], mark); i >= 0 {
		s.pos += i + len(mark)
	} else {
		s.budget -= len(s.text) - s.pos
	}
}

// skipGroup passes a balanced group, if one starts at the position.
func (s *scanner) skipGroup(opening, closing byte) bool {
	if s.pos == len(s.text) || s.text[s.pos] != opening {
		return false
	}
	depth := 0
	end := s.search(func(i int) bool {
		switch s.text[i] {
		case opening:
			depth++
		case closing:
			depth--
		}
		return depth == 0
	})
	s.pos = max(s.pos, end+1)
	return end >= 0
}

// ahead returns enough of the text at an offset to match a tag or a command.
func (s *scanner) ahead(offset int) string {
	const longest = 2000
	return s.text[offset:min(len(s.text), offset+longest)]
}

// backslash passes an escaped character, or raw TeX.
func (s *scanner) backslash(start int) {
	match := texCommand().FindStringSubmatch(s.ahead(start))
	switch {
	case match == nil:
		if s.pos < len(s.text) && s.text[s.pos] != '\n' {
			s.pos++
		}
	case match[1] != "":
		s.skipPast(`\end{` + match[1] + "}")
	default:
		s.pos = start + len(match[0])
		for more := true; more; {
			more = s.skipGroup('{', '}')
		}
	}
}

func (s *scanner) backticksAt(offset int) int {
	return len(s.text) - offset - len(strings.TrimLeft(s.text[offset:], "`"))
}

// codeSpan passes inline code. If that is not closed, Pandoc tries again with one backtick fewer.
func (s *scanner) codeSpan(start int) {
	if s.budget <= 0 {
		return
	}
	count := s.backticksAt(start)
	s.budget -= count
	s.pos = start + count
	end := s.search(func(i int) bool { return s.text[i-1] != '`' && s.backticksAt(i) == count })
	if end < 0 {
		s.pos = start + 1
		return
	}
	s.pos = end + count
}

// formula passes what follows a $, if that is a formula.
func (s *scanner) formula() {
	isSpace := func(i int) bool { return strings.IndexByte(" \t\r\n", s.text[i]) >= 0 }
	if s.pos == len(s.text) || isSpace(s.pos) {
		return
	}
	if s.text[s.pos] == '$' {
		if end := s.search(func(i int) bool { return i > s.pos && strings.HasPrefix(s.text[i:], "$$") }); end >= 0 {
			s.pos = end + 2
		}
		return
	}
	end := s.search(func(i int) bool { return s.text[i] == '$' && s.text[i-1] != '\\' })
	beforeDigit := end+1 < len(s.text) && unicode.IsDigit(rune(s.text[end+1]))
	if end >= 0 && !isSpace(end-1) && !beforeDigit {
		s.pos = end + 1
	}
}

// html passes a comment, a tag, an address in angle brackets, or an element whose content is not Markdown.
func (s *scanner) html(start int) {
	if strings.HasPrefix(s.text[start:], "<!--") {
		s.skipPast("-->")
		return
	}
	match := htmlTag().FindStringSubmatch(s.ahead(start))
	if match == nil {
		return
	}
	s.pos = start + len(match[0])
	switch match[1] {
	case "pre", "script", "style", "textarea":
		if match[0][1] != '/' {
			s.skipPast("</" + match[1] + ">")
		}
	}
}

// shortcode passes one of Quarto's shortcodes, and notes an include.
func (s *scanner) shortcode(start int) {
	if !strings.HasPrefix(s.text[start:], "{{<") {
		return
	}
	isEscaped := strings.HasSuffix(s.text[:start], "{")
	if match := includeCode().FindStringSubmatchIndex(s.ahead(start)); match != nil && !isEscaped {
		s.Add(outline.Include, s.text, start+match[2], start+match[3])
	}
	s.pos = max(s.pos, s.search(func(i int) bool { return strings.HasPrefix(s.text[i:], ">}}") }))
}
