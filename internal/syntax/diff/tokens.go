package diff

import (
	"slices"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// maxDistance bounds the work. Texts that differ in more tokens are replaced in one edit.
const maxDistance = 1000

// Tokens returns the fewest changes of tokens that turn old, which stands at offset,
// into new. A token is a word, a run of white space, or any other single
// character, so the edits split no character and no CR LF.
//
// The library of gopls (as go-udiff) is slower at this, and its edits of long items are larger.
func Tokens(old, new string, offset int) []syntax.Edit {
	prefix := CommonPrefix(old, new)
	for inToken(old, prefix) || inToken(new, prefix) {
		prefix--
	}
	old, new = old[prefix:], new[prefix:]
	suffix := CommonSuffix(old, new)
	for inToken(old, len(old)-suffix) || inToken(new, len(new)-suffix) {
		suffix--
	}
	a, b := tokenize(old[:len(old)-suffix]), tokenize(new[:len(new)-suffix])

	var edits []syntax.Edit
	var i, j int // the tokens of a and b that are done
	offset += prefix
	atEnd := match{a: len(a), b: len(b)}
	for _, m := range append(matches(a, b), atEnd) {
		deleted, inserted := size(a[i:m.a]), size(b[j:m.b])
		if deleted > 0 || inserted > 0 {
			edits = append(edits, syntax.Edit{Span: syntax.Span{Start: offset, End: offset + deleted}, New: new[:inserted]})
		}
		kept := size(a[m.a : m.a+m.length])
		offset += deleted + kept
		new = new[inserted+kept:]
		i, j = m.a+m.length, m.b+m.length
	}
	return edits
}

// inToken reports whether offset is between two bytes of one token.
func inToken(text string, offset int) bool {
	if offset == 0 || offset == len(text) {
		return false
	}
	before, after := text[offset-1], text[offset]
	return scan.IsIdentifier(before) && scan.IsIdentifier(after) || scan.IsSpace(before) && scan.IsSpace(after)
}

func tokenize(text string) []string {
	tokens := make([]string, 0, len(text)/3) // a token has about three bytes
	for text != "" {
		end := scan.Spaces(text, 0)
		if end == 0 {
			for end < len(text) && scan.IsIdentifier(text[end]) {
				end++
			}
		}
		end = max(end, 1)
		tokens = append(tokens, text[:end])
		text = text[end:]
	}
	return tokens
}

func size(tokens []string) (bytes int) {
	for _, token := range tokens {
		bytes += len(token)
	}
	return bytes
}

// A match is a run of tokens that two texts have in common.
type match struct{ a, b, length int }

// matches returns a longest common subsequence, by Myers's greedy algorithm:
// rounds[d][n] is how far into a one gets with d changes, n of them deletions.
func matches(a, b []string) []match {
	var rounds [][]int
	for d := range maxDistance + 1 {
		round := make([]int, d+1)
		rounds = append(rounds, round)
		for n := range round {
			x, _ := lastChange(rounds, d, n)
			y := x - n + (d - n) // less the deletions, plus the insertions
			for x < len(a) && y < len(b) && a[x] == b[y] {
				x, y = x+1, y+1
			}
			round[n] = x
			if x == len(a) && y == len(b) {
				return backtrack(rounds, n)
			}
		}
	}
	return nil
}

// lastChange returns where in a the best path to rounds[d][n] is after its last
// change, and which path of the round before it continues.
func lastChange(rounds [][]int, d, n int) (x, from int) {
	switch {
	case d == 0:
		return 0, 0
	case n == 0 || n < d && rounds[d-1][n-1] < rounds[d-1][n]:
		return rounds[d-1][n], n
	}
	return rounds[d-1][n-1] + 1, n - 1
}

// backtrack returns the matches on path n of the last round.
func backtrack(rounds [][]int, n int) []match {
	var found []match
	for d, round := range slices.Backward(rounds) {
		x, from := lastChange(rounds, d, n)
		if length := round[n] - x; length > 0 {
			found = append(found, match{x, x - n + (d - n), length})
		}
		n = from
	}
	slices.Reverse(found)
	return found
}
