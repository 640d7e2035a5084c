package bibcheck

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A report collects the diagnostics of one page.
type report struct {
	*ledger
	page  *page
	found []diag.Diagnostic
	// all counts the page's findings, and added those of them that are in found.
	all, added tally
	// related is memory that the diagnostics share.
	related []diag.Related
}

// report returns the findings in a file at their present offsets: all, or those of an excerpt.
func (l *ledger) report(file *source.File, excerpt *ide.Excerpt) []diag.Diagnostic {
	l.flagHosts()
	r := &report{ledger: l, page: l.pages[slices.IndexFunc(l.pages, func(p *page) bool { return p.file == file })]}
	r.all = r.page.tally
	if total := r.all.total(); excerpt == nil {
		r.found = make([]diag.Diagnostic, 0, total)
		for i := range r.page.slots {
			r.addSlot(i, everyClass)
		}
	} else {
		r.addExcerpt(excerpt, total)
	}
	r.addDroppedEntries()
	return r.found
}

// addExcerpt walks away from the focus on either side. It visits no verdict
// whose findings are all of classes that it has enough of.
func (r *report) addExcerpt(excerpt *ide.Excerpt, total int) {
	tree, slots := r.page.tree, r.page.slots
	r.found = make([]diag.Diagnostic, 0, min(total, 3*excerpt.Most))
	visited := map[int]bool{}
	for _, span := range append(slices.Clip(excerpt.Spans), syntax.Span{Start: excerpt.Focus, End: excerpt.Focus}) {
		// The findings of an item's neighbours can touch the span too.
		for i, last := max(tree.IndexAt(span.Start)-1, 0), min(tree.IndexAt(span.End)+1, len(slots)-1); i <= last; i++ {
			if !visited[i] {
				visited[i] = true
				r.addSlot(i, everyClass)
			}
		}
	}
	for _, step := range [...]int{-1, 1} {
		before, wanted := r.added, untallied
		if excerpt.Most > 0 {
			wanted = everyClass
		}
		for i := tree.IndexAt(excerpt.Focus); 0 <= i && i < len(slots); i += step {
			if slots[i].classes&wanted == 0 || visited[i] {
				continue
			}
			r.addSlot(i, wanted)
			for n := range r.classes {
				if r.added[n]-before[n] >= excerpt.Most {
					wanted &^= 1 << n
				}
			}
		}
	}
	for n, c := range r.classes {
		if omitted := r.all[n] - r.added[n]; omitted > 0 {
			r.found = append(r.found, diag.Diagnostic{Rule: c.rule, Severity: c.severity, Omitted: omitted})
		}
	}
}

// addSlot adds those findings of item i that are of the wanted classes.
func (r *report) addSlot(i int, wanted classSet) {
	s := &r.page.slots[i]
	if s.classes == 0 {
		return
	}
	if s.classes&untallied != 0 {
		r.addUntallied(i, wanted)
	}
	if s.classes&wanted == untallied && len(r.classes) < mostClasses {
		return // its verdict has nothing more
	}
	start := r.page.tree.Start(i)
	for _, f := range s.verdict.findings {
		if f.in == nil && r.takes(f, wanted) {
			r.add(f, i, start)
		}
	}
	if twin := s.verdict.twin; twin != nil && r.takes(twin.finding, wanted) {
		r.addTwin(twin, s.verdict.key.Shift(start))
	}
}

func (r *report) takes(f *finding, wanted classSet) bool {
	n := r.classOf(f)
	if wanted&(1<<n) == 0 {
		return false
	}
	r.added[n]++
	return true
}

// addUntallied adds the findings in item i that its own verdict does not decide.
func (r *report) addUntallied(i int, wanted classSet) {
	s := &r.page.slots[i]
	switch {
	case s.item.Kind == bib.String && r.entries > 0:
		r.addUnusedStrings(i, wanted)
	case s.item.Kind == bib.Comment:
		r.addEntriesInComment(i)
	}
	lodgers := r.lodged[s.item]
	if len(lodgers) == 0 {
		return
	}
	// Entries can see one flaw differently, and the gravest view is given.
	slices.SortFunc(lodgers, func(a, b lodger) int {
		return cmp.Or(cmp.Compare(a.severity, b.severity), cmp.Compare(a.message, b.message))
	})
	for n, f := range lodgers {
		given := slices.ContainsFunc(lodgers[:n], func(other lodger) bool { return other.sameAs(f.finding) }) ||
			slices.ContainsFunc(s.verdict.findings, func(own *finding) bool { return own.in == nil && own.sameAs(f.finding) })
		if !given {
			r.add(f.finding, i, r.page.tree.Start(i))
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
