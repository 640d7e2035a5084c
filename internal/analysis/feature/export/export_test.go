package export

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/testenv"
	"bibls/syntax/bib"
)

func link(text string, dialect bib.Dialect) *database.Database {
	return database.Link([]*source.File{source.New("a.bib", source.Bib, text)}, dialect, nil, nil)
}

const redefinitions = `@string{of = " of "} @string{j = "Journal" # of # "Tides"} @preamble{"\def\j{" # j # "}"}
@article{one, author = "A. One", title = "T", journal = j, year = 1, month = jan # of # "late"}
@string{of = { for }} @string{j = "Review" # of # feb} @string{jan = "Janvier"}
@article{two, author = "B. Two", title = "T" # later, journal = j, year = 2, month = jan}
@string{later = "late"}
@inbook{three, crossref = "Four", chapter = 3}
@book{four, author = "D. Four", title = later, publisher = j, year = 4}
`

func TestBibTeXSeesNoDifference(t *testing.T) {
	style := testenv.TeXFile(t, "alpha.bst")
	random := rand.New(rand.NewPCG(1, 2))
	for _, text := range []string{redefinitions, testenv.TeXFile(t, "xampl.bib"), testenv.TeXFile(t, "texbook2.bib")} {
		db := link(text, bib.BibTeX)
		for _, share := range []float64{0.2, 0.6, 0} {
			var keys []string
			for entry, item := range db.Entries() {
				if item.Body.Start > 0 && random.Float64() < share {
					keys = append(keys, entry.Key())
				}
			}
			if keys == nil {
				keys = []string{"*"}
			}
			want := testenv.BibTeX(t, style, text, keys...).BBL
			for _, expand := range []bool{false, true} {
				result, err := entries(db, keys, expand)
				if err != nil {
					t.Fatal(err)
				}
				if diff := cmp.Diff(want, testenv.BibTeX(t, style, result.Text, keys...).BBL); diff != "" || want == "" {
					t.Errorf("keys %q, expand %v:\n%s", keys, expand, diff)
				}
			}
		}
	}
}

func TestBiblatexLinks(t *testing.T) {
	db := link(`@book{a, ids = {old}, xdata = {x, y}, related = {b}, author = {xdata=z-author-1}}
		@xdata{x,} @xdata{y,} @xdata{z,} @set{b, entryset = {c}} @book{c, xref = {a}} @book{unused,}`, bib.Biblatex)
	result, err := entries(db, []string{"old"}, false)
	if err != nil || result.Problems != nil || strings.Count(result.Text, "@") != 6 || strings.Contains(result.Text, "unused") {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestDoublingStringsAreRefused(t *testing.T) {
	for _, seed := range []string{`"x"`, "jan"} {
		text := "@string{s0 = " + seed + "}"
		for i := range 40 {
			text += fmt.Sprintf("@string{s%d = s%d # s%d}", i+1, i, i)
		}
		_, err := entries(link(text+"@misc{k, note = s40}", bib.BibTeX), []string{"k"}, true)
		if err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
			t.Errorf("with %s: got %v", seed, err)
		}
	}
}
