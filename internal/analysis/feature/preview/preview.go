// Package preview shows the reference list that a style makes of some entries.
//
// [Resolve] turns a [Target], which is what the user points at, into a [Job]: a
// style, databases and keys. [Run] hands the job to the interpreter and its .bbl
// to package render. With provenance it runs the job again, traced, and follows
// each piece of the rendered text through the .bbl to the token or field that
// made it.
//
// Two things keep a long list quick. The interpreter gets an excerpt of a large
// database, with only the items that can change the output. And only the entries
// that are shown are rendered and traced.
package preview

import (
	"context"
	"fmt"
	"slices"
	"strings"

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

// Check returns an error for a scope that [Resolve], or options that [Run] would refuse.
func Check(scope Scope, o Options) error {
	if !slices.Contains([]Scope{"", Cursor, Cited, All}, scope) {
		return fmt.Errorf("unknown scope %q: use cursor, cited or all", scope)
	}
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
func Run(ctx context.Context, job *Job, options Options) (*Result, error) {
	if err := Check("", options); err != nil {
		return nil, err
	}
	out, err := job.execute(ctx)
	if err != nil {
		return nil, err
	}
	result := &Result{Format: options.Format, Style: job.Style, Stale: out.stale(), Messages: out.messages}
	if result.Format == "" {
		result.Format = Text
	}
	view := out.show(result.Format, options.Limit)
	if job.alone && result.Format != BBL && len(view.Entries) == 1 {
		view.Entries[0].Label = job.realLabel(ctx, out, view.Entries[0])
	}
	result.Content, result.Total = view.content(result.Format), view.Total
	result.Messages = append(result.Messages, out.cutEntries(view.Entries)...)
	result.Notice = strings.Join(slices.Concat(job.Notices, out.notices(view, result.Format)), " ")
	if options.Provenance {
		result.Provenance = out.trace(ctx, view)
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
		if list := render.Render(out.BBL, render.Options{Style: out.job.Style.Name, Limit: limit}); !list.Raw {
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
			entries, done = append(entries, entry), end
		}
	}
	shown := map[string]bool{}
	for _, item := range result.Items {
		advance("", item.Span.Start)
		if shown[item.Key] = true; limit > 0 && len(shown) > limit {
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

// maxLabelled is the longest list that is made just to learn one entry's label.
const maxLabelled = 500

// realLabel returns the label that an entry has among the document's
// citations, or among all entries if there is no document.
func (j *Job) realLabel(ctx context.Context, out *output, entry render.Entry) string {
	whole := *j
	whole.alone, whole.Citations = false, j.documentKeys()
	count := len(whole.Citations)
	if j.project.CitesAll() {
		whole.Citations = append(whole.Citations, "*")
		for range j.database().Entries() {
			if count++; count > maxLabelled {
				break
			}
		}
	}
	if entry.Label == "" || count > maxLabelled {
		return entry.Label
	}
	list, _ := interpret(ctx, out.style, whole.quickInput(), vm.Options{Report: func(*vm.Message) {}})
	if label, ok := render.Label(list.BBL, j.Style.Name, entry.Key); ok {
		return label
	}
	return entry.Label
}
