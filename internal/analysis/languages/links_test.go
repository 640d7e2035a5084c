package languages_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/feature/export"
	"bibls/internal/analysis/feature/preview"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
	"bibls/syntax"
)

// Entry n has the key key<n>, the alias alias<n>, and a field mark<n> that tells
// who inherits from it. Those from firstXData on are @xdata entries for biblatex.
const (
	entryCount = 9
	firstXData = 6
)

// A link leads from an entry to a later one.
type link struct {
	from, to int
	kind     string // the name of its field, or "cite" or "xdata="
	key      string // as it is spelt
	inString bool
}

// A graph is a random project, and what is known to be true of it.
type graph struct {
	biblatex bool
	links    []link
	cited    map[int]string // with the spelling
	// aliasInString says for each entry whether its ids field uses a @string.
	aliasInString [entryCount]bool
}

func randomGraph(random *rand.Rand, biblatex bool) graph {
	g := graph{biblatex: biblatex, cited: map[int]string{}}
	spell := func(n int) string {
		switch {
		case random.IntN(3) > 0:
			return fmt.Sprint("key", n)
		case biblatex:
			return fmt.Sprint("alias", n)
		}
		return fmt.Sprint("KEY", n)
	}
	kinds := []string{"cite", "crossref"}
	if biblatex {
		kinds = append(kinds, "xref", "related", "entryset", "xdata", "xdata=")
	}
	for from := range firstXData {
		for _, kind := range kinds {
			to := random.IntN(firstXData)
			if strings.HasPrefix(kind, "xdata") {
				to = firstXData + random.IntN(entryCount-firstXData)
			}
			nested := kind == "crossref" && slices.ContainsFunc(g.links, func(l link) bool { return l.kind == kind && l.to == from })
			if to > from && random.IntN(len(kinds)) < 3 && (biblatex || !nested) {
				g.links = append(g.links, link{from, to, kind, spell(to), random.IntN(3) == 0})
			}
		}
		g.aliasInString[from] = random.IntN(2) == 0
	}
	for _, n := range random.Perm(firstXData)[:2] {
		g.cited[n] = spell(n)
	}
	return g
}

// reached returns, in order, the entries that some lead to by the links that follow accepts.
func (g graph) reached(start []int, follow func(link) bool) []int {
	for _, l := range g.links { // one pass will do, since they are in order and lead forward
		if slices.Contains(start, l.from) && follow(l) {
			start = append(start, l.to)
		}
	}
	slices.Sort(start)
	return slices.Compact(start)
}

func (g graph) used() []int {
	return g.reached(slices.Collect(maps.Keys(g.cited)), func(link) bool { return true })
}

