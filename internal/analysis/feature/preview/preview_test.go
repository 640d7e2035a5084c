package preview

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/embedded"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

const tinyStyle = `ENTRY {author title} {} {}
FUNCTION {names} { author #1 "{ll}, {f.}" format.name$ }
FUNCTION {book} { "\bibitem{" cite$ * "}" * write$ newline$
  names ": " * "\emph{" * title "u" change.case$ * "}" * add.period$ write$ newline$ }
READ
ITERATE {call.type$}
`

const refs = `@string{tides = "Tides"}
@book{a, author = {Zo{\"e} Abara}, title = tides}

@book{b, author = {Jan Vries}, crossref = {c}}
@book{c, author = {Cy Cole}, title = {Knots}}
`

const document = `\documentclass{article}\cite{c} and \cite{a}\bibliographystyle{tiny}\bibliography{refs}`

// A fixture is a folder of files with a workspace on it.
type fixture struct {
	testing.TB
	*workspace.Workspace
	dir string
}

func newFixture(tb testing.TB, files map[string]string) fixture {
	return fixture{tb, workspace.New(workspace.Options{}), testenv.WriteFiles(tb, files)}
}

func project(tb testing.TB) fixture {
	return newFixture(tb, map[string]string{"tiny.bst": tinyStyle, "refs.bib": refs, "main.tex": document})
}

func (f fixture) edit(name, text string) {
	f.Put(source.New(filepath.Join(f.dir, name), source.KindOf(name), text))
}

func (f fixture) file(name string) *source.File {
	file, err := f.Snapshot().File(filepath.Join(f.dir, name))
	if err != nil {
		f.Fatal(err)
	}
	return file
}

func (f fixture) resolve(names string, target job.Target) (*job.Job, error) {
	for name := range strings.FieldsSeq(names) {
		target.Files = append(target.Files, f.file(name))
	}
	return job.Resolve(f.Snapshot(), target)
}

func (f fixture) run(names string, target job.Target, options Options) *Result {
	f.Helper()
	j, err := f.resolve(names, target)
	if err != nil {
		f.Fatal(err)
	}
	result, err := Run(f.Context(), j, options)
	if err != nil {
		f.Fatal(err)
	}
	return result
}

