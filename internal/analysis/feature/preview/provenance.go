package preview

import (
	"context"
	"slices"
	"sort"
	"strings"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/diff"
	"bibls/internal/syntax/display"
	"bibls/internal/vm"
	"bibls/syntax"
)

// Provenance is a list in pieces, each with where it came from.
type Provenance struct {
	Entries []TracedEntry
	Origins []Origin
	// Writers are the chains of the write$ calls.
	Writers [][]Frame
}

// A TracedEntry is an entry of the list. In a raw .bbl, the text between
// entries is one with no key.
type TracedEntry struct {
	Key, Label string
	// Citation is how a sentence cites the entry, or empty if that is not known.
	Citation string
	// Location is the whole entry in its database.
	Location source.Location
	Runs     []TracedRun
}

// A TracedRun is text with one font and one origin.
type TracedRun struct {
	Text  string
	Marks render.Marks
	Link  string
	// Origin and Writer index the Origins and Writers, or are -1.
	Origin, Writer int
}

// An Origin is what made some text.
type Origin struct {
	// Field tells text of a database from that of a token of the style.
	Field bool
	// Label describes it in a few words.
	Label    string
	Location source.Location
	// Chain leads from the token that put the text on the stack out to the command.
	Chain []Frame
	// Changes are what was done to the text on its way, in order.
	Changes []Change
}

// A Change is a call of a built-in that changed some text.
type Change struct {
	Builtin string
	Frame
}

// A tracer finds the origins of the bytes of a .bbl.
type tracer struct {
	Provenance
	out   *output
	style styleMap

	traced    *vm.Result
	segments  []segment
	origins   map[originKey]int
	writers   map[*vm.Frame]int
	preambles map[int]database.Ref // by offset in the shown .bbl
}

// An originKey also tells preambles apart, which the interpreter joins into one string.
type originKey struct {
	*vm.Origin
	preamble database.Ref
	changes  *vm.Frame // the first; runs with the same changes share their memory
}

// A segment pairs a part of the shown .bbl with the same part of the traced one.
type segment struct {
	shown syntax.Span
	// traced is the start of the traced part, and edit turns the shown part into it.
	traced int
	edit   syntax.Edit
}

// trace runs the job again with provenance, which is slow. So of a list that is
// cut short it runs only the entries that are shown. Their text may then differ
// a little, as in a label, and is aligned with the real one entry by entry.
func (out *output) trace(ctx context.Context, v view) Provenance {
	input := out.input
	if keys := shownKeys(v, out.Result); len(keys) < len(out.Keys) {
		input = out.job.Citing(out.withListedParents(keys)).ReducedInput()
	}
	traced, _ := input.Run(ctx, out.style, vm.Options{Provenance: true, Changes: true})
	t := &tracer{
		out:       out,
		style:     newStyleMap(out.style.File, out.job.Style.File),
		traced:    traced,
		segments:  pair(out.Result, traced),
		origins:   map[originKey]int{},
		writers:   map[*vm.Frame]int{},
		preambles: map[int]database.Ref{},
	}
	for _, entry := range v.Entries {
		t.Entries = append(t.Entries, t.entry(entry))
	}
	return t.Provenance
}

// shownKeys returns the keys of the entries that wrote the view, and of those
// that write nothing, which may be there to set the style's options.
func shownKeys(v view, result *vm.Result) []string {
	end := 0
	if len(v.Entries) > 0 {
		end = v.Entries[len(v.Entries)-1].Source.End
	}
	hidden := map[string]bool{}
	for _, item := range slices.Backward(result.Items) {
		hidden[item.Key] = item.Span.Start >= end
	}
	return slices.DeleteFunc(slices.Clone(result.Keys), func(key string) bool { return hidden[key] })
}

