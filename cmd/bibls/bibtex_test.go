package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/testscript"

	"bibls/internal/testenv"
)

// runIn runs a program in a folder and returns what it printed and its exit status.
func runIn(tb testing.TB, dir string, environment []string, argv ...string) (stdout string, status int) {
	tb.Helper()
	command := exec.Command(argv[0], argv[1:]...)
	command.Dir, command.Env = dir, append(os.Environ(), environment...)
	output, err := command.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		tb.Fatal(err)
	}
	return string(output), command.ProcessState.ExitCode()
}

// TestBibtexIsADropIn runs both programs with the same arguments and environment.
func TestBibtexIsADropIn(t *testing.T) {
	bibtex := testenv.Tool(t, "bibtex")
	const tail = "\\bibstyle{plain}\n\\bibdata{xampl}\n"
	files := map[string]string{
		"job.aux":                      "\\citation{inbook-crossref,article-crossref}\n" + tail,
		"out/job.aux":                  "\\citation{own}\n\\@input{part.aux}\n\\bibstyle{alpha.bst}\n\\bibdata{xampl.bib,own}\n",
		"out/part.aux":                 "\\citation{book-full,BOOK-full}\n",
		"long.aux":                     "\\citation{*}\n\\bibstyle{Long}\n\\bibdata{./lib/deep/own}\n",
		"tree.aux":                     "\\citation{*}\n\\bibstyle{plain}\n\\bibdata{shelf}\n",
		"texmf/bibtex/bib/a/shelf.bib": "@misc{shelf, key = {s}}\n",
		"cnf/texmf.cnf":                "% local\nBIBINPUTS.bibtex = lib//;\\\n$TEXMF/bibtex/bib// % ours first\nent_str_size 160\n",
		"exact/texmf.cnf":              "texmf_casefold_search = 0\n",
		"empty.aux":                    "",
		"parent.aux":                   "\\citation{book-crossref,inbook-crossref}\n" + tail, // two children, so the parent is listed by default
		"long.bst": `ENTRY {title} {} {} FUNCTION {misc} { title 'sort.key$ := entry.max$ top$ global.max$ top$ }
			READ ITERATE {misc}`,
		"lib/deep/own.bib": "@misc{own, key = {o}, title = {" + strings.Repeat("tide ", 40) + "}}\n",
	}
	// Many of the runs must fail, but if all did, the two programs could agree on little.
	var succeeded atomic.Int32
	t.Cleanup(func() { testenv.ComparedAtLeast(t, int(succeeded.Load()), 10) })
	for _, line := range []string{
		"job", "job.aux -terse", "--terse -min-crossrefs=1 job", "--min-crossrefs 1 job", "-t -m=0 -- job",
		"", "job job", "-nonsense job", "job -min-crossrefs", "none", "empty", "parent",
		"out/job", "BIBINPUTS=lib//: out/job", "BIBINPUTS=lib/{other,deep} out/job", "TEXBIB=:lib/deep out/job.aux",
		"BSTINPUTS=lib job", "BSTINPUTS=lib BSTINPUTS_bibtex=: job",
		"long", "ent_str_size=150 glob_str_size=5000 long", "ent_str_size=1 glob_str_size=x long",
		"tree", "TEXMFHOME=./texmf tree", "TEXMFAUXTREES=texmf, tree", "TEXMFDOTDIR=lib/deep out/job",
		"TEXMFCNF=cnf: out/job", "TEXMFCNF=cnf: long", "TEXMFCNF=exact: long",
		"out/../job", "openout_any=a out/../job",
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			words := strings.Fields(line)
			settings := max(0, slices.IndexFunc(words, func(w string) bool { return w[0] == '-' || !strings.Contains(w, "=") }))
			outcome := func(program ...string) map[string]any {
				dir := testenv.WriteFiles(t, files)
				stdout, status := runIn(t, dir, words[:settings], slices.Concat(program, words[settings:])...)
				outcome := map[string]any{"stdout": withoutStatistics(stdout), "status": status}
				for _, pattern := range []string{"*.b[bl][lg]", "*/*.b[bl][lg]"} {
					paths, _ := filepath.Glob(filepath.Join(dir, pattern))
					for _, path := range paths {
						outcome[path[len(dir):]] = withoutStatistics(testenv.Read(t, path))
					}
				}
				return outcome
			}
			want := outcome(bibtex)
			if want["status"] == 0 {
				succeeded.Add(1)
			}
			if diff := cmp.Diff(want, outcome("bibls", "bibtex")); diff != "" {
				t.Errorf("-BibTeX +bibls:\n%s", diff)
			}
		})
	}
}

// withoutStatistics drops what must differ: the version, and the use of BibTeX's tables.
func withoutStatistics(text string) string {
	var kept strings.Builder
	inStatistics := false
	for line := range strings.Lines(text) {
		inStatistics = strings.HasPrefix(line, "You've used ") || inStatistics && !strings.HasPrefix(line, "(There ")
		if strings.HasPrefix(line, "This is BibTeX, Version 0.99d (") {
			line = "banner\n"
		}
		if !inStatistics && !strings.HasPrefix(line, "Capacity: ") {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

// buildProgram builds bibls. The test binary cannot stand in for it behind a link:
// under a name that it does not know, it runs the tests again.
func buildProgram(tb testing.TB) string {
	path := filepath.Join(tb.TempDir(), "bibls")
	testenv.BuildBibls(tb, path)
	return path
}

func TestLatexmkUsesALinkNamedBibtex(t *testing.T) {
	testenv.Tool(t, "latexmk")
	testenv.TeXPath(t, "multibib.sty")
	program := buildProgram(t)
	bin := filepath.Dir(program)
	if err := os.Symlink(program, filepath.Join(bin, "bibtex")); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Dir: "testdata/latexmk", Setup: func(env *testscript.Env) error {
		env.Setenv("PATH", bin+string(filepath.ListSeparator)+env.Getenv("PATH"))
		env.Setenv("HOME", env.WorkDir)
		return nil
	}})
}

// BenchmarkSideBySide times whole processes of both programs in turn, on
// tugboat.bib with everything cited. It reports the medians.
func BenchmarkSideBySide(b *testing.B) {
	bibtex, bibls := testenv.Tool(b, "bibtex"), buildProgram(b)
	database := testenv.TeXFile(b, "tugboat.bib")
	for _, style := range []string{"plain", "alpha", "plainnat", "IEEEtran", "ACM-Reference-Format", "apsrev4-2"} {
		b.Run(style, func(b *testing.B) {
			dir := testenv.WriteFiles(b, testenv.JobFiles(testenv.TeXFile(b, style+".bst"), database))
			timed := func(times *[]float64, program ...string) (bbl string) {
				start := time.Now()
				runIn(b, dir, nil, append(program, "-terse", "job")...)
				*times = append(*times, time.Since(start).Seconds()*1000)
				return testenv.Read(b, filepath.Join(dir, "job.bbl"))
			}
			var theirs, ours []float64
			for b.Loop() {
				if timed(&theirs, bibtex) != timed(&ours, bibls, "bibtex") {
					b.Fatal("the outputs differ")
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(theirs), "bibtex-ms")
			b.ReportMetric(median(ours), "bibls-ms")
			b.ReportMetric(median(theirs)/median(ours), "times-faster")
		})
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