func at(location source.Location) string {
	if location.File == nil {
		return "nowhere"
	}
	return location.File.Name() + ":" + location.File.Text.Slice(location.Span)
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestScopes(t *testing.T) {
	const (
		all   = "[1] Abara, Z.: TIDES.\n[2] Vries, J.: KNOTS.\n[3] Cole, C.: KNOTS.\n"
		cited = "[1] Cole, C.: KNOTS.\n[2] Abara, Z.: TIDES.\n"
	)
	f := project(t)
	for _, c := range []struct {
		files  string
		target job.Target
		want   string
	}{
		{"refs.bib", job.Target{}, all},
		{"main.tex", job.Target{}, cited},
		{"tiny.bst", job.Target{}, cited},
		{"refs.bib", job.Target{Scope: job.Cited}, cited},
		{"main.tex", job.Target{Scope: job.All}, all},
		{"main.tex", job.Target{Keys: []string{"b"}}, "[1] Vries, J.: KNOTS.\n"},
		// An entry keeps the number that the document gives it.
		{"refs.bib", job.Target{Scope: job.Cursor}, "[2] Abara, Z.: TIDES.\n"},
		{"refs.bib", job.Target{Scope: job.Cursor, Offset: strings.Index(refs, "Jan")}, "[1] Vries, J.: KNOTS.\n"},
		{"refs.bib", job.Target{Scope: job.Cursor, Offset: len(refs)}, "[1] Cole, C.: KNOTS.\n"},
		{"main.tex", job.Target{Scope: job.Cursor, Offset: len(document)}, "[2] Abara, Z.: TIDES.\n"},
		{"tiny.bst", job.Target{Database: "@book{w, author={W W}, title={x}}"}, "[1] W, W.: X.\n"},
	} {
		result := f.run(c.files, c.target, Options{})
		if result.Content != c.want || len(result.Messages) > 0 || result.Notice != "" {
			t.Errorf("%s %+v:\n%s%s %v", c.files, c.target, result.Content, result.Notice, result.Messages)
		}
	}
}

func TestAllMeansTheEntriesOfTheFile(t *testing.T) {
	f := project(t)
	f.edit("more.bib", "@book{m, author = {M More}, title = tides}")
	f.edit("main.tex", strings.Replace(document, "{refs}", "{refs,more}", 1))
	equal(t, f.run("more.bib", job.Target{}, Options{}).Content, "[1] More, M.: TIDES.\n")
}

func TestChoiceOfStyle(t *testing.T) {
	f := newFixture(t, map[string]string{"lone.bib": refs, "own.bst": tinyStyle})
	describe := func(r *Result) string {
		return fmt.Sprint(r.Style.Name, "; ", r.Style.Source, "; ", r.Total, "; ", r.Notice)
	}
	equal(t, describe(f.run("lone.bib", job.Target{}, Options{})), "bibls; built in; no style is named; 3; ")
	equal(t, describe(f.run("lone.bib", job.Target{Style: "own"}, Options{})), "own; asked for; 3; ")
	equal(t, describe(f.run("own.bst", job.Target{Style: "bibls"}, Options{})),
		"bibls; built in; asked for; 14; No database belongs to this style, so the entries are samples.")
	equal(t, describe(project(t).run("refs.bib", job.Target{}, Options{})), "tiny; named in main.tex; 3; ")
}

func TestRefusals(t *testing.T) {
	f := project(t)
	f.edit("lost.tex", `\documentclass{a}\bibliographystyle{lost}\bibliography{other}`)
	f.edit("bare.tex", `\documentclass{a}`)
	f.edit("notes.txt", "")
	for _, c := range []struct {
		files  string
		target job.Target
		want   string
	}{
		{"refs.bib", job.Target{Style: "nonesuch"}, `cannot find the style "nonesuch"`},
		{"lost.tex", job.Target{}, `cannot find the style "lost"`},
		{"lost.tex", job.Target{Style: "tiny"}, `cannot find the database "other"`},
		{"bare.tex", job.Target{}, "bare.tex names no database"},
		{"main.tex bare.tex", job.Target{}, "give either main.tex or bare.tex"},
		{"notes.txt", job.Target{}, "notes.txt is not a database"},
		{"refs.bib", job.Target{Scope: "some"}, `unknown scope "some"`},
	} {
		if _, err := f.resolve(c.files, c.target); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %+v: got %v, want %s", c.files, c.target, err, c.want)
		}
	}
}

func summaries(messages []Message) []string {
	var all []string
	for _, m := range messages {
		line := fmt.Sprintf("%s at %s", m.Severity, at(m.Location))
		for _, frame := range m.Chain {
			line += " < " + frame.Name
		}
		all = append(all, line)
	}
	return all
}

func TestMessagesLeadToTheirPlace(t *testing.T) {
	f := project(t)
	f.edit("tiny.bst", strings.Replace(tinyStyle, "{ author #1", `{ "look" warning$ #1 "x" + pop$ author #1`, 1))
	f.edit("main.tex", document+`\cite{gone}`)
	f.edit("refs.bib", strings.Replace(refs, "= tides", "= tidez", 1))
	messages := f.run("main.tex", job.Target{}, Options{}).Messages
	equal(t, summaries(messages), []string{
		"error at tiny.bst:+ < names < book < ITERATE",
		"warning at refs.bib:tidez",
		"warning at main.tex:gone",
		"warning at refs.bib:c < names < book < ITERATE",
		"warning at refs.bib:a < names < book < ITERATE",
	})
	if text := messages[0].Text; !strings.HasSuffix(text, "in names for entry c and 1 more") {
		t.Errorf("the fault reads %q", text)
	}
}

