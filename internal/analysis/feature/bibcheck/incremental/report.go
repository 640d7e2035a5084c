package incremental

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
)

// A report collects the diagnostics of one file.
type report struct {
	*store
	file  *file
	found []diag.Diagnostic
	// all counts the file's findings, and added those of them that are in found.
	all, added classCounts
	// reportable has all classes, except those of unused names while nobody can tell.
	reportable classSet
	// related is a block of memory that the diagnostics share, to save an allocation for each.
	related []diag.Related
}

func (s *store) fileOf(source *source.File) *file {
	return s.files[slices.IndexFunc(s.files, func(f *file) bool { return f.source == source })]
}

// report returns the findings in a file at their present offsets: all, or those of an excerpt.
func (s *store) report(source *source.File, excerpt *ide.Excerpt) []diag.Diagnostic {
	f := s.fileOf(source)
	r := &report{store: s, file: f, all: f.counts, reportable: allClasses}
	for n, c := range s.classes {
		if c.unlessUsed && !s.canTellUnused() {
			r.reportable &^= 1 << n
			r.all[n] = 0
		}
	}
	if excerpt != nil && r.all.total() > excerpt.Most {
		r.addExcerpt(excerpt)
		return r.found
	}
	r.found = make([]diag.Diagnostic, 0, r.all.total()+1) // with room for a finding on the whole file
	for _, b := range f.blocks {
		for _, offset := range b.marked {
			r.addSlot(place{b, offset}, r.reportable)
		}
	}
	return r.found
}

// addSlot adds those findings of a slot that are of the wanted classes, and all remote ones.
func (r *report) addSlot(p place, wanted classSet) {
	sl := p.slot()
	if sl.classes == 0 {
		return
	}
	if sl.classes&alwaysVisit != 0 {
		r.addRemote(p)
	}
	own := sl.result
	if own == nil {
		return
	}
	for _, f := range own.findings {
		if f.target != nil || r.isHidden(f) {
			continue
		}
		if n := r.classOf(f); wanted.has(n) {
			r.added[n]++
			r.add(f, p.index())
		}
	}
	for k := range own.members {
		if m := &own.members[k]; m.finding != nil && wanted.has(m.class) {
			r.added[m.class]++
			r.addMember(m)
		}
	}
}

// addRemote adds what the checks of other items found in a slot's item, unless it is among the item's own findings.
func (r *report) addRemote(p place) {
	sl := p.slot()
	list := r.remote[sl.item]
	if len(list) == 0 {
		return
	}
	// Entries can see one fault differently, and the most severe view is reported.
	slices.SortFunc(list, func(a, b remoteFinding) int {
		return cmp.Or(cmp.Compare(a.Severity, b.Severity), cmp.Compare(a.Message, b.Message))
	})
	for n, f := range list {
		isRepeat := slices.ContainsFunc(list[:n], func(other remoteFinding) bool { return samePlace(other.Finding, f.Finding) })
		isOwn := sl.result != nil && slices.ContainsFunc(sl.result.findings, func(own *Finding) bool {
			return own.target == nil && samePlace(own, f.Finding)
		})
		if !isRepeat && !isOwn {
			r.add(f.Finding, p.index())
		}
	}
}

// add adds a finding that stands in item i.
func (r *report) add(f *Finding, i int) {
	d := f.Diagnostic(r.file.tree.Start(i))
	if f.Related != nil {
		d.Related = r.relatedList(f.Related(r.db, r.db.Ref(r.file.source.Path, i)))
	}
	r.found = append(r.found, d)
}

func (r *report) addMember(m *Member) {
	r.found = append(r.found, m.finding.Diagnostic(0))
	d := &r.found[len(r.found)-1]
	d.Span = m.result.keyLocation().Span
	d.Related = r.relatedList(diag.Related{Location: m.other.keyLocation(), Message: m.finding.OtherLabel})
}

func (r *result) keyLocation() source.Location {
	f := r.block.file
	return source.Location{File: f.source, Span: r.key.Shift(f.tree.Start(r.index()))}
}

// relatedList returns a list of the one place, or nil if it is no place.
func (r *report) relatedList(related diag.Related) []diag.Related {
	const largestBlock = 1024
	if related.Location.File == nil {
		return nil
	}
	if len(r.related) == cap(r.related) {
		r.related = make([]diag.Related, 0, min(2*cap(r.related)+4, largestBlock))
	}
	r.related = append(r.related, related)
	return slices.Clip(r.related[len(r.related)-1:])
}
