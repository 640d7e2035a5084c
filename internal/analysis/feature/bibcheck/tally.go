package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/syntax/bib"
)

// A class is the findings of one rule and severity. A ledger numbers them as they turn up.
type class struct {
	rule     *diag.Rule
	severity diag.Severity
}

// A classSet has a bit for each class's number.
type classSet uint64

const (
	// untallied stands for the findings in an item that its own verdict does not
	// decide. It is also the bit of any classes for which no number is left.
	untallied  classSet = 1 << mostClasses
	everyClass          = ^classSet(0)

	mostClasses = 63
)

// A tally counts findings by the number of their class.
type tally [mostClasses + 1]int

func (t *tally) total() (sum int) {
	for _, count := range t {
		sum += count
	}
	return sum
}

func (l *ledger) classOf(f *finding) int {
	n := slices.Index(l.classes, class{f.rule, f.severity})
	if n < 0 {
		if n = len(l.classes); n < mostClasses {
			l.classes = append(l.classes, class{f.rule, f.severity})
		}
	}
	return n
}

// enter adds a verdict's findings to the counts, or with a delta of -1 takes them out.
func (l *ledger) enter(v *verdict, delta int) {
	for _, f := range v.findings {
		if f.in == nil {
			v.page.tally[l.classOf(f)] += delta
		} else {
			l.lodge(f, delta)
		}
	}
	if v.twin != nil {
		v.page.tally[l.classOf(v.twin.finding)] += delta
	}
}

// classify notes in a slot which classes a report would find there.
func (l *ledger) classify(s *slot) {
	s.classes = 0
	if s.item.Kind == bib.String || s.item.Kind == bib.Comment || l.lodged[s.item] != nil {
		s.classes = untallied
	}
	if s.verdict == nil {
		return
	}
	for _, f := range s.verdict.findings {
		if f.in == nil {
			s.classes |= 1 << l.classOf(f)
		}
	}
	if twin := s.verdict.twin; twin != nil {
		s.classes |= 1 << l.classOf(twin.finding)
	}
}

// A lodger is a finding that stands in another item, its host, than those it was found in.
type lodger struct {
	*finding
	verdicts int // how many hold it
}

func (l *ledger) lodge(f *finding, delta int) {
	lodgers := l.lodged[f.in]
	l.newHosts = l.newHosts || lodgers == nil
	i := slices.IndexFunc(lodgers, func(other lodger) bool {
		return other.sameAs(f) && other.severity == f.severity && other.message == f.message
	})
	if i < 0 {
		i, lodgers = len(lodgers), append(lodgers, lodger{finding: f})
	}
	if lodgers[i].verdicts += delta; lodgers[i].verdicts == 0 {
		lodgers = slices.Delete(lodgers, i, i+1)
	}
	if l.lodged[f.in] = lodgers; len(lodgers) == 0 {
		delete(l.lodged, f.in)
	}
}

// flagHosts finds the slots of the items that have got their first lodger.
func (l *ledger) flagHosts() {
	if !l.newHosts {
		return
	}
	l.newHosts = false
	for _, p := range l.pages {
		for i := range p.slots {
			if s := &p.slots[i]; s.classes&untallied == 0 && l.lodged[s.item] != nil {
				s.classes |= untallied
			}
		}
	}
}