func TestPrintedTextIsForTheAuthorOfTheStyle(t *testing.T) {
	banner := tinyStyle + `FUNCTION {hello} { "version 1" top$ "" top$ } EXECUTE {hello}` + "\n"
	f := newFixture(t, map[string]string{"tiny.bst": banner, "refs.bib": refs, "main.tex": document})
	want := []string{"information at tiny.bst:top$ < hello < EXECUTE"}
	equal(t, summaries(f.run("refs.bib", job.Target{}, Options{}).Messages), nil)
	equal(t, summaries(f.run("tiny.bst", job.Target{}, Options{}).Messages), want)
}

func TestBrokenStyleKeepsItsLastOutput(t *testing.T) {
	for name, broken := range map[string]string{
		"unknown name": strings.Replace(tinyStyle, "{ author #1", "{ auth author #1", 1),
		"open brace":   strings.Replace(tinyStyle, "{ author #1", "{ { author #1", 1),
		"endless loop": strings.Replace(tinyStyle, "{ author #1", "{ {#1} {} while$ author #1", 1),
	} {
		t.Run(name, func(t *testing.T) {
			f := project(t)
			f.run("tiny.bst", job.Target{}, Options{})
			f.edit("tiny.bst", broken)
			f.edit("refs.bib", strings.Replace(refs, "Knots", "Ropes", 1))
			result := f.run("tiny.bst", job.Target{}, Options{Provenance: true})
			if !result.Stale || !strings.HasPrefix(result.Content, "[1] Cole, C.: ROPES.") || result.Messages[0].Severity != diag.Error {
				t.Errorf("got %+v", result)
			}
			runs := result.Entries[0].Runs
			equal(t, at(result.Origins[runs[len(runs)-1].Origin].Location), "tiny.bst:add.period$")

			f.edit("tiny.bst", tinyStyle)
			if result := f.run("tiny.bst", job.Target{}, Options{}); result.Stale || len(result.Messages) > 0 {
				t.Errorf("after the repair: %+v", result)
			}
		})
	}
}

func origins(result *Result, entry int) []string {
	var all []string
	for _, run := range result.Entries[entry].Runs {
		origin := result.Origins[run.Origin]
		all = append(all, fmt.Sprintf("%s|%s|%s|%s", run.Text, at(origin.Location), origin.Chain[0].Name, result.Writers[run.Writer][0].Name))
	}
	return all
}

func TestProvenance(t *testing.T) {
	result := project(t).run("refs.bib", job.Target{}, Options{Provenance: true})
	equal(t, origins(result, 1), []string{
		"Vries|refs.bib:{Jan Vries}|names|book",
		`, |tiny.bst:"{ll}, {f.}"|names|book`,
		"J|refs.bib:{Jan Vries}|names|book",
		`.|tiny.bst:"{ll}, {f.}"|names|book`,
		`: |tiny.bst:": "|book|book`,
		"KNOTS|refs.bib:{Knots}|book|book",
		".|tiny.bst:add.period$|book|book",
	})
	equal(t, at(result.Entries[1].Location), "refs.bib:@book{b, author = {Jan Vries}, crossref = {c}}")
	equal(t, result.Origins[result.Entries[1].Runs[5].Origin].Label, "title of c")
}

func TestTextOfAMacroLeadsToItsPreamble(t *testing.T) {
	f := newFixture(t, map[string]string{"r.bib": `@preamble{"\def\one{word}"}
		@preamble{"\def\two{word}"}
		@misc{k, key = {\two\one}}`})
	equal(t, origins(f.run("r.bib", job.Target{}, Options{Provenance: true}), 0)[:2], []string{
		`word|r.bib:"\def\two{word}"|open.list|line`,
		`word|r.bib:"\def\one{word}"|open.list|line`,
	})
}

