package check

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
	"bibls/internal/testenv"
	"bibls/syntax"
)

// crowded returns a database with thousands of findings of each severity but error.
func crowded(random *rand.Rand) string {
	forms := []string{
		"@misc{k%d, title = {Moss}}\n",
		"@misc{k%d, note = {x}, pages = {1-2}}\n",
		"@misc{k%d, note = {a & b}, pages = {1-2}}\n",
		"@misc{k%d, note = bog}\n",
		"@string{s%d = {Fern}}\n",
		"@comment{bibls: ignore bad-pages} @misc{k%d, note = {x}, pages = {3-4}}\n",
	}
	var text strings.Builder
	text.WriteString("@misc{a} @misc{a}\n@string{bog = {Bog & Fen}}\n")
	for n := range 9000 {
		fmt.Fprintf(&text, forms[random.IntN(len(forms))], n)
	}
	return text.String()
}

func TestExcerptsShowWhatTheWholeWould(t *testing.T) {
	same := func(a, b diag.Diagnostic) bool {
		return a.Rule == b.Rule && a.Severity == b.Severity && a.Span == b.Span && a.Message == b.Message
	}
	for _, rules := range []map[string]any{{}, {"unescaped-character": "off", "bad-pages": "error"}} {
		random := rand.New(rand.NewPCG(1, 2))
		w, err := languages.NewWorkspace(map[string]any{"rules": rules})
		if err != nil {
			t.Fatal(err)
		}
		file := source.New("untitled:refs.bib", source.Bib, crowded(random))
		for range 6 {
			line := file.Text.Line(2 + random.IntN(file.Text.LineCount()-3))
			file = file.Edit(syntax.Edit{Span: syntax.Span{Start: line.End, End: line.End}, New: " @misc{new, note = {&}}"})
			w.Put(file)
			shown, _ := Shown(t.Context(), w.Snapshot(), file, ide.Deep, line.Start)
			all, _ := File(t.Context(), w.Snapshot(), file, ide.Deep)
			Sort(all)
			if slices.ContainsFunc(all, func(d diag.Diagnostic) bool { return file.Text.Slice(d.Span) == "3-4" }) {
				t.Fatalf("%v: an ignore comment has not moved with its entry", rules)
			}
			want := limit(slices.Clone(all), line.Start)
			if len(shown) != maxShown || !slices.EqualFunc(shown, want, same) {
				t.Fatalf("%v: the excerpt at %d differs; it has %d findings, the first: %s",
					rules, line.Start, len(shown), shown[0].Message)
			}
			all = slices.DeleteFunc(all, func(d diag.Diagnostic) bool { return !d.Span.Meets(line) })
			if got := At(t.Context(), w.Snapshot(), file, line); !slices.EqualFunc(got, all, same) {
				t.Fatalf("%v: at %v there are %v, want %v", rules, line, got, all)
			}
		}
	}
}

func TestWhatIsNearComesFirstAndIsTrue(t *testing.T) {
	var text strings.Builder
	for _, item := range []string{
		"@misc{first, note = bog}", "@string{late = {Fen}} @misc{middle, note = fen}", "@misc{broken, note {x}}",
		"@misc{last, note = late # moor}",
	} {
		text.WriteString(item)
		for range 1000 {
			fmt.Fprintf(&text, "\n@misc{k%d, note = {x}}", text.Len())
		}
	}
	file := source.New("untitled:refs.bib", source.Bib, text.String())
	w := languages.DefaultWorkspace()
	w.Put(file)
	places := func(findings []diag.Diagnostic) (texts []string) {
		for _, finding := range findings {
			texts = append(texts, file.Text.Slice(finding.Span))
		}
		return texts
	}
	near, complete := ShownNear(t.Context(), w.Snapshot(), file, strings.Index(text.String(), "middle"))
	if got := places(near); complete || !slices.Equal(got, []string{"fen", "note"}) {
		t.Errorf("near the middle there are findings at %q; complete: %t", got, complete)
	}
	near, _ = ShownNear(t.Context(), w.Snapshot(), file, 0)
	if got := places(near); !slices.Equal(got, []string{"bog", "fen", "note"}) {
		t.Errorf("after a move to the top there are findings at %q", got)
	}
	all, _ := Shown(t.Context(), w.Snapshot(), file, ide.Quick, 0)
	if got := places(all); !slices.Equal(got, []string{"bog", "fen", "note", "moor"}) {
		t.Errorf("the whole has findings at %q", got)
	}
}

func TestUncitedEntriesCrowdOutNoWarning(t *testing.T) {
	var library strings.Builder
	for n := range 3000 {
		fmt.Fprintf(&library, "@misc{k%d, note = {Bog & Fen}}\n", n)
	}
	library.WriteString("@misc{last, note = moor}\n")
	dir := testenv.WriteFiles(t, map[string]string{
		"refs.bib":  library.String(),
		"paper.tex": `\documentclass{article}\begin{document}\cite{k2500}\bibliographystyle{bibls}\bibliography{refs}\end{document}`,
	})
	snapshot := languages.DefaultWorkspace().Snapshot()
	file, err := snapshot.File(filepath.Join(dir, "refs.bib"))
	if err != nil {
		t.Fatal(err)
	}
	shown, _ := Shown(t.Context(), snapshot, file, ide.Deep, 0)
	var warned []string
	for _, finding := range shown {
		if finding.Severity == diag.Warning {
			warned = append(warned, fmt.Sprint(file.Text.LineAt(finding.Span.Start), " ", finding.Rule.Code))
		}
	}
	if want := []string{"2500 unescaped-character", "3000 undefined-string"}; len(shown) != maxShown || !slices.Equal(warned, want) {
		t.Errorf("of %d findings the warnings are %q, want %q", len(shown), warned, want)
	}
}

func TestAnExcerptCountsOnlyUnusedEntries(t *testing.T) {
	var library strings.Builder
	for n := range 3000 {
		fmt.Fprintf(&library, "@misc{k%d, note = {Bog}, key = {k}}\n", n)
	}
	dir := testenv.WriteFiles(t, map[string]string{"refs.bib": library.String(), "bibls.toml": "[rules]\nunused-entry = \"hint\"\n"})
	w := languages.DefaultWorkspace()
	shownWith := func(keys string, depth ide.Depth) (shown []string) {
		paper := `\documentclass{article}\begin{document}\nocite{` + keys + `}\bibliographystyle{bibls}\bibliography{refs}\end{document}`
		w.Put(source.New(filepath.Join(dir, "paper.tex"), source.TeX, paper))
		file, err := w.Snapshot().File(filepath.Join(dir, "refs.bib"))
		if err != nil {
			t.Fatal(err)
		}
		findings, _ := Shown(t.Context(), w.Snapshot(), file, depth, 0)
		for _, finding := range findings {
			shown = append(shown, finding.Message)
		}
		return shown
	}
	shown := shownWith("k1,k2500", ide.Deep)
	want := []string{"2499 more findings are not shown; `bibls check` lists them all", "nothing cites `k0`", "nothing cites `k2`"}
	if len(shown) != maxShown || !slices.Equal(shown[:3], want) {
		t.Errorf("of %d findings the first are %q", len(shown), shown[:min(len(shown), 3)])
	}
	if shown := shownWith("*", ide.Quick); len(shown) > 0 {
		t.Errorf("once all is cited, a quick check still has %d findings, such as %q", len(shown), shown[0])
	}
}
