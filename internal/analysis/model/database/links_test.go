package database_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

const linkStrings = `@string{see = {See \cite{s1, s2}}} @string{half = {ha}} @string{parent = {p}} @string{outer = parent}`

func TestMentions(t *testing.T) {
	kinds := []string{"cite", "xdata=", "crossref", "xref", "xdata", "related", "entryset", "ids"}
	for _, c := range []struct {
		dialect      bib.Dialect
		fields, want string
	}{
		{bib.BibTeX, `CrossRef = { p }`, "crossref p"},
		{bib.BibTeX, `crossref = {}, ids = {a}, note = {xdata=x-note}`, ""},
		{bib.BibTeX, `crossref = {a}, crossref = {b}`, "crossref a; crossref b ignored"},
		{bib.Biblatex, `crossref = {a}, crossref = {b}`, "crossref a ignored; crossref b"},
		{bib.BibTeX, `xref = {a}, related = {see \cite{b}}`, "xref a ignored; cite b"},
		{bib.BibTeX, `crossref = outer`, "crossref p indirect in outer"},
		{bib.BibTeX, `crossref = half # {lf}`, "crossref half indirect in half # {lf} joined"},
		{bib.BibTeX, `note = see # { \nocite{*,n}}`, `cite s1 indirect in see # { \nocite{*,n}}; cite s2 indirect in see # { \nocite{*,n}}; cite n`},
		{bib.Biblatex, `ids = {a, b c,}, xdata = {x}, entryset = {e}`, "ids a; ids b c; xdata x; entryset e"},
		{bib.Biblatex, `publisher = {Weir and XDATA=x-publisher-1}, note = {xdata=y-note}`, "xdata= x; xdata= y"},
		{bib.Biblatex, `note = {a and xdata=x-note}, title = {xdata=y}`, ""},
	} {
		d := link(c.dialect, linkStrings, "@misc{k, "+c.fields+"}")
		entry, _ := d.Entry("k")
		var got []string
		for _, m := range d.Mentions(entry) {
			line := kinds[m.Kind] + " " + m.Key
			if m.Ignored {
				line += " ignored"
			}
			if text := entry.Item().Slice(m.Span); m.Indirect || text != m.Key {
				line += " indirect in " + text
			}
			if m.Written.File == nil {
				line += " joined"
			} else if text := m.Written.File.Text.Slice(m.Written.Span); text != m.Key {
				t.Errorf("%s: %s is said to be written as %q", c.fields, m.Key, text)
			}
			got = append(got, line)
		}
		if got := strings.Join(got, "; "); got != c.want {
			t.Errorf("%s: got %q, want %q", c.fields, got, c.want)
		}
	}
}

func TestReplacement(t *testing.T) {
	d := link(bib.Biblatex, `@misc{k, crossref = 12, xref = {a}, note = {xdata=x-note}, related = {a} # {b}}`)
	entry, _ := d.Entry("k")
	var got []string
	for _, m := range d.Mentions(entry) {
		text, _ := m.Replacement("new-key")
		got = append(got, text)
	}
	if diff := cmp.Diff([]string{"{new-key}", "new-key", "", ""}, got); diff != "" {
		t.Error(diff)
	}
}

func TestRecordingReportsNestedLookups(t *testing.T) {
	d := link(bib.Biblatex, linkStrings+`@book{k, crossref = outer} @book{p, xdata = {Lost, x}} @xdata{x, note = half}`)
	entry, _ := d.Entry("k")
	var got []string
	view := d.Recording(func(kind database.Lookup, name string) { got = append(got, fmt.Sprint(kind, ":", name)) })
	if _, complete := view.Fields(entry, nil); complete {
		t.Error("an @xdata entry is missing, but the fields are called complete")
	}
	slices.Sort(got)
	if diff := cmp.Diff([]string{"0:lost", "0:p", "0:x", "1:half", "1:outer", "1:parent"}, slices.Compact(got)); diff != "" {
		t.Error(diff)
	}
}

func TestRecordingALongChainOfStrings(t *testing.T) {
	text := "@string{s0 = {x}}"
	for i := range 100 {
		text += fmt.Sprintf("@string{s%d = s%d}", i+1, i)
	}
	d := link(bib.BibTeX, text+"@misc{k, note = s100}")
	entry, _ := d.Entry("k")
	covered := false
	view := d.Recording(func(kind database.Lookup, name string) {
		covered = covered || kind == database.AnyString || name == "s0"
	})
	if value, _ := view.Field(entry, "note"); value != "x" || !covered {
		t.Errorf("the value is %q, and the start of the chain is recorded: %t", value, covered)
	}
}