// Tracing only the entries that are shown gives what tracing all of them does.
func TestLimitChangesNoOrigin(t *testing.T) {
	f := newFixture(t, map[string]string{"x.bib": testenv.TeXFile(t, "xampl.bib") + embedded.Sample})
	for _, style := range []string{"bibls", "plain", "alpha", "IEEEtran", "ACM-Reference-Format"} {
		whole := f.run("x.bib", job.Target{Style: style}, Options{Provenance: true})
		part := f.run("x.bib", job.Target{Style: style}, Options{Provenance: true, Limit: 20})
		if len(part.Entries) != 20 || part.Total != whole.Total || part.Total != 50 {
			t.Fatalf("%s: %d of %d entries", style, len(part.Entries), part.Total)
		}
		for i := range part.Entries {
			equal(t, origins(part, i), origins(whole, i))
		}
	}
}

func TestControlEntryGovernsEveryView(t *testing.T) {
	testenv.TeXPath(t, "IEEEtran.bst")
	const database = `@IEEEtranBSTCTL{options, CTLname_format_string = "{ll}"}
		@misc{a, author = {Ann Abara}, title = {T}}
		@misc{b, author = {Bo Berg}, title = {U}}
		`
	f := newFixture(t, map[string]string{
		"r.bib":    database,
		"main.tex": `\documentclass{a}\nocite{options}\cite{a,b}\bibliographystyle{IEEEtran}\bibliography{r}`,
	})
	equal(t, f.run("r.bib", job.Target{Scope: job.Cursor, Offset: len(database)}, Options{}).Content, "[2] Berg, “U.”\n")
	first := f.run("main.tex", job.Target{}, Options{Limit: 1, Provenance: true})
	equal(t, origins(first, 0), origins(f.run("main.tex", job.Target{}, Options{Provenance: true}), 0))
}

func TestRawEntriesMakeUpTheBBL(t *testing.T) {
	f := newFixture(t, map[string]string{"x.bib": embedded.Sample})
	for limit, entries := range map[int]int{0: 16, 2: 3} {
		result := f.run("x.bib", job.Target{}, Options{Format: BBL, Provenance: true, Limit: limit})
		var text strings.Builder
		for _, entry := range result.Entries {
			for _, run := range entry.Runs {
				text.WriteString(run.Text)
			}
		}
		equal(t, text.String(), result.Content)
		equal(t, []int{len(result.Entries), result.Total}, []int{entries, 14})
	}
}

func TestSameBBLAsBibTeX(t *testing.T) {
	tugboat := testenv.TeXFile(t, "tugboat.bib")
	for _, c := range []struct{ style, database, keys string }{
		{embedded.Style, embedded.Sample + testenv.TeXFile(t, "xampl.bib"), "*"},
		{testenv.TeXFile(t, "alpha.bst"), tugboat, "Knuth:TB2-3-5 Beeton:TB40-1-3 Welland:TB1-1-2"},
	} {
		keys := strings.Fields(c.keys)
		f := newFixture(t, map[string]string{"s.bst": c.style, "d.bib": c.database})
		equal(t, f.run("s.bst d.bib", job.Target{Keys: keys}, Options{Format: BBL}).Content, testenv.BibTeX(t, c.style, c.database, keys...).BBL)
	}
}

func TestEmbeddedStyleTakesAnyEntry(t *testing.T) {
	bare := ""
	for ref := range strings.SplitSeq(embedded.Sample, "\n@") {
		if kind, _, _ := strings.Cut(ref, "{"); kind != "string" && !strings.Contains(kind, " ") {
			bare += "@" + kind + "{" + kind + ",}\n"
		}
	}
	f := newFixture(t, map[string]string{"full.bib": embedded.Sample, "bare.bib": bare})
	equal(t, summaries(f.run("full.bib", job.Target{}, Options{}).Messages), nil)
	result := f.run("bare.bib", job.Target{}, Options{})
	if result.Total != 14 || result.Messages[0].Severity != diag.Warning || result.Messages[0].Text != "empty author in article" {
		t.Errorf("%d entries, first message %+v", result.Total, result.Messages[0])
	}
}

