package render

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/syntax/markdown"
)

// Markdown returns the list as CommonMark, an entry a paragraph.
func (l List) Markdown() string {
	if l.Raw {
		return markdown.Block("", l.Entries[0].Text()) + "\n"
	}
	paragraphs := make([]string, len(l.Entries))
	for i, entry := range l.Entries {
		if entry.Label != "" {
			paragraphs[i] = markdown.Escape("[" + entry.Label + "] ")
		}
		paragraphs[i] += entry.Markdown() + "\n"
	}
	return strings.Join(paragraphs, "\n")
}

// Markdown returns the entry as CommonMark, without its label. It holds no
// HTML, which editors strip from hovers: small caps and underlining are lost.
func (e Entry) Markdown() string {
	var runs []Run
	for run := range merged(e.Runs, Italic|Bold|Mono|Superscript|Subscript, true) {
		run.Text = shifted(run)
		runs = append(runs, run)
	}
	runs = slices.Collect(merged(runs, Italic|Bold|Mono, true))
	runs = append(runs, Run{}) // so that every real run has a next one
	var w markdownWriter
	for i, run := range runs[:len(runs)-1] {
		if run.Link != "" {
			w.link(run)
		} else {
			w.run(run, runs[i+1].Text)
		}
	}
	return strings.ReplaceAll(w.String(), "\n", "  \n")
}

// A markdownWriter writes runs. How it escapes one depends on the character before.
type markdownWriter struct{ strings.Builder }

// addressEscapes encodes the characters that would end the destination of a link.
var addressEscapes = strings.NewReplacer(
	" ", "%20", "(", "%28", ")", "%29", "<", "%3C", ">", "%3E", `\`, "%5C", `"`, "%22", "`", "%60", "\n", "", "\t", "")

func (w *markdownWriter) link(run Run) {
	if w.last() == '!' { // or the link would be an image
		w.WriteString("\u200B")
	}
	w.WriteString("[")
	run.Marks &^= Mono
	w.run(run, "]")
	w.WriteString("](" + addressEscapes.Replace(run.Link) + ")")
}

// run writes a run, given the text after it. It keeps out of the emphasis what
// CommonMark allows at neither end of one: spaces, and punctuation next to a letter.
func (w *markdownWriter) run(run Run, next string) {
	following, _ := utf8.DecodeRuneInString(next)
	rest := strings.TrimLeftFunc(run.Text, outsideEmphasis(w.last()))
	core := strings.TrimRightFunc(rest, outsideEmphasis(following))
	if run.Marks == 0 || core == "" {
		w.text(run.Text)
		return
	}
	w.text(run.Text[:len(run.Text)-len(rest)])
	if run.Marks&Mono != 0 && w.last() != '`' {
		w.WriteString(markdown.Code(core))
	} else {
		stars := strings.Repeat("*", int(run.Marks&(Italic|Bold))) // Italic is 1 and Bold is 2, like their stars
		w.WriteString(stars)
		w.text(core)
		w.WriteString(stars)
	}
	w.text(rest[len(core):])
}

func (w *markdownWriter) text(text string) {
	if w.last() == '\n' {
		w.WriteString(markdown.Escape(text))
	} else { // with a letter in front, Escape leaves alone what is special only at a line's start
		w.WriteString(markdown.Escape("x" + text)[1:])
	}
}

func (w *markdownWriter) last() rune {
	if w.Len() == 0 {
		return '\n'
	}
	last, _ := utf8.DecodeLastRuneInString(w.String())
	return last
}

// outsideEmphasis returns a test for the characters that cannot end an emphasis beside neighbour.
func outsideEmphasis(neighbour rune) func(rune) bool {
	inWord := func(char rune) bool { return unicode.IsLetter(char) || unicode.IsDigit(char) }
	tight := inWord(neighbour) || neighbour == '*'
	return func(char rune) bool { return unicode.IsSpace(char) || tight && !inWord(char) }
}
