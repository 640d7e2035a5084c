package bibcheck

import (
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/syntax/bib"
)

// A link is a key in a field such as crossref, with the entry that it names.
type link struct {
	database.Mention
	target database.Ref // zero if the key is undefined
	status linkStatus
}

// A linkStatus says whether the program can follow a link, or why not.
type linkStatus uint8

const (
	linkOK        linkStatus = iota
	linkUndefined            // no entry has the key
	linkNotXData             // an xdata field names an entry of another type
	linkToSelf               // the entry inherits from itself
	linkInCycle              // biber: the target inherits from this entry
	linkNested               // BibTeX: the target has a crossref of its own
)

// inherits reports whether fields are inherited over the link.
func (l *link) inherits() bool { return l.Kind == database.Crossref || l.Kind == database.XData }

// resolveLinks sets links and ancestorsKnown.
func (p *pass) resolveLinks() {
	p.links = p.links[:0]
	p.ancestorsKnown = true
	for i := range p.fields {
		f := &p.fields[i]
		holdsKeys := f.kind == schema.Key || f.kind == schema.Keys
		if holdsKeys && !f.overridden && !p.repeated && (p.biblatex() || f.name == "crossref") {
			p.resolveField(f)
		}
	}
	for _, l := range p.links {
		if l.inherits() && (l.status != linkOK || l.target.Item().Err != nil) {
			p.ancestorsKnown = false
		}
	}
}

// resolveField adds the links in one field.
func (p *pass) resolveField(f *field) {
	v := p.valueOf(p.Ref, f.Field)
	switch {
	case !v.complete: // an undefined string, which is reported as that
		if f.name == "crossref" || f.name == "xdata" {
			p.ancestorsKnown = false
		}
	case v.isEmpty() && !p.biblatex(): // BibTeX looks for an entry with the empty key
		empty := database.Mention{Kind: database.Crossref, Field: f.Field, Span: f.ValueSpan()}
		p.links = append(p.links, link{Mention: empty, status: linkUndefined})
	default:
		for _, m := range p.DB.FieldMentions(p.Ref, f.Field) {
			if m.Kind != database.Alias {
				p.links = append(p.links, p.resolve(m))
			}
		}
	}
}

func (p *pass) resolve(m database.Mention) link {
	target, found := p.DB.Resolve(m.Key)
	l := link{Mention: m, target: target}
	switch {
	case !found:
		l.status = linkUndefined
	case m.Kind == database.XData && target.Type() != "xdata":
		l.status = linkNotXData
	case !l.inherits():
	case target == p.Ref:
		l.status = linkToSelf
	case p.biblatex() && p.leadsBack(target, m.Kind, map[*bib.Item]bool{}):
		l.status = linkInCycle
	case !p.biblatex() && target.Item().Field("crossref") != nil:
		l.status = linkNested
	}
	return l
}

// leadsBack reports whether links of one kind lead from an entry to the one that is checked.
func (p *pass) leadsBack(from database.Ref, kind database.LinkKind, seen map[*bib.Item]bool) bool {
	const maxSeen = 100 // without a bound, a long chain would take quadratic time
	if from == p.Ref {
		return true
	}
	if seen[from.Item()] || len(seen) > maxSeen {
		return false
	}
	seen[from.Item()] = true
	for _, m := range p.DB.Links(from, kind) {
		if next, ok := p.DB.Resolve(m.Key); ok && p.leadsBack(next, kind, seen) {
			return true
		}
	}
	return false
}
