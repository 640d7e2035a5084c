package latex

import (
	"slices"
	"sort"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/syntax/diff"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

// maxReread is the most bytes that are read again from a checkpoint. Beyond
// that the whole document is read, which makes new checkpoints for later edits.
const maxReread = 16 << 10

// A trace is what a reading keeps of itself, so that an edit to an open file costs only the lines around it.
//
// These lines are read again from the checkpoint before them, up to one after
// them. If they leave all as it was but for their citations, the rest of the
// document would do again what it did, and only its places have to be moved.
type trace struct {
	shared      *sharedTable
	main        *source.File
	engine      toolchain.Engine
	facts       []fact
	latex       *document.LaTeX
	checkpoints map[*source.File][]checkpoint
	timeline    *timeline
}

// An edit is the difference between two versions of a file.
type edit struct {
	syntax.Edit
	from, to *source.File
}

func (e edit) growth() int { return len(e.New) - e.Span.Len() }

// Reread implements [document.Rereader].
func (t *trace) Reread(files document.Files, from, to *source.File) *document.Document {
	main := t.main
	if main == from {
		main = to
	}
	e := edit{diff.Single(from.Contents(), to.Contents()), from, to}
	if !e.keepsNames() || !e.keepsInputs() || toolchain.EngineOf(files, main) != t.engine {
		return nil
	}
	facts, ok := t.factsAfter(files, main, e)
	if !ok {
		return nil
	}
	a := assembleAll(files, main, facts)
	if t.latex != nil {
		a.LaTeX.Harmless, a.LaTeX.Natbib, a.LaTeX.Definitions = t.latex.Harmless, t.latex.Natbib, t.latex.Definitions
	}
	return a.Document
}

// factsAfter returns the facts of the edited document, if they can be had without a whole reading.
func (t *trace) factsAfter(files document.Files, main *source.File, e edit) (facts []fact, ok bool) {
	run := t.onlyRunOf(e.from)
	if run == nil {
		return nil, false
	}
	if isUndone := e.Span.Len() == 0 && e.New == ""; isUndone || run.isDormant {
		facts = slices.Clone(t.facts)
		return facts, e.move(facts, e.Span)
	}
	first, last, facts := t.rerun(files, main, e)
	if last == nil {
		return nil, false
	}
	for i := range facts {
		facts[i].uncertain = facts[i].uncertain || run.uncertain
	}
	return t.replaceFacts(first, last, facts, e)
}

// onlyRunOf returns the fact that a file was read, if it was read once and holds no other file.
func (t *trace) onlyRunOf(file *source.File) (run *fact) {
	for i := range t.facts {
		switch f := &t.facts[i]; {
		case f.file == nil:
		case f.file.Host == file, f.file.Original() == file && run != nil:
			return nil
		case f.file.Original() == file:
			run = f
		}
	}
	return run
}

// keepsNames reports whether the lines around an edit seem to define the same names, in code that does not run too.
func (e edit) keepsNames() bool {
	const margin = 256 // bytes, so that a name stays with the command that defines it
	old := e.from.Contents()
	start := strings.LastIndexAny(old[:max(0, e.Span.Start-margin)], "\r\n") + 1
	end := scan.RestOfLine(old, min(e.Span.End+margin, len(old)))
	return skimText(old[start:end]).hash == skimText(e.to.Contents()[start:end+e.growth()]).hash
}

// keepsInputs reports whether both versions name the same inputs, in branches that are switched off too.
func (e edit) keepsInputs() bool {
	inputsOf := func(file *source.File) (names []string) {
		for _, written := range file.TeX().Facts {
			if written.Kind == tex.Input && len(written.Names) > 0 {
				names = append(names, written.Names[0].Text)
			}
		}
		return names
	}
	return slices.Equal(inputsOf(e.from), inputsOf(e.to)) && formatOf(e.from.Contents()) == formatOf(e.to.Contents())
}

// rerun reads the new text between two old checkpoints, and returns these with its facts.
// Last is nil if the edit may change what follows it.
func (t *trace) rerun(files document.Files, main *source.File, e edit) (first, last *checkpoint, facts []fact) {
	checkpoints := t.checkpoints[e.from]
	i := sort.Search(len(checkpoints), func(i int) bool { return !checkpoints[i].isBefore(e.Span.Start) })
	if i == 0 {
		return nil, nil, nil
	}
	first = &checkpoints[i-1]
	// The lexer looks back to tell a URL from a comment, so the rest of the line belongs to the edit.
	oldText := e.from.Contents()
	end := min(scan.RestOfLine(oldText, e.Span.End)+1, len(oldText))

	t.shared.Lock()
	defer t.shared.Unlock()
	r := newReader(t.shared.table)
	defer r.release()
	r.files, r.main, r.dir = files, main, files.Dir(main.Path)
	r.earlier, r.keepsHistory = t.timeline, true
	t.timeline.moveTo(first.history)
	r.restore(first, e.to)
	r.runStatements(func(now *checkpoint) bool {
		offset := now.offset() - e.growth()
		if now.offset()-first.offset() > maxReread || now.phase != first.phase {
			return false
		}
		j := sort.Search(len(checkpoints), func(j int) bool { return checkpoints[j].offset() >= offset })
		if offset >= end && j < len(checkpoints) && checkpoints[j].offset() == offset && now.goesOnLike(&checkpoints[j]) {
			last = &checkpoints[j]
		}
		return last == nil
	})
	if last == nil || last.history < first.history || !r.assignsAlike(first, last) {
		return nil, nil, nil
	}
	return first, last, r.facts
}

// assignsAlike reports whether the reader has left each symbol as the earlier reading did between two checkpoints.
func (r *reader) assignsAlike(first, last *checkpoint) bool {
	touched := slices.Concat(r.history, r.earlier.changes[first.history:last.history])
	times := make([]int, len(touched))
	for i, c := range touched {
		r.current(c.symbol)
		times[i] = r.earlier.bindingOf(c.symbol).time
	}
	r.earlier.moveTo(last.history)
	for i, c := range touched {
		now, then := c.symbol.binding, r.earlier.bindingOf(c.symbol)
		// Under an undecided condition it also matters whether a symbol was assigned at all.
		if !now.actsLike(then) || (now.time == times[i]) != (then.time == times[i]) {
			return false
		}
	}
	return true
}

// replaceFacts returns all facts at their new places, with others for those between two checkpoints.
// It fails if these differ in more than citations, or if a fact from elsewhere has a place there.
func (t *trace) replaceFacts(first, last *checkpoint, facts []fact, e edit) (all []fact, ok bool) {
	old := slices.Clone(t.facts[first.facts:last.facts])
	old = slices.DeleteFunc(old, isAboutKeys)
	if !e.move(old, e.Span) || !e.move(facts, e.Span) {
		return nil, false
	}
	if !slices.EqualFunc(old, slices.DeleteFunc(slices.Clone(facts), isAboutKeys), fact.equals) {
		return nil, false
	}
	all = slices.Concat(t.facts[:first.facts], facts, t.facts[last.facts:])
	reread := syntax.Span{Start: first.offset(), End: last.offset()}
	return all, e.move(all, reread)
}

// isAboutKeys is true for the facts on which neither the reader nor [document.LaTeX] depends.
func isAboutKeys(f fact) bool {
	return f.kind == citeFact || f.kind == seenCiteFact || f.kind == mentionFact || f.kind == itemFact
}

// move takes facts from the old version of the file to the new one. It fails if one has a place in a span.
func (e edit) move(facts []fact, changed syntax.Span) (ok bool) {
	ok = true
	moved := func(at source.Location) source.Location {
		switch {
		case at.File != e.from:
			return at
		case at.Span.Start >= changed.End:
			at.Span = at.Span.Shift(e.growth())
		case at.Span.End > changed.Start:
			ok = false
		}
		at.File = e.to
		return at
	}
	for i := range facts {
		f := &facts[i]
		if f.file == e.from {
			f.file = e.to
		}
		f.site = moved(f.site)
		// The lists are shared with the trace, so they are copied before they change.
		if slices.ContainsFunc(f.names, func(n name) bool { return n.at.File == e.from }) {
			f.names = slices.Clone(f.names)
			for j := range f.names {
				f.names[j].at = moved(f.names[j].at)
			}
		}
		if slices.ContainsFunc(f.lists, func(at source.Location) bool { return at.File == e.from }) {
			f.lists = slices.Clone(f.lists)
			for j := range f.lists {
				f.lists[j] = moved(f.lists[j])
			}
		}
	}
	return ok
}
