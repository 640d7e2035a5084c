package bibtext

import (
	"strings"

	"bibls/internal/syntax/scan"
)

// Length is text.length$: a special character counts as one, a brace as none.
func (byteRules) Length(s string) int { return length(s, nil) }

func length(s string, measure measurer) int {
	_, _, count := advance(s, len(s), measure)
	return count
}

// PrefixEnd returns where text.prefix$ cuts s, after n characters as Length
// counts them, and how many open groups it must close.
func (byteRules) PrefixEnd(s string, n int) (end, open int) {
	end, open, _ = advance(s, n, nil)
	return end, open
}

// A measurer returns the size of the character at the start of s, and how much it
// adds to a length. The nil one counts bytes.
type measurer func(s string) (size, count int)

// advance passes over characters until they count for n.
func advance(s string, n int, measure measurer) (end, depth, count int) {
	for end < len(s) && count < n {
		switch {
		case nesting[s[end]] == 0 && measure == nil:
			end, count = end+1, count+1
		case nesting[s[end]] == 0:
			size, added := measure(s[end:])
			end, count = end+size, count+added
		case depth == 0 && isSpecial(s, end):
			end, depth = skipGroups(s, end+1, 1)
			count++
		default:
			end, depth = end+1, max(0, depth+nesting[s[end]])
		}
	}
	return end, depth, count
}

// Width is width$: the width of s in the font cmr10, in hundredths of a point.
// It also returns the number of complaints about braces.
func (r byteRules) Width(s string) (width, imbalance int) {
	depth := 0
	for i := 0; i < len(s); {
		if depth == 0 && isSpecial(s, i) {
			var special int
			special, i, depth = r.specialWidth(s, i)
			width += special
			continue
		}
		depth += nesting[s[i]]
		if depth < 0 {
			imbalance, depth = imbalance+1, 0
		}
		width += glyphWidths[s[i]]
		i++
	}
	return width, imbalance + min(depth, 1)
}

// specialWidth measures the special character at offset i and returns its end,
// and how many groups are open there.
func (r byteRules) specialWidth(s string, i int) (width, end, depth int) {
	i++
	for depth = 1; i < len(s) && depth > 0; {
		end = r.skipLetters(s, i+1)
		switch name := s[i+1 : end]; {
		case name == "":
			end = min(end+1, len(s)) // a command of one symbol, even a brace
		case ligatureWidths[name] > 0:
			width += ligatureWidths[name]
		case isLetterCommand(name):
			width += glyphWidths[name[0]]
		}
		i = scan.Spaces(s, end)
		end, depth = skipArgument(s, i, depth)
		for ; i < end; i++ {
			if nesting[s[i]] == 0 {
				width += glyphWidths[s[i]]
			}
		}
	}
	return width, i, depth
}

var ligatureWidths = map[string]int{"ss": 500, "ae": 722, "oe": 778, "AE": 903, "OE": 1014}

// glyphWidths is what width$ reports for each byte.
var glyphWidths = [256]int{
	' ': 278, 278, 500, 833, 500, 833, 778, 278, 389, 389, 500, 778, 278, 333, 278, 500,
	'0': 500, 500, 500, 500, 500, 500, 500, 500, 500, 500, 278, 278, 278, 778, 472, 472,
	'@': 778, 750, 708, 722, 764, 681, 653, 785, 750, 361, 514, 778, 625, 917, 750, 778,
	'P': 681, 778, 736, 556, 722, 750, 750, 1028, 750, 750, 611, 278, 500, 278, 500, 278,
	'`': 278, 500, 556, 444, 556, 444, 306, 500, 556, 278, 306, 528, 278, 833, 556, 500,
	'p': 556, 528, 392, 394, 389, 556, 528, 722, 528, 528, 444, 500, 1000, 500, 500,
}

// NeedsPeriod reports whether add.period$ adds one to s: whether s has text
// that, closing braces aside, does not end a sentence.
func (byteRules) NeedsPeriod(s string) bool {
	text := strings.TrimRight(s, "}")
	if text == "" {
		return s != ""
	}
	last := text[len(text)-1]
	return last != '.' && last != '?' && last != '!'
}
