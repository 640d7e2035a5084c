package bibtext

import (
	"strings"
	"unicode"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// A collator makes sort keys for a language. ICU puts the language's own script
// before the others, and in Danish and Maltese capitals before small letters. Package
// collate does neither, so this type adds both.
type collator struct {
	*scriptOrder
	*collate.Collator
	buffer collate.Buffer
}

// A scriptOrder is the part of a collator that takes long to make, and can be shared.
type scriptOrder struct {
	// ranks gives the primary weights of the leading scripts their places, from 1 on.
	ranks         map[string]byte
	capitalsFirst bool
	firstLetter   string // the primary weight above all spaces, signs and digits
}

func newCollator(tag language.Tag, order *scriptOrder) *collator {
	return &collator{scriptOrder: order, Collator: collate.New(tag)}
}

func newScriptOrder(tag language.Tag) *scriptOrder {
	c := newCollator(tag, &scriptOrder{ranks: map[string]byte{}})
	base, _ := tag.Base()
	c.capitalsFirst = base.String() == "da" || base.String() == "mt"
	c.firstLetter = firstWeight(c.rawKey("a"))
	for i, script := range leadingScripts(tag) {
		for _, letters := range script.R16 {
			for r := rune(letters.Lo); r <= rune(letters.Hi); r += rune(letters.Stride) {
				weight := firstWeight(c.rawKey(string(r)))
				if unicode.IsLetter(r) && weight >= c.firstLetter && c.ranks[weight] == 0 {
					c.ranks[weight] = byte(i + 1)
				}
			}
		}
	}
	return c.scriptOrder
}

// leadingScripts returns the scripts that a language sorts first, if not just Latin.
func leadingScripts(tag language.Tag) []*unicode.RangeTable {
	script, _ := tag.Script()
	return map[string][]*unicode.RangeTable{
		"Arab": {unicode.Arabic}, "Armn": {unicode.Armenian}, "Cyrl": {unicode.Cyrillic}, "Deva": {unicode.Devanagari},
		"Grek": {unicode.Greek}, "Hans": {unicode.Han}, "Hant": {unicode.Han}, "Hebr": {unicode.Hebrew}, "Thai": {unicode.Thai},
		"Jpan": {unicode.Latin, unicode.Hiragana, unicode.Han}, "Kore": {unicode.Hangul},
	}[script.String()]
}

// rawKey returns the key of package collate, which is valid until the next call.
func (c *collator) rawKey(s string) []byte {
	c.buffer.Reset()
	return c.KeyFromString(&c.buffer, s)
}

// firstWeight returns the first primary weight of a key, or nothing if none is left.
// A weight has two bytes, or three if its top bit is set, and two zeros end the list.
func firstWeight(key []byte) string {
	switch {
	case len(key) < 2 || key[0] == 0 && key[1] == 0:
		return ""
	case key[0] >= 0x80:
		return string(key[:3])
	}
	return string(key[:2])
}

func (c *collator) key(s string) string {
	if !c.capitalsFirst {
		return c.rankedKey(s)
	}
	cases := strings.Map(func(r rune) rune {
		if unicode.IsUpper(r) {
			return '0'
		}
		return '1'
	}, s)
	return c.rankedKey(strings.ToLower(s)) + "\x00" + cases
}

// rankedKey puts the rank of its script before each primary weight.
func (c *collator) rankedKey(s string) string {
	const otherScripts = 0xff
	rest := c.rawKey(s)
	var key []byte
	for weight := firstWeight(rest); weight != ""; weight = firstWeight(rest) {
		rank := c.ranks[weight]
		if rank == 0 && weight >= c.firstLetter {
			rank = otherScripts
		}
		key = append(key, rank)
		key = append(key, weight...)
		rest = rest[len(weight):]
	}
	key = append(key, 0) // the rank of the two zeros
	return string(append(key, rest...))
}
