package analysis_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/analysis"
	"bibls/internal/testenv"
)

// The two documents list the same databases, so their checks share one cache under different settings.
func TestReportIsTheSameOnAnyNumberOfProcessors(t *testing.T) {
	files := map[string]string{}
	for dir, encoding := range map[string]string{"a": "OT1", "b": "T1"} {
		files[dir+"/main.tex"] = `\documentclass{article}\usepackage[` + encoding + `]{fontenc}\begin{document}
			\nocite{*}\cite{absent}\bibliographystyle{../own}\bibliography{../a/refs,../b/refs}\end{document}`
		for i := range 300 {
			files[dir+"/refs.bib"] += fmt.Sprintf("@misc{%s%d, title = {\\k{a} & %d}, note = nowhere}\n", dir, i, i)
		}
	}
	for i := range 20 { // enough to be read side by side
		files[fmt.Sprintf("letters/%d.tex", i)] = fmt.Sprintf(`\documentclass{article}\usepackage{own}\begin{document}
			\see{a%d,absent%d}\bibliographystyle{../own}\bibliography{../a/refs}\end{document}`, i, i)
	}
	files["own.bst"] = `ENTRY {title} {} {} FUNCTION {misc} {title write$ newline$} READ ITERATE {call.type$}`
	checked := len(files)
	files["letters/own.sty"] = `\newcommand\see[1]{\cite{#1}}`
	dir := testenv.WriteFiles(t, files)
	checkOn := func(processors int) analysis.Report {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(processors))
		var progress analysis.Progress
		report, err := analysis.Check(t.Context(), []string{dir}, analysis.CheckOptions{Progress: &progress})
		if done, total := progress.Files(); err != nil || done != checked || total != checked {
			t.Fatalf("%d of %d files are done: %v", done, total, err)
		}
		return report
	}
	got, want := checkOn(8), checkOn(1) // in this order, since a document stays with the table of its first reading
	if diff := cmp.Diff(want, got); diff != "" || len(want.Findings) < 600 {
		t.Errorf("%d findings on one processor\n%s", len(want.Findings), diff)
	}
	for i := range 20 {
		key := fmt.Sprintf("`absent%d`", i)
		if !slices.ContainsFunc(got.Findings, func(f analysis.Finding) bool { return strings.Contains(f.Message, key) }) {
			t.Errorf("no finding names %s", key)
		}
	}
}
