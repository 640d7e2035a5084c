// Package accent translates between TeX's spelling of accented letters and
// text symbols, such as {\"o} and \ss, and their Unicode characters.
//
// Commands are named without their backslash. All text is UTF-8; bytes that
// are not pass through unchanged.
package accent

import (
	"iter"
	"maps"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"bibls/internal/syntax/scan"
)

// maxStacked bounds the accents on one letter. Vietnamese needs two.
const maxStacked = 4

// Marks yields each accent command with its combining character.
func Marks() iter.Seq2[string, rune] { return maps.All(marks) }

// Symbols yields each symbol command with its character.
func Symbols() iter.Seq2[string, rune] { return maps.All(charOfCommand) }

// Compose puts a combining mark on the first letter of base. A dotless i or j
// becomes the plain letter, which is how Unicode spells it under an accent.
func Compose(base string, mark rune) string {
	first, size := utf8.DecodeRuneInString(base)
	switch first {
	case 'ı':
		first = 'i'
	case 'ȷ':
		first = 'j'
	}
	end := size + marksLen(base[size:])
	return norm.NFC.String(string(first)+base[size:end]+string(mark)) + base[end:]
}

// Decode reads the accent or symbol command at the start of s, in any of its
// spellings: \'e, \'{e}, \c c, \'\i, \ss{}. It returns the character and the
// number of bytes that spell it, which is 0 if s starts with anything else.
func Decode(s string) (char string, size int) { return decode(s, maxStacked) }

// decode is Decode with at most depth accents on one letter.
func decode(s string, depth int) (string, int) {
	command, size := readCommand(s)
	if char, ok := charOfCommand[command]; ok {
		if strings.HasPrefix(s[size:], "{}") {
			return string(char), size + len("{}")
		}
		return string(char), scan.Spaces(s, size)
	}
	mark, ok := marks[command]
	if !ok || depth == 0 {
		return "", 0
	}
	size = scan.Spaces(s, size)
	base, n := decodeBase(s[size:], depth-1)
	if n == 0 {
		return "", 0
	}
	return Compose(base, mark), size + n
}

// decodeBase reads the letter under an accent, with or without braces.
func decodeBase(s string, depth int) (string, int) {
	inner, braced := strings.CutPrefix(s, "{")
	base, n := decode(inner, depth)
	if n == 0 {
		_, n = utf8.DecodeRuneInString(inner)
		base = inner[:n]
	}
	if first, _ := utf8.DecodeRuneInString(base); !unicode.IsLetter(first) {
		return "", 0
	}
	if !braced {
		return base, n
	}
	if !strings.HasPrefix(inner[n:], "}") {
		return "", 0
	}
	return base, n + len("{}")
}

// Encode spells one character, with any combining marks after it, the way
// BibTeX counts as a single letter: {\'e}, {\v{Z}}, {\ss}. It reports false
// for ASCII and for a character that the LaTeX kernel has no command for.
func Encode(char string) (string, bool) {
	composed := []rune(norm.NFC.String(char))
	if len(composed) == 1 {
		if ligature, ok := ligatures[composed[0]]; ok {
			return ligature, true
		}
		if command, ok := commandOfChar[composed[0]]; ok {
			return `{\` + command + "}", true
		}
	}
	parts := []rune(norm.NFD.String(char))
	if len(parts) < 2 || len(parts) > maxStacked+1 {
		return "", false
	}
	tex, ok := encodeBase(parts[0], parts[1])
	if !ok {
		return "", false
	}
	for _, mark := range parts[1:] {
		command, ok := commandOfMark[mark]
		if !ok || command == "t" { // the tie accent spans two letters
			return "", false
		}
		if scan.IsLetter(command[0]) || len(tex) > 1 {
			tex = "{" + tex + "}"
		}
		tex = `\` + command + tex
	}
	return "{" + tex + "}", true
}

// encodeBase spells the letter under an accent. An i or j loses its dot to an accent above.
func encodeBase(base, firstMark rune) (string, bool) {
	const classAbove = 230 // Unicode's combining class of marks above the letter
	if (base == 'i' || base == 'j') && norm.NFD.PropertiesString(string(firstMark)).CCC() == classAbove {
		return `\` + string(base), true
	}
	if base < utf8.RuneSelf {
		return string(base), scan.IsLetter(byte(base))
	}
	command, ok := commandOfChar[base]
	return `\` + command, ok && unicode.IsLetter(base)
}

// readCommand returns the name of the command at the start of s and its size
// with the backslash, or 0.
func readCommand(s string) (string, int) {
	if len(s) < 2 || s[0] != '\\' {
		return "", 0
	}
	end := max(scan.Letters(s, 1), 2) // a word, or one other character
	return s[1:end], end
}

// marksLen returns the size of the combining accents at the start of s.
func marksLen(s string) int { return len(s) - len(strings.TrimLeftFunc(s, isMark)) }
