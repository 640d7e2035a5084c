package bibtext

import (
	"strings"
	"unicode"

	"bibls/syntax"
)

// A Model is what one engine makes of text. It is safe for concurrent use.
type Model struct{}

// Plain is the model of BibTeX, which the functions of this package follow.
var Plain = new(Model)

// SplitNames is [SplitNames] under the model.
func (m *Model) SplitNames(list string) []syntax.Span { return SplitNames(list) }

// ParseName is [ParseName] under the model.
func (m *Model) ParseName(text string) *Name { return ParseName(text) }

// FormatName is [FormatName] under the model.
func (m *Model) FormatName(name, format string) string { return FormatName(name, format) }

// IsLowerCase is [IsLowerCase] under the model.
func (m *Model) IsLowerCase(word string) bool { return IsLowerCase(word) }

// ChangeCase is [ChangeCase] under the model.
func (m *Model) ChangeCase(s string, to Case) string { return ChangeCase(s, to) }

// Purify is [Purify] under the model.
func (m *Model) Purify(s string) string { return Purify(s) }

// HasKanji is is.kanji.str$.
func (m *Model) HasKanji(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool {
		return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul)
	})
}
