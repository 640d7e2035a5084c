package items

import (
	"strings"

	"bibls/internal/syntax/parallel"
	"bibls/syntax"
)

// sectionSize is about a millisecond of parsing.
const sectionSize = 256 << 10

// A section holds the items that start in a span, if one starts at its first byte.
type section[T comparable] struct {
	syntax.Span
	slots []slot[T]
}

// ParseInParallel is [Parse] on all processors. It guesses that an item starts
// at a line that begins with mark, and parses a section again where that was wrong.
func ParseInParallel[T comparable](text *syntax.Text, parse Parser[T], mark string) *List[T] {
	if text.Len() <= sectionSize {
		return Parse(text, parse)
	}
	src := text.String()
	sections := sectionsOf[T](src, mark)
	parallel.Each(len(sections), func(i int) { sections[i].parse(src, parse) })
	l := &List[T]{text: text, parse: parse}
	var blocks []placedBlock[T]
	offset := 0
	for _, s := range sections {
		if s.Start != offset {
			s.Start = offset
			s.parse(src, parse)
		}
		for i, parsed := range s.slots {
			s.slots[i] = l.newSlot(parsed.item, int(parsed.length), int(parsed.reach))
			offset += int(parsed.length)
		}
		blocks = append(blocks, split(s.slots)...)
	}
	l.place(blocks)
	return l
}

func sectionsOf[T comparable](src, mark string) []section[T] {
	var sections []section[T]
	for start := 0; start < len(src); {
		earliest := min(start+sectionSize, len(src))
		end := len(src)
		if lineEnd := strings.Index(src[earliest:], "\n"+mark); lineEnd >= 0 {
			end = earliest + lineEnd + 1
		}
		sections = append(sections, section[T]{Span: syntax.Span{Start: start, End: end}})
		start = end
	}
	return sections
}

// parse fills the slots. The last item may reach past the section's end.
func (s *section[T]) parse(src string, parse Parser[T]) {
	s.slots = nil
	for offset := s.Start; offset < s.End; {
		item, length, reach := parse(src[offset:])
		s.slots = append(s.slots, slot[T]{item: item, length: int32(length), reach: int32(reach)})
		offset += length
	}
}
