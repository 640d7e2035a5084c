// Package preview shows the reference list that a style makes of some entries.
//
// [Run] runs a [job.Job] and hands its .bbl to package render. With provenance it
// runs the job again, traced, and follows each piece of the rendered text through
// the .bbl to the token or field that made it. To keep a long list quick, only the
// entries that are shown are rendered and traced.
package preview

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm"
)

// A Format is a form of the list.
type Format string

// The formats. The empty one is Text.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	HTML     Format = "html"
	BBL      Format = "bbl"
)

// Options say how a list is shown.
type Options struct {
	Format Format
	// Limit is the most entries to show; 0 means all.
	Limit int
	// Provenance asks for a result's Entries, Origins and Writers.
	Provenance bool
}

// Check returns an error for options that [Run] would refuse.
func (o Options) Check() error {
	if !slices.Contains([]Format{"", Text, Markdown, HTML, BBL}, o.Format) {
		return fmt.Errorf("unknown format %q: use text, markdown, html or bbl", o.Format)
	}
	if o.Limit < 0 {
		return fmt.Errorf("the limit is %d: it must be a number of entries, or 0 for all", o.Limit)
	}
	return nil
}

// A Result is a reference list.
type Result struct {
	Content string
	Format  Format
	Style   *workspace.Style
	// Stale says that the style is broken, and the list is from its last version that ran.
	Stale  bool
	Notice string
	// Total counts the entries, with those past the limit.
	Total    int
	Messages []Message

	Provenance
}

// Run makes the list of a job. Faults of the style and the databases are among
// the result's messages; the error is for wrong options and cancellation.
func Run(ctx context.Context, j *job.Job, options Options) (*Result, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	out, err := execute(ctx, j)
	if err != nil {
		return nil, err
	}
	format := cmp.Or(options.Format, Text)
	view := out.show(format, options.Limit)
	alone := j.Single && !view.verbatim && len(view.Entries) == 1
	var citation string
	if alone {
		view.Entries[0].Label, citation = j.Label(ctx, out.style, view.Entries[0])
	}
	result := &Result{
		Content:  view.content(format),
		Format:   format,
		Style:    j.Style,
		Stale:    out.stale(),
		Notice:   strings.Join(slices.Concat(j.Notices, out.notices(view, format)), " "),
		Total:    view.Total,
		Messages: append(out.messages, out.cutEntries(view.Entries)...),
	}
	// The marks are for the traced entries. The content stays as it would be printed.
	result.Messages = append(result.Messages, out.markStops(view)...)
	if options.Provenance {
		result.Provenance = out.trace(ctx, view)
		if alone {
			result.Entries[0].Citation = citation
		}
	}
	return result, ctx.Err()
}

// A view is the part of a .bbl that is shown.
type view struct {
	render.List
	bbl      string // up to the limit
	verbatim bool   // Entries divide bbl, and are not rendered
}

func (out *output) show(format Format, limit int) view {
	if format != BBL {
		options := out.job.RenderOptions()
		options.Limit = limit
		if list := render.Render(out.BBL, options); !list.Raw {
			return view{List: list, bbl: out.BBL}
		}
	}
	entries := verbatimEntries(out.Result, limit)
	v := view{List: render.List{Entries: entries, Total: len(out.Keys)}, verbatim: true}
	if len(entries) > 0 {
		v.bbl = out.BBL[:entries[len(entries)-1].Source.End]
	}
	return v
}

// verbatimEntries divides a .bbl by the entry that each part was written for.
// The parts between them have no key.
func verbatimEntries(result *vm.Result, limit int) []render.Entry {
	var entries []render.Entry
	done := 0
	advance := func(key string, end int) {
		if end > done {
			entry := render.Entry{Key: key}
			entry.Source.Start, entry.Source.End = done, end
			entry.Runs = []render.Run{{Text: result.BBL[done:end], Source: entry.Source}}
			entries = append(entries, entry)
			done = end
		}
	}
	shown := map[string]bool{}
	for _, item := range result.Items {
		advance("", item.Span.Start)
		shown[item.Key] = true
		if limit > 0 && len(shown) > limit {
			return entries
		}
		advance(item.Key, item.Span.End)
	}
	advance("", len(result.BBL))
	return entries
}

func (v view) content(format Format) string {
	list := v.List
	if v.verbatim {
		list = render.Verbatim(v.bbl)
	}
	switch format {
	case BBL:
		return v.bbl
	case Markdown:
		return list.Markdown()
	case HTML:
		return list.HTML()
	default:
		return list.Text()
	}
}

func (out *output) notices(v view, format Format) []string {
	var notices []string
	if out.stale() {
		notices = append(notices, "The style has an error, so this is the output of its last version that ran.")
	}
	if v.verbatim && format != BBL {
		notices = append(notices, `The style writes no \bibitem, so its output is shown as it is.`)
	}
	return notices
}
