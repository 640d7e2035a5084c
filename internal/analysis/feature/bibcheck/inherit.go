package bibcheck

import (
	"bibls/syntax/bib"
)

// mostAncestors bounds how many entries are visited for one entry's inheritance.
const mostAncestors = 100

// An heir finds the fields that an entry has once it has inherited.
type heir struct {
	*judge
	// visiting holds the entries on the way from the one at hand.
	visiting map[*bib.Item]bool
	visits   int
	// unsure is set if an ancestor is missing or broken, or there are too many.
	unsure bool
}

// supplied returns, for each field that an entry has or inherits, whether it holds any text.
func (h *heir) supplied(e *entry) map[string]bool {
	fields := map[string]bool{}
	for i := range e.fields {
		if f := &e.fields[i]; !f.overruled {
			filled := !h.valueOf(e, f.Field).isEmpty()
			// For BibTeX an empty field is still one, and keeps the parent's out.
			if filled || !h.biblatex() {
				fields[f.meant] = filled || fields[f.meant]
			}
		}
	}
	if h.biblatex() {
		for _, m := range h.mentions(e, e.field("xdata")) {
			_, theirs := h.ancestor(e, m.key)
			for name := range theirs {
				fields[name] = true
			}
		}
	}
	for _, m := range h.mentions(e, e.field("crossref")) {
		parent, theirs := h.ancestor(e, m.key)
		for _, f := range h.table.Fields() {
			if _, own := fields[f.Name]; own || parent == nil {
				continue
			}
			for _, source := range h.table.Sources(parent.typeName(), e.typeName(), f.Name) {
				if theirs[source] {
					fields[f.Name] = true
				}
			}
		}
	}
	return fields
}

func (h *heir) ancestor(child *entry, key string) (*entry, map[string]bool) {
	ref, ok := Resolve(h.db, key)
	if h.visits++; !ok || h.visits > mostAncestors || ref.Item().Err != nil || h.visiting[ref.Item()] {
		h.unsure = true
		return nil, nil
	}
	h.visiting[child.item] = true
	defer delete(h.visiting, child.item)
	parent := h.newEntry(ref, ref.Item(), nil)
	return &parent, h.supplied(&parent)
}
