package format

import (
	"slices"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// maxDistance bounds the work on one pair of texts. Past it they count as unlike.
const maxDistance = 1000

// narrow returns the least edits that turn old, which stands at offset, into
// new. They replace whole tokens, so they split no character and no CR LF.
func narrow(old, new string, offset int) []syntax.Edit {
	a, b := tokenize(old), tokenize(new)
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		offset += len(a[0])
		old, new, a, b = old[len(a[0]):], new[len(b[0]):], a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		n := len(a[len(a)-1])
		old, new, a, b = old[:len(old)-n], new[:len(new)-n], a[:len(a)-1], b[:len(b)-1]
	}
	var edits []syntax.Edit
	var i, j, oldPos, newPos int
	for _, m := range append(matches(a, b), match{len(a), len(b), 0}) {
		oldEnd, newEnd := oldPos+size(a[i:m.a]), newPos+size(b[j:m.b])
		if oldEnd > oldPos || newEnd > newPos {
			edits = append(edits, syntax.Edit{Span: syntax.Span{Start: oldPos, End: oldEnd}.Shift(offset), New: new[newPos:newEnd]})
		}
		i, j = m.a+m.length, m.b+m.length
		same := size(a[m.a:i])
		oldPos, newPos = oldEnd+same, newEnd+same
	}
	return edits
}

func size(tokens []string) (bytes int) {
	for _, token := range tokens {
		bytes += len(token)
	}
	return bytes
}

// tokenize cuts a text into words, runs of white space, and single other characters.
func tokenize(text string) []string {
	var tokens []string
	for text != "" {
		end := scan.Spaces(text, 0)
		if end == 0 {
			for end < len(text) && scan.IsIdentifier(text[end]) {
				end++
			}
		}
		end = max(end, 1)
		tokens, text = append(tokens, text[:end]), text[end:]
	}
	return tokens
}

// A match is a run of tokens that two texts have in common.
type match struct{ a, b, length int }

// matches returns a longest common subsequence, by Myers's greedy algorithm:
// rounds[d][n] is how far into a one gets with d changes, n of them deletions.
func matches(a, b []string) []match {
	var rounds [][]int
	for d := 0; d <= maxDistance; d++ {
		round := make([]int, d+1)
		rounds = append(rounds, round)
		for n := range round {
			x, _ := lastChange(rounds, d, n)
			y := x - (2*n - d)
			for x < len(a) && y < len(b) && a[x] == b[y] {
				x, y = x+1, y+1
			}
			if round[n] = x; x == len(a) && y == len(b) {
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

func backtrack(rounds [][]int, n int) []match {
	var found []match
	for d := len(rounds) - 1; d >= 0; d-- {
		x, from := lastChange(rounds, d, n)
		if length := rounds[d][n] - x; length > 0 {
			found = append(found, match{x, x - (2*n - d), length})
		}
		n = from
	}
	slices.Reverse(found)
	return found
}
