package workspace_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

type files = map[string]string

const (
	class = `\documentclass{article}`
	entry = "@misc{a, title = {T}}\n"
)

// describe prints each project of a file as "document: databases | style | dialect | keys".
func describe(t testing.TB, snapshot *workspace.Snapshot, dir, name string) string {
	file, err := snapshot.File(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	short := func(file *source.File) string { return filepath.ToSlash(strings.TrimPrefix(file.Path, dir)[1:]) }
	var lines []string
	for _, p := range snapshot.Projects(file) {
		var document, style string
		var databases, keys []string
		if p.Document != nil {
			document = short(p.Document)
		}
		for _, database := range p.Databases {
			databases = append(databases, short(database))
		}
		for _, missing := range p.Missing {
			databases = append(databases, fmt.Sprintf("missing %s (may exist: %t)", missing.Name, missing.MayExist))
		}
		if p.Style != nil {
			style = p.Style.Name + " by " + p.Style.Source
		} else if p.MissingStyle != nil {
			style = "missing " + p.MissingStyle.Name
		}
		for _, citation := range p.Citations {
			keys = append(keys, citation.Key)
		}
		columns := []string{strings.Join(databases, ","), style, p.Dialect.String(), strings.Join(keys, ",")}
		lines = append(lines, document+": "+strings.Join(columns, " | "))
	}
	return strings.Join(lines, "\n")
}

func scanned(t testing.TB, dir string) *workspace.Workspace {
	w := workspace.New(workspace.Options{})
	w.AddRoot(dir)
	if !w.Scan(t.Context(), dir, nil) {
		t.Fatal("the scan met a limit")
	}
	return w
}

func TestProjects(t *testing.T) {
	for _, test := range []struct {
		name       string
		files      files
		file, want string
	}{
		{"a document in parts, with a cycle", files{
			"p.tex":      class + `\cite{a}\input{ch/one}\cite{c}\bibliographystyle{own}`,
			"ch/one.tex": `\cite{b}\input{p}\bibliography{bib/z,bib/é r}`,
			"bib/z.bib":  "", "bib/é r.bib": "", "own.bst": "",
		}, "bib/é r.bib", "p.tex: bib/z.bib,bib/é r.bib | own by p.tex | bibtex | a,b,c"},
		{"a style knows its documents", files{"p.tex": class + `\bibliographystyle{own}\bibliography{r}`, "r.bib": "", "own.bst": ""},
			"own.bst", "p.tex: r.bib | own by p.tex | bibtex | "},
		{"one database serves two documents", files{
			"a/p.tex": class + `\bibliography{../r}`, "b/c/q.tex": class + `\usepackage{biblatex}\addbibresource{../../r.bib}`,
			"d/p.tex": class + `\bibliography{r}`, "d/r.bib": "", "r.bib": "",
		}, "r.bib", "a/p.tex: r.bib |  | bibtex | \nb/c/q.tex: r.bib |  | biblatex | "},
		{"the class sets the style", files{
			"p.tex":       class + `\cite{a}\bibliography{\jobname}`,
			"build/p.aux": "\\citation{old}\n\\bibstyle{own}\n\\bibdata{p}\n", "p.bib": "", "own.bst": "",
		}, "p.bib", "p.tex: p.bib | own by p.aux | bibtex | a"},
		{"an .aux file alone",
			files{"j.aux": "\\@input{k.aux}\n\\bibstyle{gone}\n\\bibdata{r,lost}\n", "k.aux": "\\citation{a}\n", "r.bib": ""},
			"r.bib", "j.aux: r.bib,missing lost (may exist: false) | missing gone | bibtex | a"},
		{"names that only LaTeX can resolve",
			files{"p.tex": class + "\\begin{filecontents}{made.bib}\n\\end{filecontents}\n\\bibliography{made,\\dir/x}"},
			"p.tex", `p.tex: p.tex#made.bib,missing \dir/x (may exist: true) |  | bibtex | `},
		{"multibib", files{
			"p.tex":    class + `\input{head}\cite{a}\citeweb{b}\bibliography{r}\bibliographystyleweb{own}\bibliographyweb{w}`,
			"head.tex": `\newcites{web}{Web}`, "r.bib": "", "w.bib": "", "own.bst": "",
		}, "p.tex", "p.tex: r.bib |  | bibtex | a\np.tex: w.bib | own by p.tex | bibtex | b"},
		{"chapterbib", files{
			"p.tex":   class + `\usepackage{chapterbib}\include{one}\include{two}`,
			"one.tex": `\cite{a}\bibliography{r}`, "two.tex": `\cite{b}\bibliography{w}`, "r.bib": "", "w.bib": "",
		}, "two.tex", "p.tex: w.bib |  | bibtex | b\np.tex: r.bib |  | bibtex | a"},
		{"bibunits", files{
			"p.tex": class + `\defaultbibliography{r}\defaultbibliographystyle{own}\begin{bibunit}\cite{a}\putbib\end{bibunit}` +
				`\begin{bibunit}[alt]\cite{b}\putbib[w]\end{bibunit}`,
			"r.bib": "", "w.bib": "", "own.bst": "", "alt.bst": "",
		}, "p.tex", "p.tex: r.bib | own by p.tex | bibtex | a\np.tex: w.bib | alt by p.tex | bibtex | b"},
		{"settings override the document", files{
			"bibls.toml": "style = 'styles/own'\ndatabases = ['s', 'a/r.bib']", "styles/own.bst": "", "s.bib": "",
			"a/p.tex": class + `\bibliographystyle{other}\bibliography{x}`, "a/r.bib": "",
		}, "a/r.bib", "a/p.tex: s.bib,a/r.bib | own by bibls.toml | bibtex | "},
		{"a standalone file takes its strings from beside it, but not from its own backup", files{
			"r.bib": "@misc{a, title = bog # jan}", "old.bib": "@string{bog=1}@misc{a}",
			"the-strings.bib": `@string{BOG = "A long name"}`, "other.bib": `@string{fen = "F"}`,
		}, "r.bib", ": the-strings.bib,r.bib |  | bibtex | "},
		{"a file of strings knows who takes them", files{"r.bib": "@misc{a, title = bog}", "s.bib": `@string{bog = "B"}`, "t.bib": entry},
			"s.bib", ": s.bib,r.bib |  | bibtex | "},
		{"biblatex by its look", files{"r.bib": entry + "@article{b, date = 2031}"}, "r.bib", ": r.bib |  | biblatex | "},
		{"one stray entry is not enough", files{"r.bib": strings.Repeat(entry, 9) + "@online{b, date = 2031}"},
			"r.bib", ": r.bib |  | bibtex | "},
		{"a style implies BibTeX", files{"r.bib": "@online{b, date = 2031}", "bibls.toml": "style = 'bibls'"},
			"r.bib", ": r.bib | bibls by bibls.toml | bibtex | "},
	} {
		dir := testenv.WriteFiles(t, test.files)
		if got := describe(t, scanned(t, dir).Snapshot(), dir, test.file); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want)
		}
	}
}

