package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/source"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A report collects the diagnostics of one page.
type report struct {
	*ledger
	page  *page
	found []diag.Diagnostic
	// related is memory that the diagnostics share.
	related []diag.Related
}

// A survey is what a report needs to know of all pages.
type survey struct {
	// lodged holds the findings that stand in another item than the one judged.
	lodged     map[*bib.Item][]*finding
	hasEntries bool
	findings   int // in the page reported, roughly
}

// report returns the findings in a file, at their present offsets.
func (l *ledger) report(file *source.File) []diag.Diagnostic {
	if l.worksChanged {
		l.findTwins()
	}
	p := l.pages[slices.IndexFunc(l.pages, func(p *page) bool { return p.file == file })]
	all := l.survey(p)
	r := &report{ledger: l, page: p, found: make([]diag.Diagnostic, 0, all.findings)}
	for i, s := range p.slots {
		v := s.verdict
		if v == nil {
			continue
		}
		for _, f := range v.findings {
			if f.in == nil {
				r.add(f, i, v.start)
			}
		}
		if len(all.lodged) > 0 {
			for _, f := range all.lodged[s.item] {
				if !slices.ContainsFunc(v.findings, func(own *finding) bool { return own.in == nil && own.sameAs(f) }) {
					r.add(f, i, v.start)
				}
			}
		}
		if v.twin != nil {
			r.addTwin(v)
		}
		if v.kind == bib.String && all.hasEntries {
			r.addUnusedStrings(i, v)
		} else if v.kind == bib.Comment {
			r.addEntriesInComment(i)
		}
	}
	r.addDroppedEntries()
	return r.found
}

// survey visits every verdict, and sets its start.
func (l *ledger) survey(reported *page) survey {
	all := survey{lodged: map[*bib.Item][]*finding{}}
	for _, p := range l.pages {
		start := 0
		for _, s := range p.slots {
			if v := s.verdict; v != nil {
				v.start = start
				all.note(v, p == reported)
			}
			start += int(s.length)
		}
	}
	return all
}

func (all *survey) note(v *verdict, reported bool) {
	all.hasEntries = all.hasEntries || v.kind == bib.Entry
	if reported {
		if all.findings += len(v.findings); v.twin != nil {
			all.findings++
		}
	}
	for _, f := range v.findings {
		if f.in != nil && !slices.ContainsFunc(all.lodged[f.in], f.sameAs) {
			all.lodged[f.in] = append(all.lodged[f.in], f)
		}
	}
}

func (f *finding) sameAs(other *finding) bool { return f.rule == other.rule && f.span == other.span }

// add places a finding in item i, which starts at start.
func (r *report) add(f *finding, i, start int) {
	d := f.diagnostic(start)
	if f.related != nil {
		d.Related = r.relate(f.related(r.db, r.db.Ref(r.page.file.Path, i)))
	}
	r.found = append(r.found, d)
}

func (f *finding) diagnostic(start int) diag.Diagnostic {
	return diag.Diagnostic{Rule: f.rule, Severity: f.severity, Span: f.span.Shift(start), Message: f.message, Detail: f}
}

func (r *report) relate(related diag.Related) []diag.Related {
	if related.Location.File == nil {
		return nil
	}
	if len(r.related) == cap(r.related) {
		r.related = make([]diag.Related, 0, min(2*cap(r.related)+4, 1024))
	}
	r.related = append(r.related, related)
	return r.related[len(r.related)-1 : len(r.related) : len(r.related)]
}

// addNew adds a finding in item i that is not remembered.
func (r *report) addNew(i int, rule *diag.Rule, span syntax.Span, format string, args ...any) *finding {
	f := r.setting.newFinding(rule, span, format, args...)
	r.add(f, i, r.page.tree.Start(i))
	return f
}