// files writes the project. The database starts with an entry that has the DOI of entry twin.
func (g graph) files(twin int) map[string]string {
	var definitions, entries, marks strings.Builder
	value := func(text string, inString bool) string {
		if !inString {
			return "{" + text + "}"
		}
		name := fmt.Sprint("s", definitions.Len())
		fmt.Fprintf(&definitions, "@string{%s = {%s}}\n", name, text)
		return name
	}
	fmt.Fprintf(&entries, "@misc{first, title = {Title %d}, doi = {10.1000/%[1]d}}\n", twin)
	for n := range entryCount {
		if g.biblatex && n >= firstXData {
			fmt.Fprintf(&entries, "@xdata{key%d, mark%[1]d = {M%[1]d}", n)
		} else {
			fmt.Fprintf(&entries, "@misc{key%d, mark%[1]d = {M%[1]d}, title = {Title %[1]d}, doi = {10.1000/%[1]d}", n)
		}
		if g.biblatex {
			entries.WriteString(", ids = " + value(fmt.Sprint("alias", n), g.aliasInString[n]))
		}
		for _, l := range g.links {
			field, text := l.kind, l.key
			switch {
			case l.from != n:
				continue
			case l.kind == "cite":
				field, text = "note", `See \cite{`+l.key+"}"
			case l.kind == "xdata=":
				field, text = fmt.Sprint("taken", n), fmt.Sprintf("xdata=%s-mark%d", l.key, l.to)
			}
			entries.WriteString(", " + field + " = " + value(text, l.inString))
		}
		entries.WriteString("}\n")
		fmt.Fprintf(&marks, " mark%d taken%[1]d", n)
	}
	setup := `\bibliographystyle{marks}\bibliography{refs}`
	if g.biblatex {
		setup = `\usepackage{biblatex}\addbibresource{refs.bib}`
	}
	return map[string]string{
		"refs.bib": definitions.String() + entries.String(),
		"main.tex": `\documentclass{article}` + setup + `\cite{` + strings.Join(slices.Sorted(maps.Values(g.cited)), ",") + "}\n",
		"marks.bst": "ENTRY {" + marks.String() + "} {} {}\n" +
			"FUNCTION {show} { duplicate$ missing$ 'pop$ { write$ newline$ } if$ }\n" +
			"FUNCTION {misc} {" + regexp.MustCompile(`\w+`).ReplaceAllString(marks.String(), "$0 show") + "}\n" +
			"READ\nITERATE {call.type$}\n",
		"bibls.toml": "[rules]\nunused-entry = \"warning\"\n",
	}
}

// A project is a graph on disk, with one entry to ask about.
type project struct {
	*testing.T
	graph
	workspace *workspace.Workspace
	bib, tex  *source.File
	target    int
}

func openProject(t *testing.T, g graph, target int) project {
	dir := testenv.WriteFiles(t, g.files(target))
	w, err := languages.NewWorkspace(nil)
	p := project{T: t, graph: g, workspace: w, target: target}
	p.must(err)
	p.bib, err = w.Snapshot().File(filepath.Join(dir, "refs.bib"))
	p.must(err)
	p.tex, err = w.Snapshot().File(filepath.Join(dir, "main.tex"))
	p.must(err)
	return p
}

func (p project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p project) equal(what string, want, got any) {
	p.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		p.Fatalf("%s, for key%d (-want +got):\n%s\n%s%s", what, p.target, diff, p.tex.Text, p.bib.Text)
	}
}

