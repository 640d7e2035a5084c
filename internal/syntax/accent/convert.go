package accent

import (
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/scan"
)

// ToUnicode replaces the accent and symbol commands in a field's text by their
// characters. Other commands, math, addresses, dashes and quotes stay, and so
// do braces that may be a command's argument.
func ToUnicode(tex string) string {
	var out strings.Builder
	afterCommand := false // a group here may be an argument
	for tex != "" {
		char, size := decodeBraced(tex)
		switch {
		case size == 0:
			size = unitLen(tex)
			out.WriteString(tex[:size])
			afterCommand = tex[0] == '\\' || afterCommand && scan.IsSpace(tex[0]) || strings.IndexByte("}]", tex[0]) >= 0
		case afterCommand && (tex[0] == '{' || endsInControlWord(out.String())):
			out.WriteString("{" + char + "}")
		default:
			out.WriteString(char)
			afterCommand = false
		}
		tex = tex[size:]
	}
	return out.String()
}

// ToTeX replaces the characters in a field's text that [Encode] can spell.
// Math and addresses stay as they are.
func ToTeX(text string) string {
	var out strings.Builder
	for text != "" {
		size := unitLen(text)
		size += marksLen(text[size:])
		unit := text[:size]
		text = text[size:]
		if len(unit) > 1 && utf8.ValidString(unit) {
			if tex, ok := Encode(unit); ok {
				unit = tex
			}
		}
		out.WriteString(unit)
	}
	return out.String()
}

// decodeBraced is Decode that also takes one pair of braces around the command.
func decodeBraced(s string) (string, int) {
	if s[0] != '{' {
		return Decode(s)
	}
	char, size := Decode(s[1:])
	if size == 0 || !strings.HasPrefix(s[1+size:], "}") {
		return "", 0
	}
	return char, size + len("{}")
}

// unitLen returns the size of what must be copied in one piece: a formula, a
// command, an address with its command, or else one character.
func unitLen(s string) int {
	if s[0] == '$' {
		for i := 1; i < len(s); i++ {
			switch s[i] {
			case '\\':
				i++
			case '$':
				return i + 1
			}
		}
	}
	command, size := readCommand(s)
	switch command {
	case "":
		_, size = utf8.DecodeRuneInString(s)
	case "url", "href", "path", "doi", "nolinkurl":
		if strings.HasPrefix(s[size:], "{") {
			size += strings.IndexByte(s[size:], '}') + 1
		}
	}
	return size
}

func endsInControlWord(s string) bool {
	i := len(s)
	for i > 0 && scan.IsLetter(s[i-1]) {
		i--
	}
	return 0 < i && i < len(s) && s[i-1] == '\\'
}