// withListedParents returns the keys in the order of the list. It adds those of
// their parents that are listed, since a style words a child differently then.
func (out *output) withListedParents(keys []string) []string {
	db := out.job.Database
	wanted := map[string]bool{}
	for _, key := range keys {
		wanted[strings.ToLower(key)] = true
		if ref, ok := db.Entry(key); ok {
			if parent, ok := db.Parent(ref); ok {
				wanted[strings.ToLower(parent.Key())] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(out.Keys), func(key string) bool { return !wanted[strings.ToLower(key)] })
}

// pair matches the text before the first entry in two outputs, and then the parts written for each entry, in order.
func pair(shown, traced *vm.Result) []segment {
	match := func(a, b syntax.Span) segment {
		return segment{a, b.Start, diff.Single(shown.BBL[a.Start:a.End], traced.BBL[b.Start:b.End])}
	}
	if shown.BBL == traced.BBL || len(shown.Items) == 0 || len(traced.Items) == 0 {
		return []segment{match(syntax.Span{End: len(shown.BBL)}, syntax.Span{End: len(traced.BBL)})}
	}
	parts := map[string][]syntax.Span{}
	for _, item := range traced.Items {
		parts[item.Key] = append(parts[item.Key], item.Span)
	}
	segments := []segment{match(syntax.Span{End: shown.Items[0].Span.Start}, syntax.Span{End: traced.Items[0].Span.Start})}
	for _, item := range shown.Items {
		if spans := parts[item.Key]; len(spans) > 0 {
			segments = append(segments, match(item.Span, spans[0]))
			parts[item.Key] = spans[1:]
		}
	}
	return segments
}

// runAt returns the traced run for a byte of the shown .bbl, or nil. The end of
// a line that BibTeX broke goes with the text before it.
func (t *tracer) runAt(offset int) *vm.Run {
	next := sort.Search(len(t.segments), func(i int) bool { return t.segments[i].shown.Start > offset })
	s := t.segments[max(0, next-1)]
	if offset >= s.shown.End {
		return nil
	}
	offset = s.traced + moveOffset(offset-s.shown.Start, s.edit)
	runs := t.traced.Runs
	if i := sort.Search(len(runs), func(i int) bool { return runs[i].Span.Start > offset }); i > 0 {
		return &runs[i-1]
	}
	return nil
}

func (t *tracer) entry(entry render.Entry) TracedEntry {
	traced := TracedEntry{Key: entry.Key, Label: entry.Label, Citation: entry.InText()}
	if ref, ok := t.out.job.Database.Entry(entry.Key); ok && entry.Key != "" {
		traced.Location = ref.Locate(syntax.Span{End: len(ref.Item().Text)})
	}
	for _, run := range entry.Runs {
		start := 0
		from := t.runAt(run.Source.Start)
		for i := range run.Text {
			if len(run.Text) != run.Source.Len() {
				break // the text is not a copy of its source, so it cannot be divided
			}
			if next := t.runAt(run.Source.Start + i); next != from {
				traced.add(t.piece(run, run.Text[start:i], from))
				start = i
				from = next
			}
		}
		traced.add(t.piece(run, run.Text[start:], from))
	}
	return traced
}

// add appends a run, or extends the last one if they differ only in their text.
func (e *TracedEntry) add(run TracedRun) {
	if n := len(e.Runs); n > 0 {
		last := e.Runs[n-1]
		last.Text = run.Text
		if last == run {
			e.Runs[n-1].Text += run.Text
			return
		}
	}
	e.Runs = append(e.Runs, run)
}

// piece returns a part of a rendered run with its origin, which may be nil.
func (t *tracer) piece(run render.Run, text string, from *vm.Run) TracedRun {
	piece := TracedRun{Text: text, Marks: run.Marks, Link: run.Link, Origin: -1, Writer: -1}
	if from == nil {
		return piece
	}
	key := originKey{Origin: from.Origin}
	if key.Kind == vm.PreambleOrigin {
		if _, known := t.preambles[run.Source.Start]; !known {
			t.preambles[run.Source.Start] = t.preambleAt(run.Source.Start)
		}
		key.preamble = t.preambles[run.Source.Start]
	}
	if len(from.Changes) > 0 {
		key.changes = &from.Changes[0]
	}
	if _, known := t.origins[key]; !known {
		t.origins[key] = len(t.Origins)
		t.Origins = append(t.Origins, t.describe(key, from.Changes))
	}
	piece.Origin = t.origins[key]
	if len(from.Writer) == 0 {
		return piece
	}
	writer := &from.Writer[0] // runs with the same chain share its memory
	if _, known := t.writers[writer]; !known {
		t.writers[writer] = len(t.Writers)
		t.Writers = append(t.Writers, t.style.chain(from.Writer))
	}
	piece.Writer = t.writers[writer]
	return piece
}

// preambleAt returns the @preamble that has most in common with the .bbl
// before an offset, which is where the name of a macro stands.
func (t *tracer) preambleAt(offset int) database.Ref {
	const longestContext = 64
	db := t.out.job.Database
	values := db.PreambleValues()
	before := t.out.BBL[max(0, offset-longestContext) : offset+1]
	for before = strings.Join(strings.Fields(before), " "); before != ""; before = before[1:] {
		if i := slices.IndexFunc(values, func(value string) bool { return strings.Contains(value, before) }); i >= 0 {
			return db.Preambles()[i]
		}
	}
	return database.Ref{}
}

func (t *tracer) describe(from originKey, changes []vm.Frame) Origin {
	origin := Origin{Field: from.Kind != vm.TokenOrigin, Chain: t.style.chain(from.Chain)}
	for i, frame := range t.style.chain(changes) {
		origin.Changes = append(origin.Changes, Change{t.out.style.File.Text.Slice(changes[i].Token), frame})
	}
	ref, found := t.out.job.Database.Entry(from.Entry)
	switch {
	case from.Kind == vm.PreambleOrigin:
		origin.Label = "@preamble"
		if from.preamble != (database.Ref{}) {
			origin.Location = from.preamble.Locate(from.preamble.Item().Body)
		}
	case from.Kind == vm.TokenOrigin && len(from.Chain) > 0:
		token := t.out.style.File.Text.Slice(from.Chain[0].Token)
		origin.Label = token + " in " + from.Chain[0].Function
		origin.Location = origin.Chain[0].Location
	case !found:
		origin.Label = from.Field
	case from.Kind == vm.KeyOrigin:
		origin.Label = "key of " + from.Entry
		origin.Location = ref.Locate(ref.Item().Key)
	case from.Kind == vm.TypeOrigin:
		origin.Label = "type of " + from.Entry
		origin.Location = ref.Locate(ref.Item().Type)
	default:
		origin.Label, origin.Location = describeField(t.out.job, ref, from.Field)
	}
	origin.Label = display.Printable(origin.Label)
	return origin
}

func describeField(j *job.Job, entry database.Ref, name string) (string, source.Location) {
	field, ok := j.Field(entry, name)
	if !ok {
		return name + " of " + entry.Key(), entry.Locate(entry.Item().Key)
	}
	return field.Name() + " of " + field.Entry.Key(), field.Entry.Locate(field.Field.ValueSpan())
}