// numbers returns the digits that follow a pattern in text, sorted and each once.
func numbers(pattern, text string) []int {
	var found []int
	for _, match := range regexp.MustCompile(pattern+`(\d)`).FindAllStringSubmatch(text, -1) {
		found = append(found, int(match[1][0]-'0'))
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// atTarget returns a request with the cursor on the target's own key.
func (p project) atTarget() ide.Request {
	offset := strings.Index(p.bib.Text.String(), fmt.Sprintf("{key%d, mark", p.target)) + 1
	return ide.Request{Snapshot: p.workspace.Snapshot(), File: p.bib, Span: syntax.Span{Start: offset, End: offset}}
}

// changed returns the database and the document after some changes.
func (p project) changed(changes []source.Change) (bib, tex *source.File) {
	files := map[string]*source.File{p.bib.Path: p.bib, p.tex.Path: p.tex}
	for _, change := range changes {
		lastFirst := slices.SortedFunc(slices.Values(change.Edits), func(a, b syntax.Edit) int { return b.Span.Start - a.Span.Start })
		for _, edit := range lastFirst {
			files[change.File.Path] = files[change.File.Path].Edit(edit)
		}
	}
	return files[p.bib.Path], files[p.tex.Path]
}

func (p project) exported() string {
	result, err := export.Files(p.workspace.Snapshot(), []*source.File{p.tex}, export.Options{})
	p.must(err)
	p.equal("problems of the export", []string{}, result.Problems)
	return result.Text
}

func (p project) testCheck() {
	used := numbers("key", p.bib.Text.String())
	for _, file := range []*source.File{p.bib, p.tex} {
		findings, _ := check.File(p.Context(), p.workspace.Snapshot(), file, ide.Deep)
		for _, finding := range findings {
			switch code, text := finding.Rule.Code, file.Text.Slice(finding.Span); code {
			case "unused-entry":
				used = slices.DeleteFunc(used, func(n int) bool { return text == fmt.Sprint("key", n) })
			case "crossref-undefined", "undefined-citation", "unused-string":
				p.equal(code, "", text)
			}
		}
	}
	p.equal("entries that the check calls used", p.used(), used)
}

func (p project) testPreview() {
	target := job.Target{Files: []*source.File{p.tex}, Style: "marks"}
	for n, key := range p.cited {
		target.Keys = []string{key}
		j, err := job.Resolve(p.workspace.Snapshot(), target)
		p.must(err)
		result, err := preview.Run(p.Context(), j, preview.Options{Format: preview.BBL})
		p.must(err)
		want := p.reached([]int{n}, func(l link) bool { return l.kind == "crossref" || strings.HasPrefix(l.kind, "xdata") })
		p.equal("entries that "+key+" inherits from in the preview", want, numbers("M", result.Content))
	}
}

func (p project) testReferences() {
	var want, got []string
	for _, l := range p.links {
		if l.to == p.target {
			want = append(want, "refs.bib")
		}
	}
	if p.cited[p.target] != "" {
		want = append(want, "main.tex")
	}
	occurrences, err := languages.Of(source.Bib).Occurrences(p.Context(), p.atTarget(), false)
	p.must(err)
	for _, occurrence := range slices.Backward(occurrences) {
		if occurrence.Role == ide.Use {
			got = append(got, occurrence.Location.File.Name())
		}
	}
	p.equal("files of the references", want, got)
}

func (p project) testRename() {
	old := regexp.MustCompile(fmt.Sprint("(?i)key", p.target))
	changes, err := languages.Of(source.Bib).Rename(p.Context(), p.atTarget(), "renamed")
	// A string that is no citation may serve as text elsewhere, so rename may refuse to change it.
	mayRefuse := slices.ContainsFunc(p.links, func(l link) bool { return old.MatchString(l.key) && l.inString && l.kind != "cite" })
	if err != nil && mayRefuse {
		return
	}
	p.must(err)
	bib, tex := p.changed(changes)
	p.equal("the renamed files", old.ReplaceAllString(p.tex.Text.String()+p.bib.Text.String(), "renamed"), tex.Text.String()+bib.Text.String())
}

// testMerge changes the workspace. The export then tells whether any link is left dangling.
func (p project) testMerge() {
	findings, _ := check.File(p.Context(), p.workspace.Snapshot(), p.bib, ide.Deep)
	var changes []source.Change
	for _, finding := range findings {
		if finding.Rule.Code != "duplicate-work" {
			continue
		}
		for _, fix := range check.Fixes(p.Context(), p.workspace.Snapshot(), p.bib, finding) {
			if fix.Title == "Merge this entry into first" {
				changes = fix.Changes
			}
		}
	}
	p.equal("whether a merge is offered", true, changes != nil)
	p.bib, p.tex = p.changed(changes)
	p.workspace.Put(p.bib)
	p.workspace.Put(p.tex)
	p.equal("entries that are exported after the merge", p.used(), numbers("= {M", p.exported()))
}

func TestAllFeaturesAgreeOnWhatIsLinked(t *testing.T) {
	for seed := range uint64(120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			p := openProject(t, randomGraph(random, seed%3 > 0), random.IntN(entryCount))
			p.testCheck()
			p.equal("entries that are exported", p.used(), numbers(`@\w+\{key`, p.exported()))
			p.testPreview()
			p.testReferences()
			p.testRename()
			// Neither an @xdata entry nor one with a related field counts as a duplicate.
			hasRelated := slices.ContainsFunc(p.links, func(l link) bool { return l.from == p.target && l.kind == "related" })
			if p.target < firstXData && !hasRelated {
				p.testMerge()
			}
		})
	}
}
