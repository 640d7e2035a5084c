package workspace

import (
	"slices"

	"bibls/internal/analysis/model/document"
)

// CitedKeys returns each key that the project cites once, in order. If citations may stand in
// a part that could not be read, it adds the keys of the last build that the databases have.
func (p *Project) CitedKeys() []string {
	var keys []string
	seen := map[string]bool{"": true}
	add := func(key string) {
		if !seen[key] {
			seen[key] = true
			keys = append(keys, key)
		}
	}
	for _, citation := range p.Citations {
		add(citation.Key)
	}
	if p.Document == nil || p.Reading.AllCitationsKnown() {
		return keys
	}
	for _, key := range p.Reading.BuiltKeys {
		if _, defined := p.Database().Resolve(key); defined || key == "*" {
			add(key)
		}
	}
	return keys
}

// UnreadParts returns the parts of the document that could not be followed, and may cite.
func (p *Project) UnreadParts() []document.Unread {
	var parts []document.Unread
	for _, part := range p.Reading.Unread {
		if part.HidesCitations {
			parts = append(parts, part)
		}
	}
	return parts
}

// UnreadNotice says in a clause what [Project.CitedKeys] does about the UnreadParts.
func (p *Project) UnreadNotice() string {
	if len(p.Reading.BuiltKeys) > 0 {
		return "what the unread parts cite is taken from the .aux file of the last build, which may be out of date"
	}
	return "what the unread parts cite is missing: build the document once, so that an .aux file lists it"
}

// MissingDatabase returns the first database that is certain to be missing, or else the first that may be, or nil.
func (p *Project) MissingDatabase() *MissingFile {
	if len(p.Missing) == 0 {
		return nil
	}
	return p.Missing[max(0, slices.IndexFunc(p.Missing, func(m *MissingFile) bool { return !m.MayExist }))]
}
