package bibfmt

import (
	"slices"
	"strings"

	"bibls/internal/syntax/parallel"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A boundary is the index of an item of the old file, and the offset in the new text at which it is expected.
type boundary struct{ index, offset int }

// equalInOrder is the quick test for the usual case, in which nothing has moved.
func equalInOrder(before *bib.File, text string, edits []syntax.Edit) bool {
	list := boundaries(before, len(text), edits)
	equal := make([]bool, len(list)-1)
	parallel.Each(len(equal), func(i int) { equal[i] = equalBetween(before, text, list[i], list[i+1]) })
	return !slices.Contains(equal, false)
}

// boundaries cuts the old file and the new text, which has a size, into batches.
func boundaries(before *bib.File, size int, edits []syntax.Edit) []boundary {
	list := []boundary{{}}
	growth := 0
	for i := batchSize; i < before.Len(); i += batchSize {
		if before.Item(i).Kind == bib.FreeText { // its start may move or vanish
			i++
		}
		start := before.Start(i)
		for ; len(edits) > 0 && edits[0].Span.End <= start; edits = edits[1:] {
			growth += len(edits[0].New) - edits[0].Span.Len()
		}
		isReplaced := len(edits) > 0 && edits[0].Span.Start < start
		if offset := start + growth; !isReplaced && 0 <= offset && offset <= size {
			list = append(list, boundary{i, offset})
		}
	}
	return append(list, boundary{before.Len(), size})
}

// equalBetween compares a batch. Its items must end exactly where the next batch
// starts, so that the batches together are what a reading of the whole text gives.
func equalBetween(before *bib.File, text string, from, to boundary) bool {
	skipBlank := func(i int) int {
		if i < to.index && isBlank(before.Item(i)) {
			return i + 1
		}
		return i
	}
	at := boundary{skipBlank(from.index), from.offset}
	for item := range bib.Scan(text[from.offset:], before.Dialect()) {
		if at.offset >= to.offset {
			break
		}
		at.offset += len(item.Text)
		if isBlank(item) {
			continue
		}
		if at.index == to.index || !sameItem(before.Item(at.index), item) {
			return false
		}
		at.index = skipBlank(at.index + 1)
	}
	return at == to
}

func isBlank(item *bib.Item) bool { return scan.Spaces(item.Text, 0) == len(item.Text) }

func sameItem(a, b *bib.Item) bool {
	switch {
	case a.Kind != b.Kind:
		return false
	case a.Kind == bib.FreeText:
		return scan.EqualSpaced(strings.Trim(a.Text, blanks), strings.Trim(b.Text, blanks))
	case a.Err != nil || b.Err != nil || a.Kind == bib.Comment || len(a.Comments)+len(b.Comments) > 0:
		return a.Text == b.Text
	case !scan.EqualFold(a.Slice(a.Type), b.Slice(b.Type)) || a.Slice(a.Key) != b.Slice(b.Key) || len(a.Fields) != len(b.Fields):
		return false
	}
	for i := range a.Fields {
		if !sameField(a, b, &a.Fields[i], &b.Fields[i]) {
			return false
		}
	}
	return true
}

// sameField compares the field x of item a with the field y of item b.
func sameField(a, b *bib.Item, x, y *bib.Field) bool {
	if !scan.EqualFold(a.Slice(x.Name), b.Slice(y.Name)) || len(x.Value) != len(y.Value) {
		return false
	}
	for i := range x.Value {
		old, now := &x.Value[i], &y.Value[i]
		if (old.Kind == bib.Macro) != (now.Kind == bib.Macro) || !scan.EqualSpaced(a.Slice(old.Content()), b.Slice(now.Content())) {
			return false
		}
	}
	return true
}
