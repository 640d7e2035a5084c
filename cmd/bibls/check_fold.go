package main

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"

	"bibls/analysis"
)

// The text output lists hints only if there are few. Of a long run of findings
// with one code and severity, it lists the first.
const (
	fewHints = 3
	longRun  = 20
	runStart = 5
)

// A tally counts the findings of one code and severity that are not listed.
type tally struct {
	severity, code string
	listed, folded int
}

// fold returns the findings to list, and the counts of the others, the most severe and frequent first.
func fold(findings []analysis.Finding, foldHints bool) (listed []analysis.Finding, tallies []tally) {
	totals := map[tally]int{}
	hints := 0
	for _, f := range findings {
		totals[tally{severity: f.Severity, code: f.Code}]++
		if f.Severity == "hint" {
			hints++
		}
	}
	room := map[tally]int{}
	for t, total := range totals {
		switch {
		case t.severity == "hint" && foldHints && hints > fewHints:
			room[t] = 0
		case total > longRun:
			room[t] = runStart
		default:
			room[t] = total
			continue
		}
		tallies = append(tallies, tally{t.severity, t.code, room[t], total - room[t]})
	}
	for _, f := range findings {
		if t := (tally{severity: f.Severity, code: f.Code}); room[t] > 0 {
			room[t]--
			listed = append(listed, f)
		}
	}
	slices.SortFunc(tallies, func(a, b tally) int {
		bySeverity := slices.Index(severities, a.severity) - slices.Index(severities, b.severity)
		return cmp.Or(bySeverity, b.folded-a.folded, cmp.Compare(a.code, b.code))
	})
	return listed, tallies
}

func writeTallies(out *bufio.Writer, tallies []tally, colours palette) {
	if len(tallies) == 0 {
		return
	}
	fmt.Fprintln(out, "Not listed (see them with --rule CODE, or with --all):")
	for _, t := range tallies {
		more := ""
		if t.listed > 0 {
			more = " more"
		}
		severity := colours.paint(severityColours[t.severity], t.severity+":")
		fmt.Fprintf(out, "  %s %d%s %s\n", severity, t.folded, more, colours.paint(faint, "["+t.code+"]"))
	}
	fmt.Fprintln(out)
}
