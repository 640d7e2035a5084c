package vm_test

import (
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/testenv"
	"bibls/internal/vm"
	"bibls/internal/vm/engine"
)

var (
	seed   = flag.Uint64("seed", 1, "draws other generated inputs")
	rounds = flag.Int("rounds", 1, "multiplies the number of generated inputs")
)

// A job maps file names to texts. It starts at job.aux.
type job map[string]string

func newJob(style, database string, keys ...string) job {
	return testenv.JobFiles(style, database, keys...)
}

func (j job) load(tb testing.TB, e engine.Engine) *vm.Aux {
	read := func(suffix string) func(string) (string, error) {
		return func(name string) (string, error) {
			if text, ok := j[strings.TrimSuffix(name, suffix)+suffix]; ok {
				return text, nil
			}
			return "", fs.ErrNotExist
		}
	}
	aux, err := vm.LoadAuxFor(e, vm.Files{Aux: read(".aux"), Style: read(".bst"), Database: read(".bib")}, "job.aux")
	if err != nil {
		tb.Fatal(err)
	}
	return aux
}

func (j job) ours(tb testing.TB, options vm.Options) (testenv.Run, *vm.Result) {
	return j.oursFor(tb, engine.Engine{}, options)
}

func (j job) oursFor(tb testing.TB, e engine.Engine, options vm.Options) (testenv.Run, *vm.Result) {
	aux := j.load(tb, e)
	aux.Job.Options = options
	result, _ := aux.Program.Run(tb.Context(), aux.Job)
	var terminal strings.Builder
	transcript := vm.Transcript{Terminal: &terminal, Terse: true, Engine: e.Kind}
	for _, message := range append(aux.Messages, result.Messages...) {
		transcript.Add(&message)
	}
	status := transcript.Close()
	return testenv.Run{Status: status, Terminal: terminal.String(), BBL: result.BBL}, result
}

// compare checks the executor and the walker against the real BibTeX, and against each other in
// what BibTeX does not print. It returns false, and checks nothing, only if BibTeX
// itself does not finish the job.
func (j job) compare(t *testing.T) bool {
	t.Helper()
	want := testenv.BibTeXJob(t, j)
	if !want.Finished() {
		t.Logf("BibTeX ends with status %d", want.Status)
		return false
	}
	got, executed := j.ours(t, vm.Options{})
	if got != want {
		t.Fatalf("differs from BibTeX (-want +got):\n%s\nthe job is kept in %s", cmp.Diff(want, got), j.keep(t))
	}
	got, walked := j.ours(t, vm.Options{Provenance: true})
	if got != want {
		t.Fatalf("the walker differs from BibTeX:\n%s\nthe job is kept in %s", cmp.Diff(want, got), j.keep(t))
	}
	checkRuns(t, walked)
	if diff := resultDiff(walked, executed); diff != "" {
		t.Fatalf("the walker and the executor differ:\n%s\nthe job is kept in %s", diff, j.keep(t))
	}
	return true
}

// mustCompare is compare for a job that BibTeX is known to finish.
func (j job) mustCompare(t *testing.T) {
	t.Helper()
	if !j.compare(t) {
		t.Error("BibTeX did not finish the job")
	}
}

// resultDiff describes how two results differ, apart from what depends on the way they ran.
func resultDiff(a, b *vm.Result) string {
	x, y := *a, *b
	x.Steps, x.Runs = y.Steps, y.Runs
	if reflect.DeepEqual(x, y) {
		return ""
	}
	return cmp.Diff(x, y, cmp.Exporter(func(reflect.Type) bool { return true }))
}

// checkRuns checks that the runs cover all output but for white space, in order.
func checkRuns(tb testing.TB, result *vm.Result) {
	tb.Helper()
	at := 0
	for _, run := range append(result.Runs, vm.Run{Span: span(len(result.BBL), len(result.BBL))}) {
		if run.Span.Start < at || strings.Trim(result.BBL[at:run.Span.Start], " \n") != "" {
			tb.Fatalf("the run at %v does not follow the one that ends at %d", run.Span, at)
		}
		at = run.Span.End
	}
}

func (j job) keep(t *testing.T) string {
	dir := t.ArtifactDir()
	for name, text := range j {
		if err := os.WriteFile(filepath.Join(dir, filepath.Base(name)), []byte(text), 0o644); err != nil {
			t.Error(err)
		}
	}
	return dir + " (with -artifacts)"
}

// compareGenerated compares jobs from a generator. BibTeX must finish nine in ten.
func compareGenerated(t *testing.T, count int, generate func(g generator) job) {
	t.Parallel()
	count *= *rounds
	compared := 0
	for i := range count {
		if generate(generator{rand.New(rand.NewPCG(*seed, uint64(i)))}).compare(t) {
			compared++
		}
	}
	testenv.ComparedAtLeast(t, compared, count*9/10)
}

