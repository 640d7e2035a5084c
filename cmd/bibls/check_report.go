package main

import (
	"bufio"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"bibls/analysis"
	"bibls/internal/syntax/display"
)

func writeJSONReport(out *bufio.Writer, report analysis.Report) {
	_ = writeJSON(out, append([]analysis.Finding{}, report.Findings...)) // no findings give [], not null
}

var (
	githubLevels   = map[string]string{"error": "error", "warning": "warning", "information": "notice", "hint": "notice"}
	githubMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

func writeGitHubReport(out *bufio.Writer, report analysis.Report) {
	for _, f := range report.Findings {
		file := githubProperty.Replace(display.Printable(filepath.ToSlash(f.File)))
		place := fmt.Sprintf("file=%s,line=%d,endLine=%d", file, f.Line, f.EndLine)
		if f.Line == f.EndLine { // GitHub refuses columns on several lines
			place += fmt.Sprintf(",col=%d,endColumn=%d", f.Column, f.EndColumn)
		}
		message := githubMessage.Replace(display.Printable(f.Message))
		fmt.Fprintf(out, "::%s %s,title=%s::%s\n", githubLevels[f.Severity], place, f.Code, message)
	}
}

var severityColours = map[string]string{"error": red, "warning": yellow, "information": blue, "hint": cyan}

func writeFindings(out *bufio.Writer, findings []analysis.Finding, colours palette) {
	var line []rune            // decoded once for all its findings, since a line can be a whole file
	var decoded analysis.Place // which line that is
	afterHint := false
	for _, f := range findings {
		// A hint takes one line, so that many of them do not bury what matters.
		isHint := f.Severity == "hint"
		if afterHint && !isHint {
			fmt.Fprintln(out)
		}
		fmt.Fprintln(out, headline(f.Place, f.Severity, f.Message, colours), colours.paint(faint, "["+f.Code+"]"))
		afterHint = isHint
		if isHint {
			continue
		}
		if f.File != decoded.File || f.Line != decoded.Line {
			line = []rune(f.SourceLine)
			decoded = f.Place
		}
		writeDetails(out, f, line, colours)
	}
	if afterHint {
		fmt.Fprintln(out)
	}
}

// headline returns "file:line:column: severity: message", or less if there is no place.
func headline(place analysis.Place, severity, message string, colours palette) string {
	text := colours.paint(severityColours[severity], severity+":") + " " + display.Printable(message)
	if place.File == "" {
		return text
	}
	return colours.paint(bold, placeText(place)+":") + " " + text
}

// writeDetails prints a finding's line with carets under it, its related places and its witness.
func writeDetails(out *bufio.Writer, f analysis.Finding, line []rune, colours palette) {
	number := strconv.Itoa(f.Line)
	gutter := strings.Repeat(" ", len(number)+2)
	shown, indent, length := excerpt(line, f.Place)
	carets := colours.paint(severityColours[f.Severity], strings.Repeat("^", length))
	fmt.Fprintf(out, "%s %s\n", colours.paint(faint, "  "+number+" |"), shown)
	fmt.Fprintf(out, "%s %s%s\n", colours.paint(faint, gutter+" |"), strings.Repeat(" ", indent), carets)
	for _, note := range f.Related {
		fmt.Fprintf(out, "%s %s: %s\n", colours.paint(faint, gutter+" ="), placeText(note.Place), display.Printable(note.Message))
	}
	if f.Witness != "" {
		fmt.Fprintf(out, "%s BibTeX shows it on:\n", colours.paint(faint, gutter+" ="))
		for line := range strings.Lines(strings.TrimSpace(f.Witness) + "\n") {
			fmt.Fprintf(out, "%s     %s", gutter, display.Printable(line))
		}
	}
	fmt.Fprintln(out)
}

func placeText(p analysis.Place) string {
	return fmt.Sprintf("%s:%d:%d", display.Printable(p.File), p.Line, p.Column)
}

// excerpt returns a line, cut to a window around a place, and where the carets go in terminal cells.
func excerpt(runes []rune, f analysis.Place) (line string, indent, length int) {
	const before, after = 60, 100 // the window, in characters from the start of the place
	start, end := min(f.Column-1, len(runes)), len(runes)
	if f.EndLine == f.Line {
		end = min(f.EndColumn-1, end)
	}
	from, to := 0, len(runes)
	if len(runes) > before+after {
		from, to = max(start-before, 0), min(start+after, len(runes))
	}
	end = min(end, to)
	show := func(part []rune) string { return strings.ReplaceAll(display.Printable(string(part)), "\t", "    ") }
	head, marked, tail := show(runes[from:start]), show(runes[start:end]), show(runes[end:to])
	if from > 0 {
		head = "…" + head
	}
	if to < len(runes) {
		tail += "…"
	}
	return head + marked + tail, cells(head), max(cells(marked), 1)
}

// cells returns the width of a text in a terminal, where a combining mark takes no room and a wide character twice as much.
func cells(text string) (n int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

func summary(report analysis.Report) string {
	counts := map[string]int{}
	for _, f := range report.Findings {
		counts[f.Severity]++
	}
	var parts []string
	for _, severity := range severities {
		if n := counts[severity]; n > 0 {
			parts = append(parts, display.Count(n, strings.Replace(severity, "information", "note", 1)))
		}
	}
	if len(parts) == 0 {
		parts = []string{"No findings"}
	}
	text := strings.Join(parts, ", ") + " in " + display.Count(report.Files, "file")
	if report.Fixed > 0 {
		text += fmt.Sprintf("; %d fixed", report.Fixed)
	}
	return text + "."
}
