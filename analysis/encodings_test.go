package analysis_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bibls/analysis"
	"bibls/internal/syntax/charset"
	"bibls/internal/testenv"
)

func encode(t *testing.T, name, text string) string {
	t.Helper()
	form, _ := charset.Parse(name)
	data, err := charset.Encoding{Form: form}.Encode(text)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// alarms returns the errors and warnings in a file.
func alarms(t *testing.T, path string, options analysis.CheckOptions) []analysis.Finding {
	t.Helper()
	options.Only = &analysis.Selection{MinSeverity: "warning"}
	report, err := analysis.Check(t.Context(), []string{path}, options)
	if err != nil {
		t.Fatal(err)
	}
	return report.Findings
}

func documentWith(preamble string) string {
	return preamble + "\n" + `\begin{document}\nocite{*}\bibliographystyle{bibls}\bibliography{refs}\end{document}`
}

// Each title is too short for its bytes to tell the encoding.
func TestTheProjectNamesTheEncoding(t *testing.T) {
	for _, c := range []struct{ encoding, title, preamble, file, text string }{
		{"sjis", "日本", `\documentclass{jarticle}`, "latexmkrc", `$bibtex = 'pbibtex -kanji=sjis %O %B';`},
		{"euc", "日本", `\documentclass{jarticle}`, ".latexmkrc", `$latex = "platex -kanji=euc %O %S";`},
		{"cp1251", "Мох", `\documentclass{article}\usepackage[cp1251]{inputenc}`, "empty", ""},
		{"koi8-r", "Мох", "% !TeX encoding = KOI8-R", "empty", ""},
		{"gbk", "中文", "", "bibls.toml", `encoding = "GBK"`},
	} {
		entry := func(pages string) string {
			const rest = "author = {Velra, Odo}, publisher = {Bog}, year = 2021"
			return encode(t, c.encoding, "@inbook{a, title = {"+c.title+"}, pages = {"+pages+"}, "+rest+"}\n")
		}
		dir := testenv.WriteFiles(t, map[string]string{"main.tex": documentWith(c.preamble), "refs.bib": entry("1-2"), c.file: c.text})
		list, err := analysis.Preview(t.Context(), []string{filepath.Join(dir, "main.tex")}, analysis.PreviewOptions{})
		if err != nil || !strings.Contains(list.Content, c.title) {
			t.Errorf("%s: the preview is %q, %v", c.encoding, list.Content, err)
		}
		path := filepath.Join(dir, "refs.bib")
		if _, err := analysis.Check(t.Context(), []string{path}, analysis.CheckOptions{Fix: true}); err != nil {
			t.Fatal(err)
		}
		if got := testenv.Read(t, path); got != entry("1--2") {
			t.Errorf("%s: after a fix the file is %q", c.encoding, got)
		}
	}
}

func TestOneMessageNamesTheCause(t *testing.T) {
	for _, c := range []struct{ encoding, title, want string }{
		{"big5", "臺灣苔蘚植物的分布與研究", "its encoding cannot be told"},
		{"sjis", "日本のコケの研究", "BibTeX takes the second byte of `本` for a brace"},
	} {
		database := encode(t, c.encoding, "@misc{a, author = {Velra, Odo}, title = {"+c.title+"}, year = 2021}\n")
		dir := testenv.WriteFiles(t, map[string]string{"main.tex": documentWith(""), "refs.bib": database})
		found := alarms(t, filepath.Join(dir, "refs.bib"), analysis.CheckOptions{})
		if len(found) != 1 || !strings.Contains(found[0].Message, c.want) {
			t.Errorf("%s: got %v", c.encoding, found)
		}
	}
}

func TestPreviewOfACodePageIsThatOfTheRealProgram(t *testing.T) {
	const database = `
@book{a, author = {Яров, Иван Петрович and Карл фон Мох}, title = {Мхи}, publisher = {Мир}, year = 2001}
@misc{b, author = {Ёлкин, Юрий}, title = {О Строении Листа: Часть Вторая}}
@misc{c, author = {Velra, Odo}, title = {Moss И Торф}}
@misc{d, author = {Абрамов, Яков}, title = {Болота}}
`
	for _, call := range [][]string{{"bibtex"}, {"bibtex8", "-c", "cp1251.csf"}} {
		for _, style := range []string{"abbrv.bst", "alpha.bst"} {
			files := map[string]string{
				"job.aux":  "\\citation{*}\n\\bibstyle{style}\n\\bibdata{refs}\n",
				"refs.bib": encode(t, "cp1251", database), "style.bst": testenv.TeXFile(t, style),
				"cp1251.csf": testenv.Read(t, testenv.EnginePath(t, "bibtex8", "cp1251.csf")),
			}
			want, _, _ := charset.Windows1251.Decode(testenv.EngineJob(t, files, call[0], call[1:]...).BBL)
			options := analysis.PreviewOptions{Engine: strings.Join(call, " "), Format: "bbl"}
			list, err := analysis.Preview(t.Context(), []string{filepath.Join(testenv.WriteFiles(t, files), "job.aux")}, options)
			if err != nil || !slices.Equal(strings.Fields(list.Content), strings.Fields(want)) {
				t.Errorf("%s with %s: %v\ngot %s\nwant %s", call, style, err, list.Content, want)
			}
		}
	}
}

func TestAStandardJapaneseStyleIsFoundAndRead(t *testing.T) {
	style := testenv.EnginePath(t, "upbibtex", "jplain.bst")
	dir := testenv.WriteFiles(t, map[string]string{"refs.bib": "@book{a, editor = {山田 太郎}, title = {苔}, publisher = {泥炭社}, year = 2021}\n"})
	list, err := analysis.Preview(t.Context(), []string{filepath.Join(dir, "refs.bib")}, analysis.PreviewOptions{Style: "jplain"})
	if err != nil || !strings.Contains(list.Content, "山田太郎（編）") {
		t.Errorf("the preview is %q, %v", list.Content, err)
	}
	for _, finding := range alarms(t, style, analysis.CheckOptions{}) {
		if finding.Severity == "error" {
			t.Error(finding)
		}
	}
}
