package stylediff

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/model/embedded"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

// tweaked returns the built-in style with one piece of text replaced.
func tweaked(t *testing.T, old, new string) *workspace.Style {
	t.Helper()
	if !strings.Contains(embedded.Style, old) {
		t.Fatalf("the style has no %q", old)
	}
	return workspace.StyleOf(source.New("untitled:mine.bst", source.Bst, strings.Replace(embedded.Style, old, new, 1)))
}

func compare(t *testing.T, style *workspace.Style, database string, options Options) *Result {
	t.Helper()
	j, err := job.Resolve(workspace.New(workspace.Options{}).Snapshot(), job.Target{Database: database})
	if err != nil {
		t.Fatal(err)
	}
	j.Style = style
	result, err := Compare(t.Context(), workspace.EmbeddedStyle(), j, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func summaries(result *Result) (all []string) {
	for _, group := range result.Groups {
		all = append(all, group.Summary)
	}
	return all
}

func TestKindsOfChange(t *testing.T) {
	const database = `@article{a, author = {Zo{\"e} Moss and Teo Brook}, title = {Slack Water}, journal = {Tides},
		volume = 7, pages = {1--9}, year = 1998, doi = {10.1/x}}
		@article{b, author = {Rui Fenn}, title = {Ebb Tide}, journal = {Tides}, year = 2001}
		@book{c, author = {Ada Orn}, title = {Knots}, publisher = {Rope}, year = 1990}`
	for _, c := range []struct {
		old, new string
		want     []string
	}{
		{"% bibls.bst", "% only a comment", nil},
		{`{ "{ff }{vv~}{ll}{, jj}" }`, `{ "{vv~}{ll}{, f.}" }`, []string{"author changes"}},
		{"title statement\n  journal", "title \"u\" change.case$ statement journal", []string{"title changes case"}},
		{"italic volume", "italic volume italic", []string{"volume becomes italic"}},
		{"doi.address link block", "", []string{"doi is dropped"}},
		{`{ " and " }`, `{ " \& " }`, []string{`"and" becomes "&"`}},
		{`"pp.~"`, `"pp. "`, []string{"only the TeX changes"}},
		{`"\bibitem{" cite$`, `"\bibitem[" year * "]{" * cite$`, []string{"the label changes"}},
		{"\nSORT\n", "\n", []string{"the place in the list changes"}},
		{`"\end{thebibliography}"`, `"\end{thebibliography}\clearpage"`, []string{"the TeX around the entries changes"}},
		{"{ whole.book full.stop", "{ #1 whole.book full.stop", []string{"BibTeX reports a new error"}},
		{"FUNCTION {book}", "FUNCTION {book} {} FUNCTION {unused}", []string{"the entry is dropped"}},
	} {
		if diff := cmp.Diff(c.want, summaries(compare(t, tweaked(t, c.old, c.new), database, Options{Given: true}))); diff != "" {
			t.Errorf("%s for %s:\n%s", c.new, c.old, diff)
		}
	}
}

// Each of these changes shows only on an unusual entry. The database of the example must show it again.
func TestMadeUpEntries(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"people num.names$ 'headcount :=", "people num.names$ duplicate$ #37 > { pop$ #1 } 'skip$ if$ 'headcount :=", "author changes"},
		{`{"September"}`, `{"Sept."}`, "month changes"},
		{`"{ll}{  ff}{  vv}"`, `"{vv }{ll}{  ff}"`, "the place in the list changes"},
		{"school issued.by", `school "Tide School" = { "" } { school } if$ issued.by`, "school is dropped"},
		{"{ note statement", `{ { note text "Never" = } {} while$ note statement`, "BibTeX reports a new error"},
	} {
		style := tweaked(t, c.old, c.new)
		result := compare(t, style, "", Options{MadeUp: true})
		i := slices.Index(summaries(result), c.want)
		if i < 0 {
			t.Errorf("%s: got %q, want %q", c.new, summaries(result), c.want)
			continue
		}
		if result.Groups[i].Entries[0].Error != "" {
			continue // on given entries, an endless loop is the error of the whole comparison
		}
		database := result.Groups[i].Entries[0].Database
		if again := summaries(compare(t, style, database, Options{Given: true})); !slices.Contains(again, c.want) {
			t.Errorf("%s: got %q on\n%s", c.new, again, database)
		}
	}
}

func TestChangeBehindAnOption(t *testing.T) {
	const test = "numnames max.num.names.before.forced.et.al "
	text := testenv.TeXFile(t, "IEEEtran.bst")
	old := workspace.StyleOf(source.New("untitled:old.bst", source.Bst, text))
	j := &job.Job{Style: workspace.StyleOf(source.New("untitled:new.bst", source.Bst, strings.Replace(text, test+">", test+"=", 1)))}
	result, err := Compare(t.Context(), old, j, Options{MadeUp: true})
	if err != nil {
		t.Fatal(err)
	}
	if len(result.Groups) == 0 || !strings.Contains(result.Groups[0].Entries[0].Database, "ctluse_forced_etal") {
		t.Errorf("got %+v", result.Groups)
	}
}
