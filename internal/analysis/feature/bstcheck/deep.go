package bstcheck

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/witness"
	"bibls/internal/analysis/model/source"
	"bibls/internal/vm"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// canRun reports whether running the style can tell anything.
func (r *report) canRun() bool { return !r.refused && len(r.Scope.Runs) > 0 }

// prove searches for witnesses. It returns the findings that have one and, made
// faint, the suspected forks whose branches have both run without harm.
func (r *report) prove(ctx context.Context) ([]*finding, error) {
	var proposals []witness.Proposal
	for _, h := range r.Hazards {
		p := witness.Proposal{Fields: h.Example}
		if h.Root.EntryType {
			p.Type = h.Root.Name
		}
		proposals = append(proposals, p)
	}
	program := vm.Compile(r.file.Name(), r.file.Text.String())
	outcome, err := witness.Search(ctx, r.Scope, program, proposals, newJudge(r).blame)
	if err != nil {
		return nil, err
	}
	var proven []*finding
	for _, w := range outcome.Witnesses {
		proven = append(proven, r.proven(w))
	}
	for _, f := range r.findings {
		if f.fork != nil && outcome.Harmless[f.fork.Code[0]] && outcome.Harmless[f.fork.Code[1]] && !slices.ContainsFunc(proven, f.sameAs) {
			cleared := *f
			cleared.faint, cleared.foreseen = true, true
			proven = append(proven, &cleared)
		}
	}
	return proven, nil
}

// A memory holds the outcome of the last search in a file, so that its warnings do
// not flicker while the next is under way.
type memory struct {
	mutex  sync.Mutex
	file   *source.File
	proven []*finding
}

func (m *memory) store(file *source.File, proven []*finding) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.file, m.proven = file, proven
}

// recall returns the verdicts whose commands, and those of their related places,
// are untouched in r's version. It reports whether that is the very version searched.
func (m *memory) recall(r *report) (proven []*finding, current bool) {
	m.mutex.Lock()
	old, remembered := m.file, m.proven
	m.mutex.Unlock()
	if old == r.file || len(remembered) == 0 {
		return remembered, old == r.file
	}
	mover := newMover(old.Bst(), r.Scope.File)
	for _, f := range remembered {
		if moved, ok := mover.move(f, r.file); ok && f.Severity != diag.Error && r.stillSuspects(f, moved) {
			proven = append(proven, moved)
		}
	}
	return proven, false
}

// stillSuspects reports whether the suspicion behind a warning, if there was one,
// is there in this version. It lends the warning its fixes.
func (r *report) stillSuspects(old, moved *finding) bool {
	i := slices.IndexFunc(r.findings, moved.sameAs)
	if i >= 0 {
		moved.Detail = r.findings[i].Detail
		return r.findings[i].Severity != diag.Error
	}
	return !old.foreseen
}

func (f *finding) sameAs(other *finding) bool { return f.Rule == other.Rule && f.Span == other.Span }

// A mover carries spans over from one version of a style to another.
type mover struct {
	old    *bst.File
	starts map[*bst.Item]int // in the new version
}

func newMover(old, next *bst.File) mover {
	m, start := mover{old, map[*bst.Item]int{}}, 0
	for _, item := range next.All() {
		m.starts[item] = start
		start += len(item.Text)
	}
	return m
}

func (m mover) span(s syntax.Span) (syntax.Span, bool) {
	i := m.old.IndexAt(s.Start)
	start, ok := m.starts[m.old.Item(i)]
	return s.Shift(start - m.old.Start(i)), ok
}

func (m mover) move(f *finding, to *source.File) (*finding, bool) {
	moved := &finding{Diagnostic: f.Diagnostic, faint: f.faint, slip: f.slip}
	moved.Related, moved.Detail = slices.Clone(f.Related), nil
	var ok bool
	moved.Span, ok = m.span(f.Span)
	for i := 0; ok && i < len(moved.Related); i++ {
		location := &moved.Related[i].Location
		location.File = to
		location.Span, ok = m.span(location.Span)
	}
	return moved, ok
}

// diagnostics returns the static findings, each replaced by its proven form if it
// has one, and the other proven ones. Of those about one slip, the surest comes
// with the others as related places.
func (r *report) diagnostics(proven []*finding) (diagnostics []diag.Diagnostic) {
	all := slices.DeleteFunc(slices.Clone(r.findings), func(f *finding) bool { return slices.ContainsFunc(proven, f.sameAs) })
	all = slices.DeleteFunc(append(all, proven...), func(f *finding) bool { return f.faint })
	slices.SortStableFunc(all, func(a, b *finding) int {
		return cmp.Or(cmp.Compare(a.Severity, b.Severity), a.Span.Start-b.Span.Start)
	})
	var shown []*finding
	first := map[slip]*finding{}
	for _, f := range all {
		if head := first[f.slip]; head != nil && f.slip != (slip{}) {
			r.relate(head, f.Span, "untested here too")
			head.Detail = together(head.Detail, f.Detail)
			continue
		}
		own := *f
		first[f.slip], shown = &own, append(shown, &own)
	}
	for _, f := range shown {
		diagnostics = append(diagnostics, f.Diagnostic)
	}
	slices.SortStableFunc(diagnostics, func(a, b diag.Diagnostic) int { return a.Span.Start - b.Span.Start })
	return diagnostics
}
