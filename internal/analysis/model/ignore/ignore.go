package check

import (
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strings"
	"sync"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/spell"
	"bibls/syntax"
	"bibls/syntax/bib"
	"bibls/syntax/bst"
)

const marker = "bibls:"

var (
	directive = regexp.MustCompile(marker + `[ \t]*ignore[ \t]+([a-z-]+(?:[ \t]*,[ \t]*[a-z-]+)*)`)
	codeWord  = regexp.MustCompile(`[a-z-]+`)
)

// A silence switches one rule off for the findings that start in a span.
type silence struct {
	span syntax.Span
	code string
}

// silences are sorted, and their spans are equal or apart.
type silences []silence

func (all silences) cover(finding *diag.Diagnostic) bool {
	if len(all) == 0 {
		return false
	}
	at := finding.Span.Start
	for i := sort.Search(len(all), func(i int) bool { return all[i].span.End > at }); i < len(all) && all[i].span.Start <= at; i++ {
		if all[i].code == finding.Rule.Code {
			return true
		}
	}
	return false
}

// A collector gathers the silences of a file, and the unknown codes in them.
type collector struct {
	silences silences
	faults   []diag.Diagnostic
}

func silencesIn(snapshot *workspace.Snapshot, file *source.File) (silences, []diag.Diagnostic) {
	var c collector
	switch file.Kind {
	case source.Bib:
		tree := file.Bib(snapshot.Project(file).Dialect)
		c.readDatabase(tree, workspace.Memo[markedItems](snapshot, file.Path, "").in(tree))
	case source.Bst:
		c.readStyle(file.Bst())
	case source.TeX:
		c.readDocument(file.Text)
	}
	return c.silences, c.faults
}

// read takes the directives in a comment that stands at offset.
func (c *collector) read(comment string, offset int, target syntax.Span) {
	if !strings.Contains(comment, marker) {
		return
	}
	known := languages.Codes()
	for _, match := range directive.FindAllStringSubmatchIndex(comment, -1) {
		list := comment[match[2]:match[3]]
		for _, word := range codeWord.FindAllStringIndex(list, -1) {
			code := list[word[0]:word[1]]
			if slices.Contains(known, code) {
				c.silences = append(c.silences, silence{target, code})
				continue
			}
			message := fmt.Sprintf("there is no diagnostic code `%s`", code)
			if near, ok := spell.Nearest(code, slices.Values(known)); ok {
				message += fmt.Sprintf("; did you mean `%s`?", near)
			}
			at := syntax.Span{Start: word[0], End: word[1]}.Shift(offset + match[2])
			c.faults = append(c.faults, diag.Diagnostic{Rule: config.BadSetting, Severity: diag.Warning, Span: at, Message: message})
		}
	}
}

// In a database, a comment counts from the item before it to the end of the item after it.
func (c *collector) readDatabase(tree *bib.File, marked []int) {
	isComment := func(i int) bool { return tree.Item(i).Kind == bib.FreeText || tree.Item(i).Kind == bib.Comment }
	first, last := 0, -1
	for _, i := range marked {
		if i > last {
			for first = i; first > 0 && isComment(first-1); {
				first--
			}
			for last = i; last < tree.Len()-1 && isComment(last); {
				last++
			}
		}
		c.read(commentsOf(tree.Item(i)), tree.Start(i), syntax.Span{Start: tree.Start(first), End: tree.Start(last + 1)})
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
func (c *collector) readStyle(tree *bst.File) {
	for i, item := range tree.All() {
		if !strings.Contains(item.Text, marker) {
			continue
		}
		command := i
		for command < tree.Len()-1 && tree.Item(command).Kind == bst.Trivia {
			command++
		}
		c.read(item.Text, tree.Start(i), syntax.Span{Start: tree.Start(command), End: tree.Start(command + 1)})
	}
}

// In a document, a comment counts for its line, or for the next if it stands alone.
func (c *collector) readDocument(text *syntax.Text) {
	if !strings.Contains(text.String(), marker) {
		return
	}
	for n := range text.LineCount() {
		line := text.Line(n)
		target := line
		if strings.HasPrefix(strings.TrimSpace(text.Slice(line)), "%") {
			target = text.Line(n + 1)
		}
		c.read(text.Slice(line), line.Start, target)
	}
}

// markedItems follows which items of a database hold a directive, so that a
// keystroke does not look through the file.
type markedItems struct {
	mu      sync.Mutex
	tree    *bib.File
	indices []int
}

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
	m.tree, m.indices = tree, indices
	return indices
}
