package latex

import (
	"slices"
	"strconv"
	"strings"
)

// characterPrefix starts the names that stand for Unicode characters.
const characterPrefix = "character "

func init() {
	command("DeclareMathSymbol", defines, declaration(mathSymbolKind, 3))
	command("DeclareMathAccent", defines, declaration(mathSymbolKind, 3))
	command("DeclareMathDelimiter", defines, declaration(mathSymbolKind, 5))
	command("DeclareMathRadical", defines, declaration(mathSymbolKind, 4))
	command("DeclareMathOperator DeclareSymbolFontAlphabet", defines, func(r *reader, t token) {
		kind := mathAlphabetKind
		if t.symbol.name == "DeclareMathOperator" {
			kind = mathSymbolKind
		}
		declaration(kind, 1)(r, t)
	})
	command("DeclareMathAlphabet", defines, declaration(mathAlphabetKind, 4))
	command("DeclareTextFontCommand", defines, declaration(opaqueKind, 1))
	command("DeclareOldFontCommand", defines, declaration(opaqueKind, 2))
	command("DeclareTextCommand ProvideTextCommand DeclareTextSymbol DeclareTextAccent", defines, func(r *reader, _ token) {
		s := r.target()
		r.defineText(s, r.text())
	})
	command("DeclareTextCommandDefault ProvideTextCommandDefault DeclareTextSymbolDefault DeclareTextAccentDefault", defines,
		func(r *reader, _ token) { r.defineText(r.target(), "?") })
	command("DeclareFontEncoding", 0, func(r *reader, _ token) {
		encoding := r.text()
		r.skipArguments(2)
		r.setText("T@"+encoding, "")
		r.setText("LastDeclaredEncoding", encoding)
		r.includeOnce(strings.ToLower(encoding) + "enc.dfu")
	})
	command("DeclareUnicodeCharacter", defines, func(r *reader, _ token) {
		code, _ := strconv.ParseInt(r.text(), 16, 32)
		r.defineCharacter(string(rune(code)))
	})
	command("newunicodechar", defines, func(r *reader, _ token) { r.defineCharacter(r.text()) })
}

// declaration returns a command that defines its first argument, and has so many more.
func declaration(kind meaningKind, further int) func(*reader, token) {
	return func(r *reader, _ token) {
		r.accept('*')
		s := r.target()
		r.skipArguments(further)
		r.global = true
		r.define(s, meaning{kind: kind, origin: r.origin}.sealed())
	}
}

// defineText gives a text command one more encoding, and moves past its code.
func (r *reader) defineText(s *symbol, encoding string) {
	r.skip("oom")
	encodings := []string{encoding}
	switch old := r.lookup(s); {
	case old == nil:
	case old.kind != textKind: // what it did so far may well be kept as the default
		encodings = append(encodings, "?")
	case slices.Contains(old.encodings, encoding):
		return
	default:
		encodings = append(encodings, old.encodings...)
	}
	r.global = true
	r.define(s, meaning{kind: textKind, encodings: encodings, origin: r.origin}.sealed())
}

func (r *reader) defineCharacter(char string) {
	r.assign(r.symbol(characterPrefix+char), r.macroMeaning(r.readBody()), true)
}
