package incremental

import "slices"

// A usage says who uses a name, and whose findings hold only while nobody does.
type usage struct {
	uses     int
	findings []ownedFinding
}

type ownedFinding struct {
	*Finding
	owner *result
}

func (s *store) usageOf(name uint64) *usage {
	if s.usages[name] == nil {
		s.usages[name] = &usage{}
	}
	return s.usages[name]
}

func (s *store) dropIfEmpty(name uint64, u *usage) {
	if u.uses == 0 && len(u.findings) == 0 {
		delete(s.usages, name)
	}
}

// isHidden reports whether a finding holds only while a name is unused, and the name is used.
func (s *store) isHidden(f *Finding) bool {
	return f.unlessUsed != 0 && s.usages[f.unlessUsed] != nil && s.usages[f.unlessUsed].uses > 0
}

// countUses adds uses of some names, or with a delta of -1 takes them out. The first use
// of a name hides the findings that call it unused, and they come back when the last one goes.
func (s *store) countUses(names []uint64, delta int) {
	for _, name := range names {
		u := s.usageOf(name)
		wasUsed := u.uses > 0
		u.uses += delta
		if wasUsed == (u.uses > 0) {
			continue
		}
		for _, f := range u.findings {
			f.owner.block.file.counts[s.classOf(f.Finding)] -= delta
			s.classify(f.owner.place)
		}
		s.dropIfEmpty(name, u)
	}
}

// countUnlessUsed adds a result's finding about an unused name, or with a delta of -1 takes it out.
func (s *store) countUnlessUsed(r *result, f *Finding, delta int) {
	u := s.usageOf(f.unlessUsed)
	if u.uses == 0 {
		r.block.file.counts[s.classOf(f)] += delta
	}
	if delta > 0 {
		u.findings = append(u.findings, ownedFinding{f, r})
		return
	}
	u.findings = slices.DeleteFunc(u.findings, func(other ownedFinding) bool { return other.Finding == f })
	s.dropIfEmpty(f.unlessUsed, u)
}

// canTellUnused is false while an item that may use a name is unchecked, and for a library of strings for other files.
func (s *store) canTellUnused() bool { return s.entries > 0 && s.states[unchecked] == 0 }
