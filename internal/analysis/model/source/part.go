package source

import "bibls/syntax"

// Part returns a stretch of the text as a file of its own, such as a database in
// a document's filecontents. The same arguments always give the same File.
func (f *File) Part(name string, span syntax.Span) *File {
	type key struct {
		name string
		span syntax.Span
	}
	return Cached(&f.derived, key{name, span}, func() *File {
		part := New(f.Path+"#"+name, KindOf(name), f.Text.Slice(span))
		part.Host, part.offset = f, span.Start
		return part
	})
}

// InHost returns a place in a [File.Part] as one in the file that holds it. Any other stays as it is.
func (l Location) InHost() Location {
	if l.File == nil || l.File.Host == nil {
		return l
	}
	return Location{File: l.File.Host, Span: l.Span.Shift(l.File.offset)}
}
