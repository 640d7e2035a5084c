package incremental

import (
	"math"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
)

// A quota tells which classes an excerpt still needs, on a walk away from its focus.
type quota struct {
	*report
	wanted classSet
	least  int
	// severities has the final severity of each class, and needed how many findings of that severity are needed.
	severities []diag.Severity
	needed     classCounts
	// The findings that were added before the walk may be ignored later, so they crowd out no others.
	addedBefore classCounts
	// reach is the farthest distance at which a finding may have been added.
	reach int
	// lastDistance is the reach at which a class had enough. An item that starts within it may still hold a nearer finding.
	lastDistance classCounts
}

func (r *report) quotaFor(excerpt *ide.Excerpt) *quota {
	q := &quota{report: r, wanted: r.reportable, least: excerpt.Least, addedBefore: r.added, reach: -1}
	q.severities = make([]diag.Severity, len(r.classes))
	for n, c := range r.classes {
		if excerpt.Severity != nil {
			q.severities[n] = excerpt.Severity(c.rule, c.severity)
		}
	}
	for n, severity := range q.severities {
		q.lastDistance[n] = math.MaxInt
		q.needed[n] = excerpt.Most
		for other := range q.severities {
			if q.severities[other] < severity {
				q.needed[n] -= r.all[other] - r.added[other]
			}
		}
		if severity == diag.Off {
			q.wanted &^= 1 << n
		}
	}
	q.update(q.reach)
	q.advanceTo(0)
	return q
}

// update notes which classes have enough, now that findings up to a distance have been added.
func (q *quota) update(distance int) {
	q.reach = max(q.reach, distance)
	var bySeverity [diag.Off + 1]int
	total := 0
	for n, severity := range q.severities {
		bySeverity[severity] += q.added[n] - q.addedBefore[n]
		total += q.added[n] - q.addedBefore[n]
	}
	for n, severity := range q.severities {
		if total >= q.least && bySeverity[severity] >= q.needed[n] {
			q.lastDistance[n] = min(q.lastDistance[n], q.reach)
		}
	}
}

// advanceTo gives up the classes of which nothing is needed from a distance on.
func (q *quota) advanceTo(distance int) {
	for n := range q.severities {
		if distance > q.lastDistance[n] {
			q.wanted &^= 1 << n
		}
	}
}
