package match

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"bibls/internal/syntax/accent"
)

// Fold reduces TeX text to its words, in lower case and without accents, each
// after one blank: `G{\"o}del's \emph{Proof}` becomes " godels proof".
func Fold(tex string) string {
	w := wordList{words: make([]byte, 0, len(tex)+1), gap: true}
	for tex != "" {
		char, size := utf8.DecodeRuneInString(tex)
		if char == '\\' {
			size = w.command(tex)
		} else {
			w.char(char)
		}
		tex = tex[size:]
	}
	return string(w.words)
}

// A wordList collects the words of a text, one character at a time.
type wordList struct {
	words []byte
	gap   bool // the next letter starts a word
}

// command reads the command at the start of tex, and returns how much of it to
// skip. The name of one without an argument is left to read, as in \TeX.
func (w *wordList) command(tex string) (size int) {
	if letter, size := accent.Decode(tex); size > 0 {
		for _, char := range letter {
			w.char(char)
		}
		return size
	}
	rest := strings.TrimLeftFunc(tex[1:], unicode.IsLetter)
	hasArgument := strings.HasPrefix(rest, "{") && !strings.HasPrefix(rest, "{}")
	if hasArgument || strings.HasPrefix(tex, `\-`) {
		return max(len(tex)-len(rest), len(`\-`))
	}
	return 1
}

func (w *wordList) char(char rune) {
	switch {
	case 'a' <= char && char <= 'z' || '0' <= char && char <= '9':
		w.letter(char)
	case 'A' <= char && char <= 'Z':
		w.letter(char + 'a' - 'A')
	case char == '{' || char == '}' || char == '\'' || char == '’': // these do not end a word
	case char < utf8.RuneSelf:
		w.gap = true
	default:
		for _, part := range norm.NFKD.String(string(char)) {
			w.decomposed(unicode.ToLower(part))
		}
	}
}

// decomposed adds a character of a Unicode decomposition, unless it is an accent.
func (w *wordList) decomposed(char rune) {
	switch {
	case accent.PlainSpelling(char) != "":
		for _, letter := range accent.PlainSpelling(char) {
			w.letter(letter)
		}
	case unicode.IsLetter(char) || unicode.IsDigit(char):
		w.letter(char)
	case !unicode.IsMark(char):
		w.gap = true
	}
}

func (w *wordList) letter(char rune) {
	if w.gap {
		w.words = append(w.words, ' ')
		w.gap = false
	}
	w.words = utf8.AppendRune(w.words, char)
}
