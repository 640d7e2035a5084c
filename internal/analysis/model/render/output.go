package render

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/display"
	"bibls/syntax"
)

const tie = '\u00A0' // the no-break space that ~ prints

// A glyph is a printed character.
type glyph struct {
	char       rune
	start, end int32
	link       int32
	marks      Marks
}

// An output collects the glyphs of one entry.
type output struct {
	font
	glyphs    []glyph
	links     []string // font.link counts from 1
	accents   []rune   // combining marks that wait for a letter, outermost first
	mayLigate bool     // the last glyph was typed just before the next token
}

// typographic maps each character that can end a ligature to what it prints on its own.
var typographic = map[rune]rune{'`': '‘', '\'': '’', '-': '-'}

// ligatures gives the character that two make together.
var ligatures = map[[2]rune]rune{
	{'-', '-'}: '–', {'–', '-'}: '—', {'‘', '‘'}: '“', {'’', '’'}: '”', {'!', '‘'}: '¡', {'?', '‘'}: '¿',
}

// character prints a character as it was typed.
func (o *output) character(t token) {
	char := t.char
	switch {
	case o.math:
		o.mathCharacter(t)
		return
	case o.marks&Mono != 0:
	case char == '`' || char == '\'' || char == '-':
		char = typographic[char]
		if ligature, ok := ligatures[[2]rune{o.last(), char}]; ok && o.mayLigate {
			g := &o.glyphs[len(o.glyphs)-1]
			g.char = ligature
			g.end = max(g.end, t.end)
			return
		}
	}
	o.print(char, t)
	o.mayLigate = true
}

// last returns the last printed character, or a line break if there is none.
func (o *output) last() rune {
	if len(o.glyphs) == 0 {
		return '\n'
	}
	return o.glyphs[len(o.glyphs)-1].char
}

// print adds a character in the current font, under any waiting accents.
func (o *output) print(char rune, pos token) {
	char = display.ProseChar(char)
	if len(o.accents) == 0 {
		o.add(char, pos)
		return
	}
	text := string(char)
	for _, mark := range slices.Backward(o.accents) {
		text = accent.Compose(text, mark)
	}
	o.accents = o.accents[:0]
	for _, part := range text {
		o.add(part, pos)
	}
}

func (o *output) printText(text string, pos token) {
	for _, char := range text {
		o.print(char, pos)
	}
}

func (o *output) add(char rune, pos token) {
	if o.mapChar != nil {
		char = o.mapChar(char)
	}
	o.glyphs = append(o.glyphs, glyph{char, pos.start, pos.end, o.link, o.marks})
}

// space prints one space for any number in a row, and none at a line's start.
func (o *output) space(pos token) {
	if last := o.last(); last != ' ' && last != '\n' && last != tie {
		o.add(' ', pos)
	}
}

func (o *output) tie(pos token) { o.replaceSpace(tie, pos) }

func (o *output) lineBreak(pos token) { o.replaceSpace('\n', pos) }

// replaceSpace prints a blank in place of any space before it, but not at a line's start.
func (o *output) replaceSpace(blank rune, pos token) {
	o.unskip(pos)
	if o.last() != '\n' {
		o.add(blank, pos)
	}
}

func (o *output) unskip(token) {
	if last := o.last(); last == ' ' || last == tie {
		o.glyphs = o.glyphs[:len(o.glyphs)-1]
	}
}

// setLink makes the rest of the group a link, if the address is an http or https URL.
func (o *output) setLink(address string) {
	address = strings.TrimSpace(address)
	scheme, _, _ := strings.Cut(address, "://")
	if strings.EqualFold(scheme, "http") || strings.EqualFold(scheme, "https") {
		o.links = append(o.links, display.Printable(address))
		o.link = int32(len(o.links))
	}
}

// takeRuns returns what has been printed, and empties the output.
func (o *output) takeRuns() []Run {
	runs := o.runs()
	o.glyphs, o.links, o.accents = o.glyphs[:0], o.links[:0], o.accents[:0]
	o.link = 0
	return runs
}

// runs groups the glyphs, without blanks at the end. All runs share one string.
func (o *output) runs() []Run {
	glyphs := o.glyphs
	for len(glyphs) > 0 && unicode.IsSpace(glyphs[len(glyphs)-1].char) {
		glyphs = glyphs[:len(glyphs)-1]
	}
	var text strings.Builder
	text.Grow(len(glyphs) + len(glyphs)/8) // some characters take more than a byte
	var runs []Run
	start := 0
	for i, g := range glyphs {
		if i == 0 || !glyphs[i-1].continuesWith(g) {
			run := Run{Marks: g.marks, Source: syntax.Span{Start: int(g.start)}}
			if g.link > 0 {
				run.Link = o.links[g.link-1]
			}
			runs = append(runs, run)
			start = text.Len()
		}
		text.WriteRune(g.char)
		run := &runs[len(runs)-1]
		run.Text = text.String()[start:]
		run.Source.End = int(g.end)
	}
	return runs
}

// continuesWith reports whether two glyphs fit in one [Run], which matches its source byte by byte.
func (g glyph) continuesWith(next glyph) bool {
	return g.marks == next.marks && g.link == next.link && g.end == next.start && g.literal() && next.literal()
}

// literal reports whether the glyph is as long as its source.
func (g glyph) literal() bool { return int(g.end-g.start) == utf8.RuneLen(g.char) }