func TestASnapshotKeepsWhatItSaw(t *testing.T) {
	dir := testenv.WriteFiles(t, files{"p.tex": class + `\bibliography{bib/r}`, "bib/r.bib": "", "s.bib": ""})
	w := workspace.New(workspace.Options{}) // no scan: the document is nearby
	before := w.Snapshot()
	w.Put(source.New(filepath.Join(dir, "p.tex"), source.TeX, class+`\bibliography{s,bib/r}`))
	if got := describe(t, w.Snapshot(), dir, "bib/r.bib"); got != "p.tex: s.bib,bib/r.bib |  | bibtex | " {
		t.Errorf("with the buffer: %s", got)
	}
	if got := describe(t, before, dir, "bib/r.bib"); got != "p.tex: bib/r.bib |  | bibtex | " {
		t.Errorf("before: %s", got)
	}
}

func TestInputsAreFoundAlongTEXINPUTS(t *testing.T) {
	dir := testenv.WriteFiles(t, files{"p.tex": class + `\input{common}`, "lib/common.tex": `\cite{a}\bibliography{r}`, "r.bib": ""})
	t.Setenv("TEXINPUTS", filepath.Join(dir, "lib"))
	if got := describe(t, scanned(t, dir).Snapshot(), dir, "r.bib"); got != "p.tex: r.bib |  | bibtex | a" {
		t.Errorf("got %s", got)
	}
}

func TestLinks(t *testing.T) {
	dir := testenv.WriteFiles(t, files{"a/p.tex": class + `\input{loop}\bibliography{r}`, "r.bib": ""})
	for link, target := range map[string]string{"a/r.bib": "../r.bib", "a/up": "..", "a/loop.tex": "loop.tex"} {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip("no symbolic links here:", err)
		}
	}
	w := scanned(t, dir)
	w.Put(source.New(filepath.Join(dir, "r.bib"), source.Bib, entry))
	if got := describe(t, w.Snapshot(), dir, "r.bib"); got != "a/p.tex: r.bib |  | bibtex | " {
		t.Errorf("got %s", got)
	}
}

// BenchmarkKeystrokeAmongManyDocuments types in one document of a folder that holds 2,000.
func BenchmarkKeystrokeAmongManyDocuments(b *testing.B) {
	all := files{}
	for n := range 2000 {
		all[fmt.Sprintf("%d/p.tex", n)] = class + `\cite{a}\bibliography{r}`
		all[fmt.Sprintf("%d/p.aux", n)] = "\\bibdata{r}\n"
		all[fmt.Sprintf("%d/r.bib", n)] = entry
	}
	dir := testenv.WriteFiles(b, all)
	w := scanned(b, dir)
	w.Put(source.New(filepath.Join(dir, "7", "p.tex"), source.TeX, ""))
	describe(b, w.Snapshot(), dir, "7/r.bib")
	for b.Loop() {
		w.Put(source.New(filepath.Join(dir, "7", "p.tex"), source.TeX, all["7/p.tex"]))
		if got := describe(b, w.Snapshot(), dir, "7/r.bib"); !strings.HasPrefix(got, "7/p.tex") {
			b.Fatal(got)
		}
	}
}
