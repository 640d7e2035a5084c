package analysis_test

import (
	"fmt"
	"runtime"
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
	files["own.bst"] = `ENTRY {title} {} {} FUNCTION {misc} {title write$ newline$} READ ITERATE {call.type$}`
	dir := testenv.WriteFiles(t, files)
	checkOn := func(processors int) analysis.Report {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(processors))
		var progress analysis.Progress
		report, err := analysis.Check(t.Context(), []string{dir}, analysis.CheckOptions{Progress: &progress})
		if done, total := progress.Files(); err != nil || done != len(files) || total != len(files) {
			t.Fatalf("%d of %d files are done: %v", done, total, err)
		}
		return report
	}
	want := checkOn(1)
	if diff := cmp.Diff(want, checkOn(8)); diff != "" || len(want.Findings) < 600 {
		t.Errorf("%d findings on one processor\n%s", len(want.Findings), diff)
	}
}
