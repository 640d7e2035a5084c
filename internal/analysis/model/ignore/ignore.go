// Package ignore reads the comments of the form "% bibls: ignore CODE, ...",
// which switch rules off for a part of a file.
package ignore

import (
	"slices"
	"sort"
	"strings"
	"sync"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/lazy"
	"bibls/syntax"
	"bibls/syntax/bib"
	"bibls/syntax/bst"
)

// marker starts a directive. Looking for it is much cheaper than matching the pattern.
const marker = "bibls:"

var (
	directivePattern = lazy.Regexp(marker + `[ \t]*ignore[ \t]+([a-z-]+(?:[ \t]*,[ \t]*[a-z-]+)*)`)
	codePattern      = lazy.Regexp(`[a-z-]+`)
)

// A Directive switches one diagnostic code off for the findings that start in Target.
type Directive struct {
	Code             string
	CodeSpan, Target syntax.Span
}

// Directives are sorted by their targets, which are equal or do not overlap.
type Directives []Directive

// In returns the directives of a file.
func In(snapshot *workspace.Snapshot, file *source.File) Directives {
	var all Directives
	switch file.Kind {
	case source.Bib:
		tree := file.Bib(snapshot.Project(file).Dialect)
		all.readDatabase(tree, workspace.Memo[markedItems](snapshot, file.Path, "").in(tree))
	case source.Bst:
		all.readStyle(file.Bst())
	case source.TeX:
		all.readDocument(file, "%")
	case source.Markdown:
		all.readDocument(file, "<!--")
	case source.Typst:
		all.readDocument(file, "//")
	}
	return all
}

// Cover reports whether a code is switched off at an offset.
func (all Directives) Cover(code string, offset int) bool {
	first := sort.Search(len(all), func(i int) bool { return all[i].Target.End > offset })
	for i := first; i < len(all) && all[i].Target.Start <= offset; i++ {
		if all[i].Code == code {
			return true
		}
	}
	return false
}

// read adds the directives in a comment that stands at offset.
func (all *Directives) read(comment string, offset int, target syntax.Span) {
	if !strings.Contains(comment, marker) {
		return
	}
	for _, match := range directivePattern().FindAllStringSubmatchIndex(comment, -1) {
		list := comment[match[2]:match[3]]
		for _, word := range codePattern().FindAllStringIndex(list, -1) {
			at := syntax.Span{Start: word[0], End: word[1]}.Shift(offset + match[2])
			*all = append(*all, Directive{list[word[0]:word[1]], at, target})
		}
	}
}

// In a database, a comment counts from the item before it to the end of the item after it.
func (all *Directives) readDatabase(tree *bib.File, marked []int) {
	isComment := func(i int) bool { return tree.Item(i).Kind == bib.FreeText || tree.Item(i).Kind == bib.Comment }
	first, last := 0, -1 // the target's items, which the comments of one run share
	for _, i := range marked {
		if i > last {
			for first = i; first > 0 && isComment(first-1); {
				first--
			}
			for last = i; last < tree.Len()-1 && isComment(last); {
				last++
			}
		}
		all.read(commentsOf(tree.Item(i)), tree.Start(i), syntax.Span{Start: tree.Start(first), End: tree.Start(last + 1)})
	}
}

// commentsOf returns an item's text up to the end of its last comment.
func commentsOf(item *bib.Item) string {
	switch {
	case item.Kind == bib.FreeText || item.Kind == bib.Comment:
		return item.Text
	case len(item.Comments) > 0:
		return item.Text[:item.Comments[len(item.Comments)-1].End]
	}
	return ""
}

// In a style, a comment counts for the command that it stands in or before.
func (all *Directives) readStyle(tree *bst.File) {
	for i, item := range tree.All() {
		if !strings.Contains(item.Text, marker) {
			continue
		}
		command := i
		for command < tree.Len()-1 && tree.Item(command).Kind == bst.Trivia {
			command++
		}
		all.read(item.Text, tree.Start(i), syntax.Span{Start: tree.Start(command), End: tree.Start(command + 1)})
	}
}

// In a document, a comment counts for its line, or for the next if it stands alone.
func (all *Directives) readDocument(file *source.File, commentMark string) {
	if !strings.Contains(file.Contents(), marker) {
		return
	}
	text := file.Text
	for n := range text.LineCount() {
		line := text.Line(n)
		target := line
		if strings.HasPrefix(strings.TrimSpace(text.Slice(line)), commentMark) {
			target = text.Line(n + 1)
		}
		all.read(text.Slice(line), line.Start, target)
	}
}

// markedItems remembers which items of a database have the marker, so that a
// keystroke does not look through the file.
type markedItems struct {
	mu      sync.Mutex
	tree    *bib.File
	indices []int
}

// in returns the sorted indices of the marked items. It reads only those that changed since the last call.
func (m *markedItems) in(tree *bib.File) []int {
	m.mu.Lock()
	defer m.mu.Unlock()
	var leading, trailing, oldLen int
	if m.tree != nil {
		leading, trailing = tree.Shared(m.tree)
		oldLen = m.tree.Len()
	}
	indices := slices.Clone(m.indices[:sort.SearchInts(m.indices, leading)])
	for i := leading; i < tree.Len()-trailing; i++ {
		if strings.Contains(commentsOf(tree.Item(i)), marker) {
			indices = append(indices, i)
		}
	}
	for _, i := range m.indices[sort.SearchInts(m.indices, oldLen-trailing):] {
		indices = append(indices, i+tree.Len()-oldLen)
	}
	m.tree = tree
	m.indices = indices
	return indices
}
