package stylediff

import (
	"context"
	"errors"
	"sort"
	"strings"

	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/display"
	"bibls/internal/vm"
	"bibls/syntax"
)

// A list is what one style made of some entries.
type list struct {
	*vm.Result
	style   *workspace.Style
	setting render.Setting
	// errors holds BibTeX's first complaint about each entry, by key.
	errors map[string]string
	// typeOf returns the type of the entry with a key.
	typeOf func(key string) string
}

func newList(style *workspace.Style, typeOf func(string) string) *list {
	return &list{style: style, errors: map[string]string{}, typeOf: typeOf}
}

func (l *list) report(m *vm.Message) {
	if m.Severity >= vm.Error && l.errors[m.Entry] == "" {
		l.errors[m.Entry] = display.Printable(m.Text)
	}
}

func (s styles) runJob(ctx context.Context, j *job.Job) (lists [2]*list, err error) {
	typeOf := func(key string) string {
		if ref, ok := j.Database.Resolve(key); ok {
			return ref.Type()
		}
		return ""
	}
	input := j.ReducedInput()
	for side, style := range s {
		l := newList(style, typeOf)
		l.setting = j.RenderOptions().Setting
		l.Result, err = input.Run(ctx, style, vm.Options{Provenance: true, Report: l.report})
		if fault, ok := errors.AsType[*vm.Message](err); ok {
			err = styleError(side, style, fault)
		}
		if err != nil {
			return lists, err
		}
		lists[side] = l
	}
	return lists, nil
}

// keysOf returns the keys of the new list, and then those that only the old one has.
func keysOf(lists [2]*list) []string {
	var keys []string
	seen := map[string]bool{}
	for _, side := range []int{1, 0} {
		for _, key := range lists[side].Keys {
			if !seen[key] {
				seen[key] = true
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// A printed is an entry of a list.
type printed struct {
	render.Entry
	list  *list
	place int
}

// entries renders a list. If it has no \bibitem, each entry is what the style wrote for it.
func (l *list) entries() []*printed {
	rendered := render.Render(l.BBL, render.Options{Style: l.style.Name, Setting: l.setting})
	if rendered.Raw {
		rendered.Entries = nil
		for _, item := range l.Items {
			run := render.Run{Text: l.BBL[item.Span.Start:item.Span.End], Source: item.Span}
			rendered.Entries = append(rendered.Entries, render.Entry{Key: item.Key, Runs: []render.Run{run}, Source: item.Span})
		}
	}
	entries := make([]*printed, len(rendered.Entries))
	for i, entry := range rendered.Entries {
		entries[i] = &printed{entry, l, i + 1}
	}
	if len(entries) > 0 && len(l.Items) > 0 { // the last entry ends before the end of the list
		last := &entries[len(entries)-1].Source
		last.End = max(last.Start, min(last.End, l.Items[len(l.Items)-1].Span.End))
	}
	return entries
}

// tex returns a part of the .bbl on one line, since the breaks move with every change.
func (l *list) tex(span syntax.Span) string {
	return display.Printable(strings.Join(strings.Fields(l.BBL[span.Start:span.End]), " "))
}

// surroundings returns the TeX before and after the entries.
func (l *list) surroundings(entries []*printed) string {
	if len(entries) == 0 {
		return l.tex(syntax.Span{End: len(l.BBL)})
	}
	before := syntax.Span{End: entries[0].Source.Start}
	after := syntax.Span{Start: entries[len(entries)-1].Source.End, End: len(l.BBL)}
	return strings.TrimSpace(l.tex(before) + " " + l.tex(after))
}

// fieldAt returns the field that a byte of the .bbl comes from, or "". Two sorts of
// text vary from entry to entry as a field does, so they get a name as well.
func (l *list) fieldAt(offset int) string {
	next := sort.Search(len(l.Runs), func(i int) bool { return l.Runs[i].Span.Start > offset })
	if next == 0 {
		return ""
	}
	origin := l.Runs[next-1].Origin
	rest := l.BBL[offset:]
	switch {
	case strings.HasPrefix(rest, `\cite{`), strings.HasPrefix(rest, `\citet{`), strings.HasPrefix(rest, `\citep{`):
		return "a citation"
	case rest != "" && 'a' <= rest[0] && rest[0] <= 'z' && l.style.File.Text.Slice(origin.Chain[0].Token) == "int.to.chr$":
		return "the year's letter"
	}
	return origin.Field
}

// split divides an entry's TeX into what stands between \bibitem and the key,
// from which author-year citations are made, and what follows the key.
func (p *printed) split() (citation, body string) {
	tex := p.list.tex(p.Source)
	head, body, found := strings.Cut(tex, "{"+p.Key+"}")
	if !found || !strings.HasPrefix(head, `\`) {
		return "", tex
	}
	if start := strings.IndexAny(head, "[{"); start >= 0 {
		citation = strings.TrimRight(head[start:], "% ")
	}
	if strings.HasPrefix(citation, "[") && strings.HasSuffix(citation, "]") {
		citation = citation[1 : len(citation)-1]
	}
	return citation, strings.TrimSpace(body)
}
