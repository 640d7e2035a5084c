package match

import (
	"cmp"
	"slices"
	"testing"
)

func TestFold(t *testing.T) {
	for tex, want := range map[string]string{
		`G{\"o}del's \emph{Proof}`:     " godels proof",
		`Gödel–Straße, \L{}ukasz \c c`: " godel strasse lukasz c",
		`The {\TeX}book \& \LaTeX{} 2`: " the texbook latex 2",
		`hy\-phen Knuth:1984:TB Жук \`: " hyphen knuth 1984 tb жук",
		"{} \\ \xff":                   "",
	} {
		if got := Fold(tex); got != want {
			t.Errorf("Fold(%q) = %q, want %q", tex, got, want)
		}
	}
}

func TestRanking(t *testing.T) {
	query := NewQuery("Fen99")
	best := []Target{
		NewTarget("fen99", "", ""),
		NewTarget("fen99a", "", ""),
		NewTarget("a", "Ida Fen 1999", ""),
		NewTarget("b", "1999", "Fens"),
		NewTarget("c", "1999", "Offence"),
	}
	previous := exact + 1
	for _, target := range best {
		score, ok := query.Score(target)
		if !ok || score >= previous {
			t.Errorf("%q scores %d, %t after %d", target.words, score, ok, previous)
		}
		previous = score
	}
	if _, ok := query.Score(NewTarget("fen", "2001", "")); ok {
		t.Error("a target matches though it lacks a term")
	}
}

func TestBest(t *testing.T) {
	best := NewBest(3, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
	for _, word := range []string{"cccc", "bb", "ddd", "aa", "e", "ff"} {
		best.Add(word)
	}
	if want := []string{"e", "bb", "aa"}; !slices.Equal(best.Values, want) {
		t.Errorf("got %v, want %v", best.Values, want)
	}
}
