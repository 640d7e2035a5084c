package bstcheck

import (
	"slices"
	"sync"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// A searchCache holds the findings of the last search in a file, so that its
// warnings do not flicker while the next search is under way.
type searchCache struct {
	mutex    sync.Mutex
	file     *source.File
	setting  render.SettingKey // of its document
	findings []*finding
}

func (c *searchCache) store(file *source.File, setting render.SettingKey, findings []*finding) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.file, c.setting, c.findings = file, setting, findings
}

func (c *searchCache) wasSearchedUnder(setting render.SettingKey) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.setting == setting
}

// load returns the findings that still hold in r's version of the file. It reports
// whether that is the very version that was searched.
func (c *searchCache) load(r *report) (findings []*finding, current bool) {
	c.mutex.Lock()
	searched, cached := c.file, c.findings
	c.mutex.Unlock()
	if searched == r.file || len(cached) == 0 {
		return cached, searched == r.file
	}
	mapper := newSpanMapper(searched.Bst(), r.file)
	for _, f := range cached {
		moved, ok := mapper.move(f)
		if !ok || f.Severity == diag.Error { // the static check finds errors again
			continue
		}
		// What began as a possible fault holds only while the static check still sees it as one.
		holds := !f.static
		if i := slices.IndexFunc(r.findings, moved.sameAs); i >= 0 {
			moved.Detail = r.findings[i].Detail
			holds = r.findings[i].Severity != diag.Error || f.unreached
		}
		if holds {
			findings = append(findings, moved)
		}
	}
	return findings, false
}

// A spanMapper carries spans over to a later version of a style. That works for
// the commands that no edit has touched, which are the same pointers in both trees.
type spanMapper struct {
	from   *bst.File
	to     *source.File
	starts map[*bst.Item]int // in the later version
}

func newSpanMapper(from *bst.File, to *source.File) spanMapper {
	m := spanMapper{from, to, map[*bst.Item]int{}}
	start := 0
	for _, item := range to.Bst().All() {
		m.starts[item] = start
		start += len(item.Text)
	}
	return m
}

func (m spanMapper) span(s syntax.Span) (syntax.Span, bool) {
	i := m.from.IndexAt(s.Start)
	start, ok := m.starts[m.from.Item(i)]
	return s.Shift(start - m.from.Start(i)), ok
}

// move returns a finding without its fixes, and reports whether all its places are untouched.
func (m spanMapper) move(f *finding) (moved *finding, ok bool) {
	moved = &finding{Diagnostic: f.Diagnostic, rule: f.rule, hidden: f.hidden, group: f.group}
	moved.Detail = nil
	moved.Related = slices.Clone(f.Related)
	moved.Span, ok = m.span(f.Span)
	for i := 0; ok && i < len(moved.Related); i++ {
		location := &moved.Related[i].Location
		location.File = m.to
		location.Span, ok = m.span(location.Span)
	}
	return moved, ok
}
