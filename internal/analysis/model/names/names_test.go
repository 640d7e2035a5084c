package names

import (
	"fmt"
	"slices"
	"testing"

	"bibls/internal/analysis/model/values"
	"bibls/syntax/bib"
)

func TestGoodNamesHaveNoProblem(t *testing.T) {
	for _, list := range []string{
		"", " Odo Velra ", "Velra, Odo and Ina Brask and others", "{Bog, Fen and Weir, Ltd.} and Dren, Jr., Pia",
		"García Lorca, Federico José", "de la Vrie, Ana Maria and Odo Velra", `{\'E}mile Zola`, "Zola, Émile",
		`Ana {Dren, Jr.}`, "Ethan Metal", "Van Oort, J. P. and Ina Brask", `Vel{\"\i}ra, Odo`, `J.\,P. Dren`, "李 明",
		`{Bog \& Fen}`, "Henry VIII", "Andy Rand AND Sandy Band",
		"Ming LI and Wei WU", "Malcolm X", "Weinan E and Odo Velra", "Jean ROY", "Henry VI", "J.-P. Dren", "VELRA, ODO", "Ina Bureau",
		"{Bog Society} and {Weir Inc.}", "Consortium", "Fenn Quill, Rui", "Van Oort, Jan Pim", "Fenn Quill, Rui Odo and Brask, Ina",
	} {
		for _, dialect := range []bib.Dialect{bib.BibTeX, bib.Biblatex} {
			if problems := Check(list, Reader{Dialect: dialect}); len(problems) > 0 {
				t.Errorf("%s, %s: %v", list, dialect, problems)
			}
		}
	}
	for _, list := range []string{"Émile Zola", `M\"orrin, Tull`, "family=Vrie, given=Ana, prefix=de, useprefix=true", `"family={Bog, Ltd.}"`} {
		if problems := Check(list, Reader{Dialect: bib.Biblatex}); len(problems) > 0 {
			t.Errorf("%s: %v", list, problems)
		}
	}
}

func TestProblemsAndFixes(t *testing.T) {
	for _, test := range []struct {
		list     string
		severity values.Severity
		fixed    string
	}{
		{"Odo Velra, Ina Brask, Tull Morrin, Pia Dren", values.Error, "Odo Velra and Ina Brask and Tull Morrin and Pia Dren"},
		{"Velra, O., Brask, I. P.", values.Error, "Velra, O. and Brask, I. P."},
		{"Velra O, Brask IP", values.Warning, "Velra, O. and Brask, I. P."},
		{"O. Velra, I. Brask", values.Warning, "O. Velra and I. Brask"},
		{"Odo Velra, Ina Brask, and Pia Dren", values.Warning, "Odo Velra and Ina Brask and Pia Dren"},
		{"Office of Bogs, Fens, Weirs, Reeds, Moss", values.Error, "{Office of Bogs, Fens, Weirs, Reeds, Moss}"},
		{" Brask,", values.Error, " Brask"},
		{"Odo Velra and and Ina Brask", values.Warning, "Odo Velra and Ina Brask"},
		{"Odo Velra and\n  and  Ina Brask", values.Warning, "Odo Velra and\n  Ina Brask"},
		{"Odo Velra and ", values.Warning, "Odo Velra "},
		{"and Odo Velra", values.Warning, "Odo Velra"},
		{"Velra, Odo; Brask, Ina", values.Warning, "Velra, Odo and Brask, Ina"},
		{`Velra, O., Dren, P., \& Brask, I.`, values.Warning, "Velra, O. and Dren, P. and Brask, I."},
		{"Odo Velra et al.", values.Warning, "Odo Velra and others"},
		{"Velra, Odo, et~al", values.Warning, "Velra, Odo and others"},
		{"Odo Velra and et al.", values.Warning, "Odo Velra and others"},
		{"Pia Dren, Jr.", values.Warning, "Dren, Jr., Pia"},
		{"Dren, Pia, III", values.Warning, "Dren, III, Pia"},
		{"Pia van Dren Jr.", values.Warning, "van Dren, Jr., Pia"},
		{"Émile Zola", values.Warning, `{\'E}mile Zola`},
		{"{Ž}ofka Velra", values.Warning, `{\v{Z}}ofka Velra`},
		{`\v{Z}ofka Velra`, values.Warning, `{\v{Z}}ofka Velra`},
		{`Ana Mu\~noz`, values.Warning, `Ana Mu{\~n}oz`},
		{`M\"orrin, Tull`, values.Hint, `M{\"o}rrin, Tull`},
		{"first => Ana, last => Vrie Dren", values.Warning, "Vrie Dren, Ana"},
		{"Vrie Dren, first => Ana,\n von => de la", values.Warning, "de la Vrie Dren, Ana"},
		{"Odo Pim Velra, abbr => O. Pim", values.Warning, "Velra, Odo Pim"},
		{"org => Bog Society, sortingkey => Bog", values.Warning, "{Bog Society}"},
		{"Odo Velra with Ina Brask with Dren, Pia", values.Warning, "Odo Velra and Ina Brask and Dren, Pia"},
		{"National Institute of Peat and Soil Research", values.Information, "{National Institute of Peat and Soil Research}"},
		{"Moss and Fern Agency and Odo Velra", values.Information, "{Moss and Fern Agency} and Odo Velra"},
		{"University of Fen and Odo Velra", values.Information, "{University of Fen} and Odo Velra"},
		{"Bureau of Bogs", values.Information, "{Bureau of Bogs}"},
		{"Weir, Inc.", values.Information, "{Weir, Inc.}"},
		{"Team, Bog Core", values.Information, "{Bog Core Team}"},
		{"Velra, O.P.", values.Hint, "Velra, O. P."},
		{"I.K.L Brask", values.Hint, "I. K. L. Brask"},
		{"Velra, OP", values.Hint, "Velra, O. P."},
		{"van Velra OP", values.Information, "van Velra, O. P."},
		{"Velra O. P.", values.Information, "Velra, O. P."},
		{"Odo Velra, Ina Brask", values.Information, "Odo Velra and Ina Brask"},
		{"Odo Velra and Ina Brask and Odo Velra", values.Information, "Odo Velra and Ina Brask"},
		{`Zo\''{e} Velra`, values.Warning, `Zo{\"e} Velra`},
		{`M{\''o}rrin, Tull`, values.Warning, `M{\"o}rrin, Tull`},
		{"family=Vrie, given=Ana, prefix=de", values.Warning, "de Vrie, Ana"},
	} {
		problems := Check(test.list, Reader{Dialect: bib.BibTeX})
		if len(problems) != 1 || problems[0].Severity != test.severity || problems[0].Fix == nil {
			t.Errorf("%s: got %v, want one problem of severity %d with a fix", test.list, problems, test.severity)
			continue
		}
		edit := problems[0].Fix.Edit
		fixed := test.list[:edit.Span.Start] + edit.New + test.list[edit.Span.End:]
		if left := Check(fixed, Reader{Dialect: bib.BibTeX}); fixed != test.fixed || len(left) > 0 {
			t.Errorf("%s: fixed to %q with problems %v, want %q", test.list, fixed, left, test.fixed)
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
		name, _ := At(list, len(list), Reader{Dialect: test.dialect})
		if got := fmt.Sprint(name.Rows()); got != test.want || !slices.Contains(Describe(list, Reader{Dialect: test.dialect}), name) {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}
