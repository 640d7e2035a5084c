package bibcheck_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/testenv"
	"bibls/syntax/bib"
)

// keysWith returns the sorted keys of the entries that have an error or a warning of one of the codes.
func keysWith(findings []placed, dialect bib.Dialect, codes ...string) []string {
	var keys []string
	for _, p := range findings {
		if p.Severity <= diag.Warning && slices.Contains(codes, p.Rule.Code) {
			tree := p.file.Bib(dialect)
			item := tree.Item(tree.IndexAt(p.Span.Start))
			keys = append(keys, item.Slice(item.Key))
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

func keysIn(log string, pattern *regexp.Regexp) []string {
	var keys []string
	for _, match := range pattern.FindAllStringSubmatch(log, -1) {
		keys = append(keys, match[1])
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// withoutEachField returns, for each type, an entry with just its required
// fields and one for each of them left out. Every key holds "zq".
func withoutEachField(known *schema.Schema) string {
	var text strings.Builder
	for _, t := range known.Types() {
		for left := -1; left < len(t.Required); left++ {
			fmt.Fprintf(&text, "@%s{zq%s%d,", t.Name, t.Name, left+1)
			for i, requirement := range t.Required {
				if i != left {
					fmt.Fprintf(&text, " %s = {%d},", requirement[0], 1000+text.Len()%9000)
				}
			}
			text.WriteString("}\n")
		}
	}
	return text.String()
}

func TestWarningsUnderAStyleAreBibTeXs(t *testing.T) {
	database := withoutEachField(schema.Standard())
	for _, style := range []string{"plain", "unsrt", "alpha", "plainnat", "apalike", "IEEEtran"} {
		said := testenv.BibTeX(t, testenv.TeXFile(t, style+".bst"), database).Terminal
		want := keysIn(said, regexp.MustCompile(`Warning--.*(zq[a-z]+\d)`))
		found := openBuffer(t, map[string]any{"style": style}, database).findings(ide.Deep)
		if diff := cmp.Diff(want, keysWith(found, bib.BibTeX, "missing-field", "style-warning")); diff != "" || len(want) == 0 {
			t.Errorf("%s (-bibtex +bibls):\n%s", style, diff)
		}
	}
}

func TestTheStandardTableIsWhatUnsrtRequires(t *testing.T) {
	testenv.TeXPath(t, "unsrt.bst")
	d := openBuffer(t, map[string]any{"style": "unsrt"}, "")
	learnt := bstprobe.SchemaOf(d.Snapshot().Project(d.file(d.names[0])))
	if len(learnt.Types()) != len(schema.Standard().Types()) {
		t.Errorf("learnt %d types", len(learnt.Types()))
	}
	for _, want := range schema.Standard().Types() {
		got := learnt.Type(want.Name)
		// The style warns about a @misc only if it has no field at all.
		if diff := cmp.Diff(want.Required, got.Required); diff != "" && want.Name != "misc" {
			t.Errorf("@%s (-table +learnt):\n%s", want.Name, diff)
		}
		for _, field := range got.Optional {
			if !slices.Contains(want.Optional, field) && field != "crossref" {
				t.Errorf("@%s: the table lacks %s", want.Name, field)
			}
		}
	}
}

func TestTheSchemaOfAGlossaryIsLearnt(t *testing.T) {
	c := readCase(t, "testdata/style/own-language.txtar")
	d := newFixture(t, c.settings, c.files)
	got := bstprobe.SchemaOf(d.Snapshot().Project(d.file("words.bib"))).Types()
	want := []*schema.Type{{Name: "begriff", Required: []schema.Requirement{{"wort"}, {"sinn", "siehe"}}, Optional: []string{"quelle", "crossref"}}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestATypeThatSetsOptionsIsLearnt(t *testing.T) {
	testenv.TeXPath(t, "IEEEtran.bst")
	d := openBuffer(t, map[string]any{"style": "IEEEtran"}, "")
	got := bstprobe.SchemaOf(d.Snapshot().Project(d.file(d.names[0]))).Type("IEEEtranBSTCTL")
	if got == nil || len(got.Required) > 0 || !slices.Contains(got.Optional, "ctluse_url") || slices.Contains(got.Optional, "title") {
		t.Errorf("got %v", got)
	}
}

func TestShippedDatabasesGetNoWarning(t *testing.T) {
	for _, test := range []struct {
		style string
		files []string
	}{
		{"", []string{"biblatex-examples.bib"}},
		{"", []string{"tugboat.bib"}},
		{"IEEEtran", []string{"IEEEabrv.bib", "IEEEexample.bib"}},
	} {
		files := map[string]string{}
		for _, name := range test.files {
			files[name] = testenv.TeXFile(t, name)
		}
		files[test.files[len(test.files)-1]] += "\n@misc{planted, note = planted}\n"
		planted := 0
		for _, p := range newFixture(t, map[string]any{"style": test.style}, files).findings(ide.Deep) {
			switch {
			case strings.Contains(p.String(), "planted"):
				planted++
			case p.Severity <= diag.Warning && !strings.Contains(p.Message, "BeaST"): // IEEEtran does lower that word
				t.Error(p)
			}
		}
		if planted == 0 {
			t.Errorf("%v: the planted fault was not found", test.files)
		}
	}
}

// faultsForBiber has a fault in each entry whose key starts with "zqbad", and none in the others.
const faultsForBiber = `
@xdata{zqx1, publisher = {Weir}, xdata = {zqx2}}
@xdata{zqx2, date = {2031}}
@mvbook{zqset, author = {Tull Morrin}, title = {Soils}, xdata = {zqx1}}
@book{zqone, title = {Peat}, crossref = {zqset}, ids = {zqalias}}
@inbook{zqpart, title = {Cutting}, crossref = {zqalias}}
@inbook{zqbadtitle, crossref = {zqone}}
@inproceedings{zqbadbooktitle, author = {Ina Brask}, title = {Fern}, crossref = {zqone}}
@misc{zqbadcase, title = {Reed}, date = 2031, crossref = {ZQONE}}
@misc{zqbadxdata, title = {Moss}, date = 2031, xdata = {zqone}}
@misc{zqbadxref, title = {Clay}, date = 2031, xref = {gone}}
@misc{zqbadrelated, title = {Silt}, date = 2031, related = {gone}}
@misc{zqnames, title = {Loam}, date = 2031, author = {family=Vrie, given=Ana and Émile Brask and M\"orrin, Tull}
  % , editor = {Pia Dren}
}
@misc{zqbadcommas, title = {Marl}, date = 2031, author = {A B, C D, E F, G H}}
@misc{zqbadempty, title = {Sand}, date = 2031, author = {A B and and C D}}
@misc{zqbadpart, title = {Grit}, date = 2031, author = {famly=Vrie, given=Ana}}
@misc{zqbadisbn, title = {Chalk}, date = 2031, isbn = {978-0-306-40615-8}}
@article{zqbadissn, author = {Ina Brask}, title = {Flint}, journal = {Bog}, date = 2031, issn = {1234-5678}}
@comment{ @misc{zqhidden} }
`

var dates = strings.Fields(`2031 2031-02 2031-2-3 2031-02-30 2032-02-29 2031/.. ../2031 203X 20XX 2031-21 2031-41 2031-42 2031-13
2031-02-03T10:00:00Z 2031-02-03T10:00 2031? 2031-02~ -0044-03-15 2030--2031 2030/2031 2031/ /2031 2031-XX 2031-02-XX 931
2031/02/03 20310203 Y17000 soon`)

func TestBiblatexWarningsAreBibers(t *testing.T) {
	latex, biber := testenv.Tool(t, "latex"), testenv.Tool(t, "biber")
	// Without entryset a @set makes biber stop altogether.
	database := regexp.MustCompile(`(?m)^@set.*\n`).ReplaceAllString(withoutEachField(schema.Biblatex()), "") + faultsForBiber
	for i, date := range dates {
		database += fmt.Sprintf("@software{zqdate%d, title = {Date %d}, date = {%s}}\n", i, i, date)
	}
	dir := testenv.WriteFiles(t, map[string]string{
		"refs.bib": database,
		"job.tex":  `\documentclass{article}\usepackage{biblatex}\addbibresource{refs.bib}\begin{document}\nocite{*}\end{document}`,
	})
	for _, args := range [][]string{{latex, "-interaction=batchmode", "job"}, {biber, "--validate-datamodel", "job"}} {
		command := exec.CommandContext(t.Context(), args[0], args[1:]...)
		command.Dir = dir
		_ = command.Run() // biber's status is that of the faults
	}
	// A field that a type does not use is legal, and an editor is waived where the schema says so.
	waived := regexp.MustCompile(`(?m)^.*(Invalid field '|Entry 'zq(incollection|suppcollection|inreference|periodical)\d.*'editor'|Entry 'zqinreference\d.*'author').*$`)
	log := waived.ReplaceAllString(testenv.Read(t, filepath.Join(dir, "job.blg")), "")
	want := keysIn(log, regexp.MustCompile(`(?m)(?:WARN|ERROR) - .*?(?i:entry|key) '(zq\w+)'`))
	found := openBuffer(t, map[string]any{"dialect": "biblatex"}, database).findings(ide.Deep)
	got := keysWith(found, bib.Biblatex, "missing-field", "crossref-undefined", "bad-name", "bad-date", "bad-isbn", "bad-issn", "syntax-error")
	if diff := cmp.Diff(want, got); diff != "" || !slices.Contains(got, "zqbadtitle") {
		t.Errorf("(-biber +bibls):\n%s", diff)
	}
}
