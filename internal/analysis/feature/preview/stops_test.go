package preview

import (
	"testing"

	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/render"
	"bibls/internal/testenv"
)

func TestMarksWhereLaTeXStops(t *testing.T) {
	testenv.TeXPath(t, "article.cls")
	f := newFixture(t, map[string]string{
		"main.tex": `\documentclass{article}\begin{document}\cite{a,b}\bibliographystyle{unsrt}\bibliography{refs}\end{document}`,
		"refs.bib": `@misc{a, author = {Odo Velra}, title = {Uptake of β in \nosuch moss}}` + "\n@misc{b, title = {Fern é}}\n",
	})
	result := f.run("main.tex", job.Target{}, Options{Provenance: true})
	var marked []string
	for _, entry := range result.Entries {
		for _, run := range entry.Runs {
			if run.Marks&render.Fault != 0 {
				marked = append(marked, run.Text)
			}
		}
	}
	equal(t, marked, []string{"β", `\nosuch`})
	if len(result.Messages) != 1 {
		t.Fatalf("got the messages %v", result.Messages)
	}
	equal(t, result.Messages[0].Text, "LaTeX stops at `β`, `\\nosuch` in entry a")
}
