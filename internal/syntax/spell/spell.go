// Package spell finds the name that a misspelt word was meant to be.
package spell

import (
	"iter"

	"bibls/internal/syntax/scan"
)

// longest bounds the work: a longer word gets no suggestion.
const longest = 100

// Nearest returns the first of the candidates that are closest to word, if one is
// close enough to be meant: one edit away, two for a word of seven bytes or
// more, three from twelve on. The case of ASCII letters does not count.
func Nearest(word string, candidates iter.Seq[string]) (nearest string, ok bool) {
	allowed := 1
	switch {
	case len(word) < 2 || len(word) > longest:
		return "", false
	case len(word) >= 12:
		allowed = 3
	case len(word) >= 7:
		allowed = 2
	}
	word = scan.Lower(word)
	for candidate := range candidates {
		if max(len(word)-len(candidate), len(candidate)-len(word)) > allowed {
			continue
		}
		if d := Distance(word, scan.Lower(candidate)); d <= allowed {
			nearest, ok = candidate, true
			allowed = d - 1 // a later candidate must be closer
		}
	}
	return nearest, ok
}

// Distance counts the bytes to insert, delete, replace or swap with a neighbour
// in order to turn a into b.
func Distance(a, b string) int {
	// Only the last three rows of the usual table are needed; a swap looks two rows back.
	width := len(b) + 1
	rows := make([]int, 3*width)
	older, old, row := rows[:width], rows[width:2*width], rows[2*width:]
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := old[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
