package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A field is one of an entry's fields, with the meaning of its name.
type field struct {
	*bib.Field
	*fieldInfo
	// intended is the name, or that of an absent field of which it is a misspelling.
	// The misspelling is reported, and nothing that follows from it.
	intended string
	// overridden is set if the program takes another field of the same name.
	overridden bool
}

// A fieldInfo is what a field's name means in an environment.
type fieldInfo struct {
	written string
	lower   string
	name    string // in lower case, with an alias resolved
	kind    schema.Kind
	// read is set if the style or the table has the field. No program looks at the others.
	read bool
	// familiar is set if any dialect or well-known style has the field.
	familiar bool
	// typoOf is the field that this one seems a misspelling of, or "".
	typoOf string
	// identifies is set if the field helps to tell one work from another.
	identifies bool
	// rules are those that select the field.
	rules []*rule
	// bit is the same for equal names, and seldom for others.
	bit uint64
}

// infoOf returns the meaning of a field's name.
func (p *pass) infoOf(written string) *fieldInfo {
	if info := p.fieldInfos[written]; info != nil {
		return info
	}
	const maxInfos = 4096 // every keystroke in a name makes a new one
	if len(p.fieldInfos) >= maxInfos {
		clear(p.fieldInfos)
	}
	written = strings.Clone(written) // so as not to keep the file's text alive
	lower := scan.Lower(written)
	info := &fieldInfo{written: written, lower: lower, name: lower, kind: schema.KindOf(lower), bit: 1 << (hashLetters(lower) % 64)}
	if p.style != nil {
		info.read = slices.Contains(p.style.Fields(), lower)
	} else if field := p.table.Field(lower); field != nil {
		info.read = true
		info.name = p.table.Canonical(lower)
		info.kind = field.Kind
	}
	if !info.read && !isListed(p.ownFields, lower) {
		info.typoOf = p.misspeltField(lower)
	}
	info.familiar = schema.Describe(lower) != nil
	info.identifies = identifiesWork(info.name)
	for _, r := range p.fieldRules {
		if r.fields(p.environment, info) {
			info.rules = append(info.rules, r)
		}
	}
	p.fieldInfos[written] = info
	return info
}

// isProse reports whether the field holds TeX text.
func (f *fieldInfo) isProse() bool {
	return f.kind == schema.Text || f.kind == schema.List || f.kind == schema.Names
}

// readFields sets the pass's fields to those of its entry.
func (p *pass) readFields() {
	p.fields = slices.Grow(p.fields[:0], len(p.Item.Fields))[:len(p.Item.Fields)]
	for i := range p.fields {
		f := &p.Item.Fields[i]
		// Most entries have the fields of the one before in the same order, which saves a look-up.
		info := p.fields[i].fieldInfo
		if written := p.Item.Slice(f.Name); info == nil || info.written != written {
			info = p.infoOf(written)
		}
		p.fields[i] = field{Field: f, fieldInfo: info, intended: info.name}
	}
	p.markOverridden()
	for i := range p.fields {
		if f := &p.fields[i]; f.typoOf != "" && p.field(p.table.Canonical(f.typoOf)) == nil {
			f.intended = p.table.Canonical(f.typoOf)
		}
	}
}

// markOverridden marks the repeated fields that the program ignores: BibTeX keeps the first, and biber the last.
func (p *pass) markOverridden() {
	// Only a field whose bit occurs twice can be repeated, so most entries need no map.
	var once, twice uint64
	for i := range p.fields {
		twice |= once & p.fields[i].bit
		once |= p.fields[i].bit
	}
	if twice == 0 {
		return
	}
	kept := map[string]*field{}
	for i := range p.fields {
		f := &p.fields[i]
		if f.bit&twice == 0 {
			continue
		}
		switch earlier := kept[f.lower]; {
		case earlier == nil:
			kept[f.lower] = f
		case p.biblatex():
			earlier.overridden = true
			kept[f.lower] = f
		default:
			f.overridden = true
		}
	}
}

// field returns the entry's field of a canonical name that the program reads, or nil.
func (p *pass) field(name string) *field {
	for i := range p.fields {
		if f := &p.fields[i]; f.name == name && !f.overridden {
			return f
		}
	}
	return nil
}

// allFields returns the fields that the entry has or inherits, by their intended names, and whether all are known.
func (p *pass) allFields() (map[string]database.FieldRef, bool) {
	return p.DB.Fields(p.Ref, func(f database.FieldRef, name string) string {
		if meant := p.infoOf(f.Name()).typoOf; meant != "" {
			return p.table.Canonical(meant)
		}
		return name
	})
}
