package latex_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
	"bibls/syntax"
)

// describePlaces adds to describe where each thing stands. A place in an old version of a file has the wrong length.
func describePlaces(d *document.Document) string {
	var text strings.Builder
	add := func(at source.Location) {
		if at.File != nil {
			fmt.Fprintln(&text, at.File.Name(), at.File.Text.Len(), at.Span)
		}
	}
	for _, b := range d.Bibliographies {
		add(b.Style.At)
		for _, ref := range b.Databases {
			add(ref.At)
		}
		for _, c := range b.Citations {
			add(c.Location)
			list, _ := d.Keys.ListAt(c.Location.File, c.Location.Span.End)
			fmt.Fprintln(&text, len(list.Keys))
		}
	}
	for _, c := range d.Keys.Mentions() {
		add(c.Location)
	}
	for _, unread := range d.Unread {
		add(unread.At)
	}
	for _, file := range d.Sources {
		add(source.Location{File: file})
	}
	if d.LaTeX != nil {
		add(d.LaTeX.PreambleEnd)
		for _, p := range d.LaTeX.Packages {
			add(p.At)
		}
		fmt.Fprintln(&text, d.LaTeX.Definitions.Fingerprint())
	}
	return describe(d) + fmt.Sprintln(d.OwnKeys) + text.String()
}

var typed = []string{
	"a", "b", "c", " ", ",", "\n", "\n\n", "", "", "", "{", "}", "[", "]", "%", "/", "\\", "{}", `\cite{new}`, `\see`, `\bibitem{own}`,
	`\atrue `, `\fi `, `\iffalse `, `\ifdim `, `\def\dir{x}`, `\def\later{\cite{z}}`, `\later `, `\begin{verbatim}`, `\endinput`,
}

// typeIn makes random edits near one place, and compares each reading with a
// fresh one. It returns the number of edits that needed no whole reading.
func typeIn(t *testing.T, random *rand.Rand, w, fresh *workspace.Workspace, main, edited string, edits int) (partial int) {
	read := func(w *workspace.Workspace) *document.Document {
		file, err := w.Snapshot().File(main)
		if err != nil {
			t.Fatal(err)
		}
		return w.Snapshot().Project(file).Reading
	}
	file := source.New(edited, source.TeX, testenv.Read(t, edited))
	file.Open = true
	w.Put(file)
	defer w.Close(edited)
	defer fresh.Close(edited)
	read(w)
	cursor := random.IntN(file.Text.Len() + 1)
	for range edits {
		edit := syntax.Edit{New: typed[random.IntN(len(typed))]}
		edit.Span = file.Text.Clamp(syntax.Span{Start: cursor, End: cursor + random.IntN(2)})
		cursor = max(0, edit.Span.Start+len(edit.New)+random.IntN(9)-4)
		file = file.Edit(edit)
		w.Put(file)
		fresh.Put(file)
		fresh.DiskChanged()
		got, want := read(w), read(fresh)
		if describePlaces(got) != describePlaces(want) {
			t.Fatalf("after %+v in %s:\n%s\n got %s\nwant %s", edit, edited, file.Text, describePlaces(got), describePlaces(want))
		}
		if got.Rereader == nil {
			partial++
		}
	}
	return partial
}

func TestAnEditedDocumentReadsAsAFreshOne(t *testing.T) {
	random := rand.New(rand.NewPCG(*seed, 1))
	const edits = 6
	partial, total := 0, 0
	w, fresh := newWorkspace(), newWorkspace()
	for range 20 * *rounds {
		all := files{"own.sty": `\AtBeginDocument{\bibliographystyle{s}}`}
		text := generate(random, all, 3) + `\ifdim1pt>0pt ` + generate(random, all, 2) + `\fi \later ` + generate(random, all, 2)
		all["main.tex"] = `\documentclass{own}\usepackage{own}` + generatedPreamble + `\begin{document}a ` + text + `\bibliography{r}\end{document}`
		all["own.cls"], all["etoolbox.sty"], all["ifthen.sty"] = "", "", ""
		for name := range all {
			all[name] = strings.ReplaceAll(all[name], `}\`, "}\n\\")
		}
		names := slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return filepath.Ext(name) != ".tex" })
		nested := files{}
		for name, text := range all {
			nested["a/b/"+name] = text
		}
		dir := filepath.Join(testenv.WriteFiles(t, nested), "a", "b")
		partial += typeIn(t, random, w, fresh, filepath.Join(dir, "main.tex"), filepath.Join(dir, names[random.IntN(len(names))]), edits)
		total += edits
	}
	if partial < total/3 {
		t.Errorf("only %d of %d edits were followed without a whole reading", partial, total)
	}
}

func TestUndoingAnEditNeedsNoWholeReading(t *testing.T) {
	const text = "\\documentclass{article}\n\\begin{document}\nSee \\cite{a}.\n\nMore.\n\\bibliography{r}\n\\end{document}\n"
	file := source.New(filepath.Join(t.TempDir(), "main.tex"), source.TeX, text)
	file.Open = true
	w := newWorkspace()
	w.Put(file)
	want := describePlaces(w.Snapshot().Project(file).Reading)
	at := strings.Index(text, "See")
	for _, edit := range []syntax.Edit{{Span: syntax.Span{Start: at, End: at}, New: "x"}, {Span: syntax.Span{Start: at, End: at + 1}}} {
		file = file.Edit(edit)
		w.Put(file)
		if w.Snapshot().Project(file).Reading.Rereader != nil {
			t.Errorf("%+v took a whole reading", edit)
		}
	}
	if got := describePlaces(w.Snapshot().Project(file).Reading); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}
