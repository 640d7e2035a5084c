// Package bibfmt lays out, sorts and compares BibTeX databases.
//
// It sees a file as blocks and the gaps between them. A block is a well-formed
// entry, @string or @preamble, and is printed anew from its tree. A gap is all
// the rest: white space, free text, comments, broken items, and items that
// look commented out though BibTeX reads them. Only the white space at the two
// ends of a gap may change.
//
// [Verify] shares no code with the printer, so it catches the printer's bugs.
package bibfmt

import (
	"slices"
	"strings"
	"sync"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/parallel"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

const blanks = " \t\r\n"

// batchSize is how many items a processor takes at a time.
const batchSize = 64

// A block is an item to lay out, with the gap before it.
type block struct {
	gap   gap
	item  *bib.Item // nil in the last block, which holds only the file's final gap
	start int
	// padding is set for a @string.
	padding padding
}

type gap struct {
	text        string
	holdsItems  bool // there are broken or commented-out items in it
	holdsBroken bool // one of them is broken, so that its extent is a guess from the text up to the next block
	endsOpen    bool // it ends in an unclosed item, which may own the white space there
}

// beside returns the comment that ends the line of the block before the gap.
func (g gap) beside() string {
	line := g.text[:scan.RestOfLine(g.text, 0)]
	if g.holdsItems && strings.Contains(line, "@") || strings.Contains(scan.Lower(line), "@comment") {
		return ""
	}
	return line
}

// blocks cuts a file into its blocks.
func blocks(file *bib.File, text string) []block {
	var (
		list              = make([]block, 0, file.Len()/2+1)
		current           gap
		gapStart, pos     int
		commentedOutUntil int // items that start before this offset look commented out
	)
	for _, item := range file.All() {
		end := pos + len(item.Text)
		switch {
		case item.Kind == bib.FreeText:
			current.endsOpen = current.endsOpen && strings.Trim(item.Text, blanks) == ""
			if end >= commentedOutUntil && strings.Contains(lines.Last(item.Text), "%") {
				commentedOutUntil = scan.RestOfLine(text, end)
			}
		case item.Kind == bib.Comment && item.Err == nil:
			current.endsOpen = false
			if !item.Closed && pos >= commentedOutUntil {
				commentedOutUntil = commentEnd(text, end)
			}
		case item.Err != nil || pos < commentedOutUntil:
			hasBody := item.Body.Start > 0
			current.holdsItems = true
			current.holdsBroken = current.holdsBroken || hasBody && item.Err != nil
			current.endsOpen = hasBody && !item.Closed
		default:
			current.text = text[gapStart:pos]
			list = append(list, block{gap: current, item: item, start: pos})
			current = gap{}
			gapStart = end
		}
		pos = end
	}
	current.text = text[gapStart:]
	return append(list, block{gap: current, start: len(text)})
}

// commentEnd returns the end of the group that follows the word @comment, which
// is the end of the text if it is never closed.
func commentEnd(text string, offset int) int {
	start := scan.Spaces(text, offset)
	if start == len(text) || text[start] != '{' && text[start] != '(' {
		return scan.RestOfLine(text, offset)
	}
	end, _ := scan.GroupEnd(text, start)
	return end
}

// Layout returns a file laid out, and the edits that do so, in order: at most
// one for each block and each gap. It applies every option but Sort.
func Layout(file *bib.File, options Options) (string, []syntax.Edit) {
	text := file.Text().String()
	list := blocks(file, text)
	alignStrings(list)
	batches := slices.Collect(slices.Chunk(list, batchSize))
	lineEnd := lines.End(text)
	printers := sync.Pool{New: func() any { return newPrinter(options, lineEnd) }}
	printBatch := func(i int) *printer {
		var previous *bib.Item
		if i > 0 {
			previous = batches[i-1][batchSize-1].item
		}
		p := printers.Get().(*printer)
		p.blocks(previous, batches[i])
		return p
	}
	var result strings.Builder
	var edits []syntax.Edit
	result.Grow(len(text) + len(text)/4) // with room to spare, since the edits point into this buffer and would keep outgrown ones alive
	parallel.InOrder(len(batches), printBatch, func(p *printer) {
		start := result.Len()
		result.Write(p.out)
		for _, c := range p.changes {
			printed := c.printed.Shift(start)
			edits = append(edits, syntax.Edit{Span: c.old, New: result.String()[printed.Start:printed.End]})
		}
		printers.Put(p)
	})
	return result.String(), edits
}

// A change is a span of the file, and the span of a printer's output that replaces it.
type change struct{ old, printed syntax.Span }

// blocks sets the output and the changes to those for some blocks, which follow the item previous.
func (p *printer) blocks(previous *bib.Item, list []block) {
	p.out, p.changes = p.out[:0], p.changes[:0]
	from := 0
	// replace takes what was printed last as the new text of old.
	replace := func(start int, old string) {
		if string(p.out[from:]) != old {
			p.changes = append(p.changes, change{
				old:     syntax.Span{Start: start, End: start + len(old)},
				printed: syntax.Span{Start: from, End: len(p.out)},
			})
		}
		from = len(p.out)
	}
	for _, b := range list {
		p.gap(previous, b.gap, b.item)
		replace(b.start-len(b.gap.text), b.gap.text)
		if b.item != nil {
			p.item(b.item, b.padding)
			replace(b.start, b.item.Text)
		}
		previous = b.item
	}
}

// gap prints what stands between two blocks; nil is an end of the file.
func (p *printer) gap(before *bib.Item, g gap, after *bib.Item) {
	if beside := g.beside(); before != nil && beside != "" {
		p.write(strings.TrimRight(beside, blanks))
		g.text = g.text[len(beside):]
	}
	content := strings.Trim(g.text, blanks)
	if content == "" {
		switch {
		case before == nil:
		case after == nil, before.Kind == bib.String && after.Kind == bib.String && lines.Breaks(g.text) < 2:
			p.lineBreaks(1)
		default:
			p.lineBreaks(2)
		}
		return
	}
	start := scan.Spaces(g.text, 0)
	leading, trailing := g.text[:start], g.text[start+len(content):]
	if before != nil {
		p.lineBreaks(min(lines.Breaks(leading), 2))
	}
	p.write(lines.Last(leading))
	p.write(content)
	switch {
	// BibTeX reads only one item of a file's last line, so blank lines after one count.
	case g.endsOpen, after == nil && g.holdsItems && strings.Contains(lines.Last(content), "@"):
		p.write(trailing)
	case after == nil:
		p.lineBreaks(1)
	default:
		p.lineBreaks(min(max(lines.Breaks(trailing), 1), 2))
	}
}
