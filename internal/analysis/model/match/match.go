// Package match ranks candidates by what a user has typed.
//
// Both sides are folded to bare words, so that case, accents, braces and
// punctuation do not count. A candidate matches if it holds every term of the
// query, in any order. It ranks higher if it starts with the query, or if the
// terms start its words.
package match

import (
	"slices"
	"sort"
	"strings"

	"bibls/internal/syntax/scan"
)

// Limit is the most proposals that one completion offers from a long list.
const Limit = 100

// The scores of one term, by where it stands, and of the whole query. The last
// two are far above any likely sum of the others.
const (
	insideWord = 1
	minorWord  = 4
	majorWord  = 6
	prefix     = 1 << 10
	exact      = 1 << 11
)

// A Query is typed text, prepared for matching.
type Query struct {
	folded string
	terms  []string
}

// NewQuery cuts text into terms: at anything but letters and digits, and between the two.
func NewQuery(text string) Query {
	q := Query{folded: Fold(text)}
	for word := range strings.FieldsSeq(q.folded) {
		start := 0
		for i := 1; i <= len(word); i++ {
			if i == len(word) || scan.IsDigit(word[i]) != scan.IsDigit(word[i-1]) {
				q.terms = append(q.terms, word[start:i])
				start = i
			}
		}
	}
	return q
}

// A Target is a candidate, prepared for matching.
type Target struct {
	// words holds the name, the major text and the minor text, which end at these offsets.
	words             string
	nameEnd, majorEnd int32
}

// NewTarget folds a candidate's name and two more texts to find it by. A match in major counts for more.
func NewTarget(name, major, minor string) Target {
	name, major = Fold(name), Fold(major)
	return Target{name + major + Fold(minor), int32(len(name)), int32(len(name) + len(major))}
}

// IsEmpty reports whether the target has no words.
func (t Target) IsEmpty() bool { return t.words == "" }

// Score reports whether the target matches, and how well. An empty query matches all alike.
func (q Query) Score(t Target) (score int, ok bool) {
	switch name := t.words[:t.nameEnd]; {
	case q.folded == "":
		return 0, true
	case name == q.folded:
		return exact, true
	case strings.HasPrefix(name, q.folded):
		return prefix, true
	}
	for _, term := range q.terms {
		points := t.points(term)
		if points == 0 {
			return 0, false
		}
		score += points
	}
	return score, true
}

// points returns the score of the best place of a term, or 0 if it has none.
func (t Target) points(term string) (points int) {
	for at := 0; ; at++ {
		n := strings.Index(t.words[at:], term)
		if n < 0 {
			return points
		}
		at += n
		switch {
		case t.words[at-1] != ' ':
			points = insideWord
		case at < int(t.majorEnd):
			return majorWord
		default:
			return minorWord
		}
	}
}

// Best keeps the first few of many values in some order, without sorting them all.
type Best[T any] struct {
	// Values are in order. Equal ones stay in the order in which they were added.
	Values  []T
	limit   int
	compare func(a, b T) int
}

// NewBest returns a Best that keeps at most limit values.
func NewBest[T any](limit int, compare func(a, b T) int) *Best[T] {
	return &Best[T]{limit: limit, compare: compare}
}

// Add offers one more value.
func (b *Best[T]) Add(value T) {
	if n := len(b.Values); n >= b.limit {
		if n == 0 || b.compare(value, b.Values[n-1]) >= 0 {
			return
		}
		b.Values = b.Values[:n-1]
	}
	at := sort.Search(len(b.Values), func(i int) bool { return b.compare(value, b.Values[i]) < 0 })
	b.Values = slices.Insert(b.Values, at, value)
}

// Filter returns what an editor is to match typed text against. It starts with
// that text, so that the editor neither drops nor reorders what was ranked here.
func Filter(typed, candidate string) string {
	if typed == "" {
		return candidate
	}
	return typed + " " + candidate
}
