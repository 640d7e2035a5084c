package stylediff

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/analysis/model/render"
	"bibls/internal/syntax/diff"
	"bibls/internal/syntax/display"
	"bibls/internal/syntax/lazy"
)

// A word is a unit of comparison: letters and digits, a space, or one other character.
type word struct {
	text  string
	marks render.Marks
	// field is the one that the word comes from, and empty for the style's own text.
	field   string
	changed bool
}

const space = " "

var wordPattern = lazy.Regexp(`[\pL\pM\pN]+|[\s\x{A0}]+|.`)

// wordsOf divides text into words. A tie or a line break counts as a space.
func wordsOf(text string, marks render.Marks, fieldAt func(offset int) string) []word {
	var words []word
	for _, span := range wordPattern().FindAllStringIndex(text, -1) {
		w := word{text: space}
		if part := text[span[0]:span[1]]; strings.TrimSpace(part) != "" {
			w = word{text: display.Printable(part), marks: marks, field: fieldAt(span[0])}
		}
		words = append(words, w)
	}
	return words
}

func plainWords(text string) []word { return wordsOf(text, 0, func(int) string { return "" }) }

// words returns the words of an entry. One that the renderer made in parts, as with an accent, is whole.
func (p *printed) words() []word {
	var words []word
	for _, run := range p.Runs {
		more := wordsOf(run.Text, run.Marks, func(offset int) string {
			if len(run.Text) != run.Source.Len() {
				offset = 0 // the text is no copy of its source
			}
			return p.list.fieldAt(run.Source.Start + offset)
		})
		if len(words) > 0 && len(more) > 0 && words[len(words)-1].goesOnWith(more[0]) {
			if more[0].text != space {
				words[len(words)-1].text += more[0].text
			}
			more = more[1:]
		}
		words = append(words, more...)
	}
	return words
}

func (w word) goesOnWith(next word) bool {
	joined := w.text + next.text
	return w.marks == next.marks && w.field == next.field && wordPattern().FindString(joined) == joined
}

func (w word) isAlphanumeric() bool {
	first, _ := utf8.DecodeRuneInString(w.text)
	return unicode.In(first, unicode.Letter, unicode.Number)
}

func textOf(words []word) string {
	var text strings.Builder
	for _, w := range words {
		text.WriteString(w.text)
	}
	return text.String()
}

// spellings returns what is compared of each word.
func spellings(words []word) []string {
	spelt := make([]string, len(words))
	for i, w := range words {
		spelt[i] = string(rune(w.marks)) + w.text
	}
	return spelt
}

// A hunk is some words of the old text, and those that take their place. Either may be empty.
type hunk struct {
	words [2][]word
	// beside holds the fields of the words before and after it.
	beside []string
}

// markChanges marks the words in which two texts differ, and returns the hunks.
// Changes with only a space or a punctuation mark between them are one hunk.
func markChanges(old, new []word) []hunk {
	keptOld, keptNew := diff.Kept(spellings(old), spellings(new))
	differsAt := func(i, j int) bool { return i < len(old) && !keptOld[i] || j < len(new) && !keptNew[j] }
	var hunks []hunk
	for i, j := 0, 0; i < len(old) || j < len(new); {
		if !differsAt(i, j) {
			i++
			j++
			continue
		}
		fromOld, fromNew := i, j
		for differsAt(i, j) || i < len(old) && !old[i].isAlphanumeric() && differsAt(i+1, j+1) {
			switch {
			case !differsAt(i, j):
				i++
				j++
			case i < len(old) && !keptOld[i]:
				i++
			default:
				j++
			}
		}
		beside := []string{firstField(slices.Backward(old[:fromOld])), firstField(slices.All(old[i:]))}
		hunks = append(hunks, hunk{[2][]word{old[fromOld:i], new[fromNew:j]}, beside})
		markAll(old[fromOld:i])
		markAll(new[fromNew:j])
	}
	return hunks
}

func firstField(words iter.Seq2[int, word]) string {
	for _, w := range words {
		if w.field != "" {
			return w.field
		}
	}
	return ""
}

func markAll(words []word) {
	for i := range words {
		words[i].changed = true
	}
}

// pieces joins the neighbouring words that look alike.
func pieces(words []word) []Piece {
	all := []Piece{}
	for i, w := range words {
		if i > 0 && w.changed == words[i-1].changed && w.marks == words[i-1].marks {
			all[len(all)-1].Text += w.text
		} else {
			all = append(all, Piece{w.text, w.marks.Names(), w.changed})
		}
	}
	return all
}