func TestBiblatex(t *testing.T) {
	f := newFixture(t, map[string]string{
		"main.tex": `\documentclass{a}\usepackage{biblatex}\addbibresource{r.bib}\nocite{*}`,
		"r.bib": `@xdata{pub, publisher = {Pub}, location = {Oslo}}
			@collection{whole, editor = {E Ed}, title = {Whole}, date = {2001-03}, xdata = {pub}}
			@inreference{part, author = {A Au}, % a comment
			  title = {Part}, crossref = {whole}}
			@online{site, title = {Site}, date = {2020/2021}, url = {https://a.b}, crossref = {site}}`,
	})
	result := f.run("main.tex", job.Target{}, Options{Provenance: true})
	equal(t, result.Content, `[1] (2020). Site. https://a.b
[2] A Au (March 2001). Part. In E Ed, ed., Whole. Pub, Oslo.
[3] E Ed, ed. (March 2001). Whole. Pub, Oslo.
`)
	equal(t, result.Notice, "With biblatex, biber formats the real list. This preview shows the BibTeX style bibls instead.")
	equal(t, summaries(result.Messages), nil)
	if got := strings.Join(origins(result, 1), "\n"); !strings.Contains(got, "2001|r.bib:{2001-03}") {
		t.Errorf("the year is not traced to the date:\n%s", got)
	}
}

func TestBiblatexKeysThatDifferInCaseKeepTheirLabels(t *testing.T) {
	f := newFixture(t, map[string]string{
		"main.tex": `\documentclass{a}\usepackage{biblatex}\addbibresource{r.bib}\cite{Moss,moss}`,
		"r.bib":    "@misc{Moss, key = {a}, title = {A}}\n@misc{moss, key = {b}, title = {B}}\n",
	})
	first, _, _ := strings.Cut(f.run("main.tex", job.Target{}, Options{}).Content, "\n")
	equal(t, f.run("r.bib", job.Target{Scope: job.Cursor}, Options{}).Content, first+"\n")
}

func TestEntry(t *testing.T) {
	f := project(t)
	// The parent stands first, where BibTeX finds it only if it is cited too.
	f.edit("refs.bib", "@book{p, title = {P*}}\n@book{b, author = {Jan Vries}, crossref = {p}}")
	project := f.Snapshot().Project(f.file("refs.bib"))
	printed, err := job.Entry(t.Context(), f.Snapshot(), project, "b")
	if err != nil {
		t.Fatal(err)
	}
	equal(t, []string{printed.Text(), printed.Caption}, []string{"Vries, J.: P*.", "tiny"})
	if printed, _ := job.Entry(t.Context(), f.Snapshot(), project, "none"); printed != nil {
		t.Errorf("a missing entry is printed as %q", printed.Text())
	}
}

func TestStylesAreListedWhateverTheirCase(t *testing.T) {
	f := newFixture(t, map[string]string{"refs.bib": "", "0a.bst": "", "0B.bst": ""})
	choice, err := job.Styles(t.Context(), f.Snapshot(), f.file("refs.bib"))
	if err != nil {
		t.Fatal(err)
	}
	equal(t, []string{choice.Styles[0].Name, choice.Styles[1].Name, choice.Styles[2].Name}, []string{"bibls", "0a", "0B"})
}

func TestCancellation(t *testing.T) {
	j, _ := project(t).resolve("refs.bib", job.Target{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, j, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkTugboat(b *testing.B) {
	f := newFixture(b, map[string]string{"t.bib": testenv.TeXFile(b, "tugboat.bib"), "bibls.toml": `style = "plain"`})
	for name, run := range map[string]func(){
		"hover": func() {
			_, _ = job.Entry(b.Context(), f.Snapshot(), f.Snapshot().Project(f.file("t.bib")), "Knuth:TB2-3-5")
		},
		"cursor":    func() { f.run("t.bib", job.Target{Scope: job.Cursor, Offset: 2_000_000}, Options{Provenance: true}) },
		"first 200": func() { f.run("t.bib", job.Target{}, Options{Provenance: true, Limit: 200}) },
		"all":       func() { f.run("t.bib", job.Target{}, Options{}) },
	} {
		run()
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				run()
			}
		})
	}
}