func TestEveryInstalledStyle(t *testing.T) {
	t.Parallel()
	database := testenv.TeXFile(t, "xampl.bib") + generator{rand.New(rand.NewPCG(*seed, 0))}.articles(12)
	selected, compared := 0, 0 // The flag -run may select only some styles.
	for _, path := range testenv.Installed(t, "bst") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			selected++
			if !newJob(testenv.Read(t, path), database).compare(t) {
				t.Skip("BibTeX itself does not finish")
			}
			compared++
		})
	}
	testenv.ComparedAtLeast(t, compared, max(1, selected*9/10))
}

func TestEveryInstalledDatabase(t *testing.T) {
	t.Parallel()
	style := testenv.TeXFile(t, "alpha.bst")
	for _, path := range testenv.Installed(t, "bib") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			newJob(style, testenv.Read(t, path)).mustCompare(t)
		})
	}
}

func TestGeneratedNames(t *testing.T) {
	compareGenerated(t, 20, func(g generator) job {
		return calls(400, func() string {
			list := g.names()
			return fmt.Sprintf(`"%s" num.names$ top$ "%[1]s" #%d "%s" format.name$ top$`, list, g.IntN(4), g.nameFormat())
		})
	})
}

func TestGeneratedStrings(t *testing.T) {
	compareGenerated(t, 20, func(g generator) job {
		return calls(1000, func() string {
			return `"` + g.text(g.IntN(12)) + `" ` + g.pick(
				`"t" change.case$`, `"T" change.case$`, `"l" change.case$`, `"u" change.case$`, `"tt" change.case$`,
				"purify$", "width$", "text.length$", "add.period$", "empty$", "chr.to.int$",
				fmt.Sprintf("#%d text.prefix$", g.IntN(9)-1),
				fmt.Sprintf("#%d #%d substring$", g.IntN(25)-12, g.IntN(12)-1),
			) + " top$"
		})
	})
}

func TestGeneratedLines(t *testing.T) {
	compareGenerated(t, 10, func(g generator) job {
		return calls(1000, func() string {
			if g.IntN(8) == 0 {
				return g.pick("newline$", "newline$", "#10 int.to.chr$ write$", "#13 int.to.chr$ write$")
			}
			return `"` + g.repeat(g.IntN(6), "", func() string {
				return strings.Repeat(g.pick("x", "x", " ", "\t"), 1+g.IntN(1<<g.IntN(8)))
			}) + `" write$`
		})
	})
}

// calls returns a job that executes some lines of code.
func calls(count int, line func() string) job {
	return newJob("ENTRY {title} {} {} READ FUNCTION {f} {\n"+generator{}.repeat(count, "\n", line)+"\n} EXECUTE {f}\n", "")
}

func TestGeneratedPrograms(t *testing.T) {
	compareGenerated(t, 300, func(g generator) job { return newJob(g.program(), programDatabase) })
}

func TestBrokenStyles(t *testing.T) {
	compareGenerated(t, 300, func(g generator) job {
		return newJob(g.damage(g.lineEnds(smallStyle), `{}"#'% 7(`), programDatabase)
	})
}

func TestFunctionsWithoutABody(t *testing.T) {
	newJob("ENTRY {a} {} {} READ\nFUNCTION {broken\nx\n\nFUNCTION {g} { \"g\" top$ }\nFUNCTION {f} { broken }\nEXECUTE {f}", "").mustCompare(t)
	recursive := "ENTRY {a} {} {} INTEGERS {i} READ\nFUNCTION {broken} x\n\n" +
		"FUNCTION {f} { i #1 + 'i := i top$ i #3 < 'broken 'skip$ if$ } EXECUTE {f}"
	newJob(recursive, "").mustCompare(t)
}

func TestBrokenDatabases(t *testing.T) {
	compareGenerated(t, 400, func(g generator) job {
		return newJob(dumpStyle, g.damage(g.lineEnds(g.database()), `{}",=@#%() `), g.citations()...)
	})
}

func TestGeneratedCrossrefs(t *testing.T) {
	compareGenerated(t, 300, func(g generator) job { return newJob(dumpStyle, g.database(), g.citations()...) })
}

func TestBrokenAuxFiles(t *testing.T) {
	compareGenerated(t, 200, func(g generator) job {
		j := newJob(dumpStyle, g.database())
		j["more.bib"] = g.database()
		j["part.aux"] = g.damage("\\relax\n\\citation{k2,K3}\n\\@input{job.aux}\n\\citation{*}\n", `{}, *`)
		j["job.aux"] = g.damage(g.lineEnds("\\citation{k1,k3} \n\\@input{part.aux}\n\\bibstyle{style}\n\\bibdata{data,more.bib}\n"), `{}, *`)
		return j
	})
}
