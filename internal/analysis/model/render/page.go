package render

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/syntax/accent"
	"bibls/syntax"
)

const tie = '\u00A0'

// A glyph is a printed character.
type glyph struct {
	char       rune
	start, end int32
	link       int32
	marks      Marks
}

// A page collects the glyphs of one entry.
type page struct {
	font
	glyphs    []glyph
	links     []string // font.link counts from 1
	accents   []rune   // combining marks that wait for a letter, outermost first
	mayLigate bool     // the last glyph was typed just before the next token
}

// typographic gives what the characters that can end a ligature print alone.
var typographic = map[rune]rune{'`': '‘', '\'': '’', '-': '-'}

// ligatures gives the character that two make together.
var ligatures = map[[2]rune]rune{
	{'-', '-'}: '–', {'–', '-'}: '—', {'‘', '‘'}: '“', {'’', '’'}: '”', {'!', '‘'}: '¡', {'?', '‘'}: '¿',
}

// character prints a character as it was typed.
func (p *page) character(t token) {
	char := t.char
	switch {
	case p.math:
		p.mathCharacter(t)
		return
	case p.marks&Mono != 0:
	case char == '`' || char == '\'' || char == '-':
		char = typographic[char]
		if ligature, ok := ligatures[[2]rune{p.last(), char}]; ok && p.mayLigate {
			g := &p.glyphs[len(p.glyphs)-1]
			g.char, g.end = ligature, max(g.end, t.end)
			return
		}
	}
	p.print(char, t)
	p.mayLigate = true
}

func (p *page) last() rune {
	if len(p.glyphs) == 0 {
		return '\n'
	}
	return p.glyphs[len(p.glyphs)-1].char
}

// print adds a character in the current font, under any waiting accents.
func (p *page) print(char rune, place token) {
	text := ""
	if len(p.accents) > 0 {
		text = string(printable(char))
		for i := len(p.accents) - 1; i >= 0; i-- {
			text = accent.Compose(text, p.accents[i])
		}
		p.accents = p.accents[:0]
	}
	if text == "" {
		p.add(printable(char), place)
	}
	for _, part := range text {
		p.add(part, place)
	}
}

func (p *page) printText(text string, place token) {
	for _, char := range text {
		p.print(char, place)
	}
}

func (p *page) add(char rune, place token) {
	if p.recase != nil {
		char = p.recase(char)
	}
	p.glyphs = append(p.glyphs, glyph{char, place.start, place.end, p.link, p.marks})
}

// space prints one space for any number in a row, and none at a line's start.
func (p *page) space(place token) {
	if last := p.last(); last != ' ' && last != '\n' && last != tie {
		p.add(' ', place)
	}
}

func (p *page) tie(place token) {
	p.unskip(place)
	if p.last() != '\n' {
		p.add(tie, place)
	}
}

func (p *page) unskip(token) {
	if last := p.last(); last == ' ' || last == tie {
		p.glyphs = p.glyphs[:len(p.glyphs)-1]
	}
}

func (p *page) lineBreak(place token) {
	p.unskip(place)
	if p.last() != '\n' {
		p.add('\n', place)
	}
}

// setLink makes the rest of the group a link, if the address is one of the web.
func (p *page) setLink(address string) {
	address = strings.TrimSpace(address)
	scheme, _, _ := strings.Cut(address, "://")
	if strings.EqualFold(scheme, "http") || strings.EqualFold(scheme, "https") {
		p.links = append(p.links, Printable(address))
		p.link = int32(len(p.links))
	}
}

// takeRuns empties the page.
func (p *page) takeRuns() []Run {
	runs := p.runs(0)
	p.glyphs, p.links, p.accents, p.link = p.glyphs[:0], p.links[:0], p.accents[:0], 0
	return runs
}

// runs groups the glyphs from an index on, without blanks at the end.
func (p *page) runs(from int) []Run {
	glyphs := p.glyphs[min(from, len(p.glyphs)):]
	for len(glyphs) > 0 && unicode.IsSpace(glyphs[len(glyphs)-1].char) {
		glyphs = glyphs[:len(glyphs)-1]
	}
	var text strings.Builder
	text.Grow(len(glyphs) + len(glyphs)/8)
	var runs []Run
	start := 0
	for i, g := range glyphs {
		if i == 0 || !glyphs[i-1].continuesWith(g) {
			run := Run{Marks: g.marks, Source: syntax.Span{Start: int(g.start)}}
			if g.link > 0 {
				run.Link = p.links[g.link-1]
			}
			runs, start = append(runs, run), text.Len()
		}
		text.WriteRune(g.char)
		run := &runs[len(runs)-1]
		run.Text, run.Source.End = text.String()[start:], int(g.end)
	}
	return runs
}

func (g glyph) continuesWith(next glyph) bool {
	return g.marks == next.marks && g.link == next.link && g.end == next.start && g.literal() && next.literal()
}

func (g glyph) literal() bool { return int(g.end-g.start) == utf8.RuneLen(g.char) }

// Printable replaces control characters, which a terminal would obey, and
// invalid UTF-8. Line breaks and tabs stay.
func Printable(text string) string {
	return strings.Map(func(char rune) rune {
		if char == '\n' || char == '\t' {
			return char
		}
		return printable(char)
	}, text)
}

func printable(char rune) rune {
	if unicode.IsControl(char) || !utf8.ValidRune(char) {
		return utf8.RuneError
	}
	return char
}
