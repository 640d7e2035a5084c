package workspace

import "bibls/internal/analysis/model/source"

// WithDatabase returns the snapshot as it would be with another version of an open .bib file. The workspace stays as it is.
func (s *Snapshot) WithDatabase(buffer *source.File) *Snapshot {
	next := &Snapshot{workspace: s.workspace, state: s.state}
	next.buffers = with(s.buffers, buffer.Path, buffer)
	return next
}
