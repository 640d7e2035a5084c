package incremental

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/diag"
)

// A Signature sums up an entry for a rule that compares entries with each other.
// Entries whose signatures share a hash, directly or through others, form a
// group. Signatures are compared with ==, and a group is compared again only if one of them changes.
type Signature interface {
	// Hashes returns two different hashes. Zero stands for none.
	Hashes() [2]uint64
	// Compare is called on the first signature of a group of two or more, which are in the order of reading.
	Compare(group []*Member)
}

// A Member is an entry in a group.
type Member struct {
	Signature Signature
	hashes    [2]uint64
	rule      *diag.Rule
	result    *result // nil once the entry has left the group
	// finding and other are set by Report.
	finding *Finding
	other   *result
	class   int // of the finding
}

// Join has the item compared with the others that join for the same rule.
func (c *Context) Join(rule *diag.Rule, signature Signature) {
	c.members = append(c.members, Member{Signature: signature, hashes: signature.Hashes(), rule: rule})
}

// Report puts a finding on the member's key, and points from there to the key
// of another member, with the finding's OtherLabel. Several members can share one finding.
func (m *Member) Report(f *Finding, other *Member) {
	m.finding = f
	m.other = other.result
}

// A groupIndex lists one rule's members by hash.
type groupIndex struct {
	// byHash keeps the members that have left until their list is next read.
	byHash map[uint64][]*Member
	// changed holds the hashes whose lists have changed since the groups were last compared.
	changed []uint64
}

// replaceMembers takes a result out of its groups and puts it in those of
// members, unless they are the same. It returns the members that are then in force.
func (s *store) replaceMembers(r *result, members []Member) []Member {
	if slices.EqualFunc(r.members, members, func(a, b Member) bool { return a.Signature == b.Signature }) {
		return r.members
	}
	for i := range r.members {
		m := &r.members[i]
		s.countMember(m, -1)
		m.result = nil
		index := s.groups[m.rule]
		index.changed = append(index.changed, m.hashes[:]...)
	}
	for i := range members {
		m := &members[i]
		m.result = r
		if s.groups[m.rule] == nil {
			s.groups[m.rule] = &groupIndex{byHash: make(map[uint64][]*Member, s.entries)}
		}
		s.groups[m.rule].add(m)
	}
	return members
}

func (x *groupIndex) add(m *Member) {
	for _, hash := range m.hashes {
		if hash == 0 {
			continue
		}
		list := append(x.byHash[hash], m)
		x.byHash[hash] = list
		if len(list) > 1 { // a member that is alone has nothing to be compared with
			x.changed = append(x.changed, hash)
		}
	}
}

// countMember adds a member's finding to the counts, or with a delta of -1 takes it out.
func (s *store) countMember(m *Member, delta int) {
	if m.finding != nil {
		m.class = s.classOf(m.finding)
		m.result.block.file.counts[m.class] += delta
	}
}

// compareGroups brings the findings of all changed groups up to date.
func (s *store) compareGroups() {
	for _, index := range s.groups {
		seen := map[uint64]bool{}
		for _, hash := range index.changed {
			s.compare(index.group(hash, seen))
		}
		index.changed = nil
	}
}

func (s *store) compare(group []*Member) {
	for _, m := range group {
		s.countMember(m, -1)
		m.finding = nil
		m.other = nil
	}
	if len(group) > 1 {
		group[0].Signature.Compare(group)
	}
	for _, m := range group {
		s.countMember(m, 1)
		s.classify(m.result.place)
	}
}

// group returns, in the order of reading, the members that a hash leads to.
// It skips the hashes in seen, and adds those that it follows.
func (x *groupIndex) group(first uint64, seen map[uint64]bool) []*Member {
	var group []*Member
	for queue := []uint64{first}; len(queue) > 0; queue = queue[1:] {
		hash := queue[0]
		if seen[hash] {
			continue
		}
		seen[hash] = true
		list := slices.DeleteFunc(x.byHash[hash], func(m *Member) bool { return m.result == nil })
		if len(list) == 0 {
			delete(x.byHash, hash)
			continue
		}
		x.byHash[hash] = list
		group = append(group, list...)
		for _, m := range list {
			for _, next := range m.hashes {
				if next != 0 && next != hash {
					queue = append(queue, next)
				}
			}
		}
	}
	slices.SortFunc(group, func(a, b *Member) int {
		return cmp.Or(a.result.block.file.order-b.result.block.file.order, a.result.index()-b.result.index())
	})
	return slices.Compact(group)
}
