package preview

import (
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/diff"
	"bibls/internal/vm"
	"bibls/syntax"
)

// moveOffset returns where an offset is after an edit. One inside the replaced text stays inside the new text.
func moveOffset(offset int, edit syntax.Edit) int {
	newEnd := edit.Span.Start + len(edit.New)
	if offset >= edit.Span.End && offset > edit.Span.Start {
		return offset + newEnd - edit.Span.End
	}
	return min(offset, newEnd)
}

// A styleMap locates tokens of the version of a style that ran in its present version.
type styleMap struct {
	file *source.File
	edit syntax.Edit
}

func newStyleMap(ran, present *source.File) styleMap {
	if ran == present {
		return styleMap{file: present}
	}
	return styleMap{present, diff.Single(ran.Text.String(), present.Text.String())}
}

func (m styleMap) locate(token syntax.Span) source.Location {
	span := syntax.Span{Start: moveOffset(token.Start, m.edit), End: moveOffset(token.End, m.edit)}
	return source.Location{File: m.file, Span: span}
}

// A Frame is a running token: a call, or the innermost token of a chain.
type Frame struct {
	// Name is the function or the command that the token stands in.
	Name     string
	Location source.Location
}

// maxChain bounds the frames that are shown. Real chains have about ten.
const maxChain = 40

func (m styleMap) chain(frames []vm.Frame) []Frame {
	var chain []Frame
	for _, frame := range frames[:min(len(frames), maxChain)] {
		chain = append(chain, Frame{frame.Function, m.locate(frame.Token)})
	}
	return chain
}
