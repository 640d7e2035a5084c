package database_test

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/model/database"
	"bibls/internal/testenv"
	"bibls/syntax/bib"
)

const family = `@string{aliases = {p1, p2}}
@xdata{x, publisher = {P1 and P2}, location = {L1}, note = {N1}, ids = {xalias}, title = {T1}}
@xdata{y, address = {L2}, edition = {2}}
@xdata{z, xdata = {y}, publisher = {xdata=x-publisher-1}}
@book{overwritten, title = {Own}, location = {Own}, xdata = {xalias}}
@book{later, xdata = {x, y}}
@book{granular, publisher = {Own and xdata=x-publisher-2}, note = {XDATA=x-title}, title = {see xdata=x-note}}
@book{whole, publisher = {xdata=x-publisher}, location = {xdata=z-location-1}, note = {xdata=parent-note}}
@book{nested, publisher = {xdata=z-publisher-1}}
@book{notdata, title = {Own}, xdata = {parent}}
@mvbook{set, title = {Set}, subtitle = {Sub}, shorttitle = {S}, series = {Series}, label = {Label}}
@book{parent, title = {Parent}, ids = aliases, note = {N2}, xdata = {y}, crossref = {set}}
@inbook{child, title = {Child}, note = {}, crossref = {p2}}
@book{repeated, note = {First}, note = {Last}, crossref = {set}, crossref = {later}}
@periodical{issue, title = {Journal}, date = {2030-04}}
@article{both, journal = {Alias}, journaltitle = {Canonical}, crossref = {issue}}
@article{reversed, journaltitle = {Canonical}, journal = {Alias}}
@article{ownyear, year = {2031}, crossref = {issue}}
@book{old, year = {2001}, month = {7}}
@book{owndate, date = {2032}, crossref = {old}}
@book{fulldate, date = {2032-05}, crossref = {old}}
@book{ownmonth, month = {9}, crossref = {issue}}
@xdata{via, crossref = {set}}
@book{indirect, xdata = {via}}
`

func TestFieldsAreBibers(t *testing.T) {
	latex, biber := testenv.Tool(t, "latex"), testenv.Tool(t, "biber")
	dir := testenv.WriteFiles(t, map[string]string{
		"refs.bib": family,
		"job.tex":  `\documentclass{article}\usepackage{biblatex}\addbibresource{refs.bib}\begin{document}\nocite{*}\end{document}`,
	})
	for _, args := range [][]string{{latex, "-interaction=batchmode", "job"}, {biber, "job"}} {
		command := exec.CommandContext(t.Context(), args[0], args[1:]...)
		command.Dir = dir
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", args[0], err, output)
		}
	}
	compared := regexp.MustCompile(`^(.*title|publisher|location|note|edition|series|label|year|month)$`)
	// Without line ends, a field is \field{name}{value} and a list \list{name}{2}{{one}{two}}.
	bbl := regexp.MustCompile(`%?\n *`).ReplaceAllString(testenv.Read(t, filepath.Join(dir, "job.bbl")), "")
	field := regexp.MustCompile(`\\field\{(\w+)\}\{(.*?)\}|\\list\{(\w+)\}\{\d+\}\{\{(.*?)\}\}`)
	d := link(bib.Biblatex, family)
	entries := strings.Split(bbl, `\entry{`)[1:]
	for _, text := range entries {
		key, _, _ := strings.Cut(text, "}")
		want := map[string]string{}
		for _, match := range field.FindAllStringSubmatch(text, -1) {
			if name := match[1] + match[3]; compared.MatchString(name) {
				want[name] = match[2] + strings.ReplaceAll(match[4], "}{", " and ")
			}
		}
		entry, _ := d.Entry(key)
		fields, _ := d.Fields(entry, nil)
		got := map[string]string{}
		for name, field := range fields {
			if compared.MatchString(name) {
				got[name] = d.Text(field)
			}
		}
		if date, ok := fields["date"]; ok {
			year, month, hasMonth := strings.Cut(d.Text(date), "-0")
			if got["year"] == "" {
				got["year"] = year
			}
			if got["month"] == "" && hasMonth {
				got["month"] = month
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-biber +bibls):\n%s", key, diff)
		}
	}
	testenv.ComparedAtLeast(t, len(entries), 19)
}

func TestBibTeXInheritsOneStep(t *testing.T) {
	d := link(bib.BibTeX, `@misc{a, note = {}, crossref = {B}} @misc{b, note = {B}, title = {B}, crossref = {c}} @misc{c, year = 1}`)
	entry, _ := d.Entry("a")
	fields, complete := d.Fields(entry, nil)
	got := map[string]string{}
	for name, field := range fields {
		got[name] = d.Text(field)
	}
	if diff := cmp.Diff(map[string]string{"note": "", "crossref": "B", "title": "B"}, got); diff != "" || !complete {
		t.Errorf("complete: %t\n%s", complete, diff)
	}
}

func TestCyclesEnd(t *testing.T) {
	d := link(bib.Biblatex, `@xdata{a, xdata = {b, b, a}, crossref = {b}, note = {xdata=b-title}}
		@xdata{b, xdata = {a, a}, title = {xdata=a-note}}`)
	for entry := range d.Entries() {
		if _, complete := d.Fields(entry, nil); complete {
			t.Errorf("%s is called complete", entry.Key())
		}
		last := database.FieldRef{Entry: entry, Field: &entry.Item().Fields[len(entry.Item().Fields)-1]}
		if text := d.Text(last); !strings.HasPrefix(text, "xdata=") {
			t.Errorf("%s has the text %q", entry.Key(), text)
		}
	}
}
