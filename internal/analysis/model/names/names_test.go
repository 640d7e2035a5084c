package names

import (
	"fmt"
	"slices"
	"testing"

	"bibls/internal/analysis/model/values"
	"bibls/syntax/bib"
)

func TestGoodNamesHaveNoFlaw(t *testing.T) {
	for _, list := range []string{
		"", " Odo Velra ", "Velra, Odo and Ina Brask and others", "{Bog, Fen and Weir, Ltd.} and Dren, Jr., Pia",
		"García Lorca, Federico José", "de la Vrie, Ana Maria and Odo Velra", `{\'E}mile Zola`, "Zola, Émile",
		`Ana {Dren, Jr.}`, "Ethan Metal", "Van Oort, J. P. and Ina Brask", `Vel{\"\i}ra, Odo`, `J.\,P. Dren`, "李 明",
		`{Bog \& Fen}`, "Henry VIII", "Andy Rand AND Sandy Band",
	} {
		for _, dialect := range []bib.Dialect{bib.BibTeX, bib.Biblatex} {
			if flaws := Check(list, dialect); len(flaws) > 0 {
				t.Errorf("%s, %s: %v", list, dialect, flaws)
			}
		}
	}
	for _, list := range []string{"Émile Zola", `M\"orrin, Tull`, "family=Vrie, given=Ana, prefix=de, useprefix=true", `"family={Bog, Ltd.}"`} {
		if flaws := Check(list, bib.Biblatex); len(flaws) > 0 {
			t.Errorf("%s: %v", list, flaws)
		}
	}
}

func TestFlawsAndRemedies(t *testing.T) {
	const wrong, fatal = values.Warning, values.Error
	for _, test := range []struct {
		list   string
		weight values.Severity
		mended string
	}{
		{"Odo Velra, Ina Brask, Tull Morrin, Pia Dren", fatal, "Odo Velra and Ina Brask and Tull Morrin and Pia Dren"},
		{"Velra, O., Brask, I. P.", fatal, "Velra, O. and Brask, I. P."},
		{"Velra O, Brask IP", wrong, "Velra, O. and Brask, I. P."},
		{"O. Velra, I. Brask", wrong, "O. Velra and I. Brask"},
		{"Odo Velra, Ina Brask, and Pia Dren", wrong, "Odo Velra and Ina Brask and Pia Dren"},
		{"Office of Bogs, Fens, Weirs, Reeds, Moss", fatal, "{Office of Bogs, Fens, Weirs, Reeds, Moss}"},
		{" Brask,", fatal, " Brask"},
		{"Odo Velra and and Ina Brask", wrong, "Odo Velra and Ina Brask"},
		{"Odo Velra and\n  and  Ina Brask", wrong, "Odo Velra and\n  Ina Brask"},
		{"Odo Velra and ", wrong, "Odo Velra "},
		{"and Odo Velra", wrong, "Odo Velra"},
		{"Velra, Odo; Brask, Ina", wrong, "Velra, Odo and Brask, Ina"},
		{`Velra, O., Dren, P., \& Brask, I.`, wrong, "Velra, O. and Dren, P. and Brask, I."},
		{"Odo Velra et al.", wrong, "Odo Velra and others"},
		{"Velra, Odo, et~al", wrong, "Velra, Odo and others"},
		{"Odo Velra and et al.", wrong, "Odo Velra and others"},
		{"Pia Dren, Jr.", wrong, "Dren, Jr., Pia"},
		{"Dren, Pia, III", wrong, "Dren, III, Pia"},
		{"Pia van Dren Jr.", wrong, "van Dren, Jr., Pia"},
		{"Émile Zola", wrong, `{\'E}mile Zola`},
		{"{Ž}ofka Velra", wrong, `{\v{Z}}ofka Velra`},
		{`\v{Z}ofka Velra`, wrong, `{\v{Z}}ofka Velra`},
		{`Ana Mu\~noz`, wrong, `Ana Mu{\~n}oz`},
		{`M\"orrin, Tull`, values.Hint, `M{\"o}rrin, Tull`},
		{"first => Ana, last => Vrie Dren", wrong, "Vrie Dren, Ana"},
		{"Vrie Dren, first => Ana,\n von => de la", wrong, "de la Vrie Dren, Ana"},
		{"Odo Pim Velra, abbr => O. Pim", wrong, "Velra, Odo Pim"},
		{"org => Bog Society, sortingkey => Bog", wrong, "{Bog Society}"},
		{"Odo Velra with Ina Brask with Dren, Pia", wrong, "Odo Velra and Ina Brask and Dren, Pia"},
		{"family=Vrie, given=Ana, prefix=de", wrong, "de Vrie, Ana"},
	} {
		flaws := Check(test.list, bib.BibTeX)
		if len(flaws) != 1 || flaws[0].Severity != test.weight || flaws[0].Fix == nil {
			t.Errorf("%s: got %v, want one flaw of weight %d with a remedy", test.list, flaws, test.weight)
			continue
		}
		edit := flaws[0].Fix.Edit
		mended := test.list[:edit.Span.Start] + edit.New + test.list[edit.Span.End:]
		if left := Check(mended, bib.BibTeX); mended != test.mended || len(left) > 0 {
			t.Errorf("%s: mended to %q with flaws %v, want %q", test.list, mended, left, test.mended)
		}
	}
}

func TestDescribe(t *testing.T) {
	for _, test := range []struct {
		name    string
		dialect bib.Dialect
		want    string
	}{
		{"de la Vrie, Jr., Ana-Lu", bib.BibTeX, "[{First Ana-Lu} {von de la} {Last Vrie} {Jr Jr.} {Abbreviated A.-L. de~la Vrie, Jr.}]"},
		{"Émile Zola", bib.BibTeX, "[{von Émile} {Last Zola} {Abbreviated Émile Zola}]"},
		{"Velra, Žofka", bib.BibTeX, "[{First Žofka} {Last Velra} {Abbreviated \uFFFD.~Velra}]"},
		{`\'Emile Zola`, bib.Biblatex, "[{First Émile} {Last Zola} {Abbreviated É. Zola}]"},
		{"given=Ana, family=Vrie, prefix=de", bib.Biblatex, "[{First Ana} {von de} {Last Vrie} {Abbreviated A. de Vrie}]"},
	} {
		list := "Odo Velra and " + test.name
		name, _ := At(list, len(list), test.dialect)
		if got := fmt.Sprint(name.Rows()); got != test.want || !slices.Contains(Describe(list, test.dialect), name) {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}
