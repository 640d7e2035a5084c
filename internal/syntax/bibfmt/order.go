package bibfmt

import (
	"slices"
	"strings"
)

// ordered sorts the entries topologically: of those that wait for no other, the least goes next.
func (s *sorter) ordered() []unit {
	followers, waits := s.constraints()
	var ready []int // the entries that wait for no other, sorted
	for i := range s.entries {
		if waits[i] == 0 {
			ready = append(ready, i)
		}
	}
	slices.SortFunc(ready, s.compare)
	sorted := make([]unit, 0, len(s.entries))
	firstWaiting := 0
	for len(sorted) < len(s.entries) {
		if len(ready) == 0 { // crossrefs form a cycle: break it at the first entry left
			firstWaiting += slices.IndexFunc(waits[firstWaiting:], func(n int) bool { return n > 0 })
			waits[firstWaiting] = 0
			ready = append(ready, firstWaiting)
		}
		next := ready[0]
		ready = ready[1:]
		sorted = append(sorted, s.entries[next])
		for _, follower := range followers[next] {
			waits[follower]--
			if waits[follower] == 0 {
				at, _ := slices.BinarySearchFunc(ready, follower, s.compare)
				ready = slices.Insert(ready, at, follower)
			}
		}
	}
	return sorted
}

// constraints returns the entries that must follow each entry, and how many each must wait for.
func (s *sorter) constraints() (followers [][]int, waits []int) {
	followers = make([][]int, len(s.entries))
	waits = make([]int, len(s.entries))
	precede := func(before, after int) {
		followers[before] = append(followers[before], after)
		waits[after]++
	}
	firstWithKey := map[string]int{}
	for i, u := range slices.Backward(s.entries) {
		key := keyIdentity(u.item.Slice(u.item.Key), s.dialect)
		if later, ok := firstWithKey[key]; ok {
			precede(i, later)
		}
		firstWithKey[key] = i
	}
	for i, u := range s.entries {
		if parent, ok := firstWithKey[u.parent]; ok && u.parent != "" && parent != i {
			precede(i, parent)
		}
	}
	return followers, waits
}

// compare orders two entries. One that lacks a field goes last in either direction.
func (s *sorter) compare(i, j int) int {
	for n, by := range s.by {
		a, b := s.entries[i].sortKeys[n], s.entries[j].sortKeys[n]
		switch {
		case a == b:
		case a == "" || b == "" || strings.HasPrefix(by, "-"):
			return strings.Compare(b, a)
		default:
			return strings.Compare(a, b)
		}
	}
	return i - j
}
