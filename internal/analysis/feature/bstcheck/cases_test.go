package bstcheck

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the expected findings in testdata")

// expectation matches a line of testdata that states a finding about the line above.
var expectation = regexp.MustCompile(`(?m)^%>.*\n`)

// complaint matches what BibTeX prints when the style, not the database, is at fault.
var complaint = regexp.MustCompile(`literal stack|is (an? \w+ literal|a missing field)|mess with entries|` +
	`of file style\.bst\n :|assign to type|illegal (brace-level-1 letter|case-conversion)`)

func newStyle(text string) *source.File { return source.New("untitled:own.bst", source.Bst, text) }

func checkIn(tb testing.TB, w *workspace.Workspace, file *source.File, depth ide.Depth) []diag.Diagnostic {
	w.Put(file)
	found, _ := Checker.Check(tb.Context(), ide.WholeFile(w.Snapshot(), file), depth)
	return found
}

func checkFresh(tb testing.TB, file *source.File, depth ide.Depth) []diag.Diagnostic {
	return checkIn(tb, workspace.New(workspace.Options{}), file, depth)
}

func isAlarm(d diag.Diagnostic) bool { return d.Severity <= diag.Warning }

// annotate returns a style with each finding, and its witness, under its line.
func annotate(file *source.File, found []diag.Diagnostic) string {
	lines := strings.SplitAfter(file.Text.String(), "\n")
	for _, d := range found {
		line := &lines[strings.Count(file.Text.String()[:d.Span.Start], "\n")]
		*line += fmt.Sprintf("%%> «%s» %s %s: %s\n", file.Text.Slice(d.Span), d.Severity, d.Rule.Code, d.Message)
		if d.Witness != "" {
			*line += "%>   " + strings.Join(strings.Fields(d.Witness), " ") + "\n"
		}
	}
	return strings.Join(lines, "")
}

func archives(tb testing.TB) map[string]*txtar.Archive {
	paths, err := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		tb.Fatalf("no cases: %v", err)
	}
	all := map[string]*txtar.Archive{}
	for _, path := range paths {
		all[path] = txtar.Parse([]byte(testenv.Read(tb, path)))
	}
	return all
}

func input(c txtar.File) string { return expectation.ReplaceAllString(string(c.Data), "") }

func TestCases(t *testing.T) {
	for path, archive := range archives(t) {
		for i, c := range archive.Files {
			file := newStyle(input(c))
			got := annotate(file, checkFresh(t, file, ide.Deep))
			if diff := cmp.Diff(string(c.Data), got); diff != "" && !*update {
				t.Errorf("%s: %s (-want +got):\n%s", path, c.Name, diff)
			}
			archive.Files[i].Data = []byte(got)
		}
		if *update {
			if err := os.WriteFile(path, txtar.Format(archive), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
}

// confirm fails unless each warning has a witness, and BibTeX bears out each witness.
// It returns the number of witnesses.
func confirm(t *testing.T, name, style string, found []diag.Diagnostic) (compared int) {
	t.Helper()
	for _, d := range found {
		if d.Witness == "" {
			if d.Severity == diag.Warning {
				t.Errorf("%s: no witness for: %s", name, d.Message)
			}
			continue
		}
		compared++
		if !isBorneOut(t, style, d) {
			t.Errorf("%s: BibTeX does not confirm: %s\n%s", name, d.Message, d.Witness)
		}
	}
	return compared
}

// impatient stops the programs that a test runs after a short while.
type impatient struct {
	testing.TB
	ctx context.Context
}

func (i impatient) Context() context.Context { return i.ctx }

func isBorneOut(t *testing.T, style string, d diag.Diagnostic) bool {
	if d.Rule == &endlessLoop.Rule {
		ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
		defer cancel()
		return !testenv.BibTeX(impatient{t, ctx}, style, d.Witness).Finished()
	}
	run := testenv.BibTeX(t, style, d.Witness)
	switch d.Rule {
	case &runError.Rule:
		return strings.Contains(run.Terminal, "while executing")
	case &brokenOutput.Rule:
		return run.Status == 0 && stopsLaTeX(t, run.BBL)
	case &oddOutput.Rule:
		return run.Status == 0
	}
	return complaint.MatchString(run.Terminal)
}

// stopsLaTeX reports whether pdflatex has an error on a .bbl file, ends inside a group, or loses the key.
func stopsLaTeX(t *testing.T, bbl string) bool {
	if !strings.Contains(bbl, `\begin{thebibliography}`) {
		bbl = "\\begin{thebibliography}{9}\n" + bbl + "\\end{thebibliography}\n"
	}
	command := exec.CommandContext(t.Context(), testenv.Tool(t, "pdflatex"), "-draftmode", "-halt-on-error", "job")
	command.Dir = testenv.WriteFiles(t, map[string]string{
		"job.tex": `\documentclass{article}\begin{document}\input{job.bbl}\end{document}`, "job.bbl": bbl,
	})
	said, err := command.Output()
	return err != nil || strings.Contains(string(said), "inside a group") ||
		!strings.Contains(testenv.Read(t, filepath.Join(command.Dir, "job.aux")), `\bibcite{witness}`)
}

func TestBibTeXAgreesWithTheCases(t *testing.T) {
	const probe = "@misc{bare,}\n@misc{half, title = {T}}\n" +
		"@misc{full, author = {A B and C D}, title = {T}, note = {N}, year = 1998}\n"
	compared := 0
	for path, archive := range archives(t) {
		for _, c := range archive.Files {
			style := input(c)
			found := checkFresh(t, newStyle(style), ide.Deep)
			compared += confirm(t, c.Name, style, found)
			if filepath.Base(path) != "sound.txtar" {
				continue
			}
			said := testenv.BibTeX(t, style, probe).Terminal
			if complaint.MatchString(said) || slices.ContainsFunc(found, isAlarm) {
				t.Errorf("%s is not sound: %s", c.Name, said)
			}
		}
	}
	testenv.ComparedAtLeast(t, compared, 25)
}

func TestExamplesDrawTheirRule(t *testing.T) {
	for _, rule := range rules {
		found := checkFresh(t, newStyle(rule.Example), ide.Deep)
		if !slices.ContainsFunc(found, func(d diag.Diagnostic) bool { return d.Rule == &rule.Rule && d.Severity == rule.Severity }) {
			t.Errorf("the example of %s draws:\n%s", rule.Code, annotate(newStyle(rule.Example), found))
		}
	}
}
