package incremental

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
)

// A class is the findings of one rule and severity. Classes are numbered as they
// turn up. With a count for each, an excerpt can say how many findings it leaves out without visiting them.
type class struct {
	rule     *diag.Rule
	severity diag.Severity
	// unlessUsed is set for the findings about unused names.
	unlessUsed bool
}

// A classSet has one bit for each class's number.
type classSet uint64

func (s classSet) has(n int) bool { return s&(1<<n) != 0 }

const (
	maxClasses = 63
	// alwaysVisit, the last bit, marks a slot with findings that no count covers:
	// remote ones, and those of classes beyond maxClasses.
	alwaysVisit classSet = 1 << maxClasses
	allClasses           = ^classSet(0)
)

// classCounts counts findings by the number of their class.
type classCounts [maxClasses + 1]int

func (c *classCounts) total() int {
	sum := 0
	for _, count := range c {
		sum += count
	}
	return sum
}

// classOf returns the number of a finding's class, or maxClasses if no number is left.
func (s *store) classOf(f *Finding) int {
	c := class{f.Rule, f.Severity, f.unlessUsed != 0}
	if n := slices.Index(s.classes, c); n >= 0 {
		return n
	}
	n := len(s.classes)
	if n < maxClasses {
		s.classes = append(s.classes, c)
	}
	return n
}

// countFindings adds a result's findings to the counts, or with a delta of -1 takes them out.
func (s *store) countFindings(r *result, findings []*Finding, delta int) {
	for _, finding := range findings {
		switch {
		case finding.target != nil:
			s.countRemote(finding, delta)
		case finding.unlessUsed != 0:
			s.countUnlessUsed(r, finding, delta)
		default:
			r.block.file.counts[s.classOf(finding)] += delta
		}
	}
}

// classify notes in a slot which classes a report would find there.
func (s *store) classify(p place) {
	var classes classSet
	sl := p.slot()
	if s.remote[sl.item] != nil {
		classes = alwaysVisit
	}
	if sl.result != nil {
		for _, f := range sl.result.findings {
			if f.target == nil && !s.isHidden(f) {
				classes |= 1 << s.classOf(f)
			}
		}
		for i := range sl.result.members {
			if m := &sl.result.members[i]; m.finding != nil {
				classes |= 1 << m.class
			}
		}
	}
	p.setClasses(classes)
}

// A remoteFinding stands in another item than those whose checks found it.
type remoteFinding struct {
	*Finding
	results int // how many hold an equal finding
}

// countRemote adds a finding to those of its target, or with a delta of -1 takes it out.
func (s *store) countRemote(f *Finding, delta int) {
	if delta > 0 {
		ref := f.targetRef
		f.targetRef = database.Ref{} // it would keep this version of the database alive
		target := s.fileOf(ref.File()).at(ref.Index)
		target.setClasses(target.slot().classes | alwaysVisit)
	}
	list := s.remote[f.target]
	i := slices.IndexFunc(list, func(other remoteFinding) bool {
		return samePlace(other.Finding, f) && other.Severity == f.Severity && other.Message == f.Message
	})
	if i < 0 {
		i = len(list)
		list = append(list, remoteFinding{Finding: f})
	}
	list[i].results += delta
	if list[i].results == 0 {
		list = slices.Delete(list, i, i+1)
	}
	if len(list) == 0 {
		delete(s.remote, f.target)
	} else {
		s.remote[f.target] = list
	}
}

func samePlace(a, b *Finding) bool { return a.Rule == b.Rule && a.Span == b.Span }
