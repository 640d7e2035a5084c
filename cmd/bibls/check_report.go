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
)

// reportWriters holds the formats of check. Their errors come out when the writer is flushed.
var reportWriters = map[string]func(*bufio.Writer, analysis.Report, palette){
	"text":   writeTextReport,
	"json":   writeJSONReport,
	"github": writeGitHubReport,
}

func writeJSONReport(out *bufio.Writer, report analysis.Report, _ palette) {
	_ = writeJSON(out, append([]analysis.Finding{}, report.Findings...)) // no findings give [], not null
}

var (
	githubLevels   = map[string]string{"error": "error", "warning": "warning", "information": "notice", "hint": "notice"}
	githubMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

func writeGitHubReport(out *bufio.Writer, report analysis.Report, _ palette) {
	for _, f := range report.Findings {
		place := fmt.Sprintf("file=%s,line=%d,endLine=%d", githubProperty.Replace(printable(filepath.ToSlash(f.File))), f.Line, f.EndLine)
		if f.Line == f.EndLine { // GitHub refuses columns on several lines
			place += fmt.Sprintf(",col=%d,endColumn=%d", f.Column, f.EndColumn)
		}
		fmt.Fprintf(out, "::%s %s,title=%s::%s\n", githubLevels[f.Severity], place, f.Code, githubMessage.Replace(printable(f.Message)))
	}
}

var severityColours = map[string]string{"error": red, "warning": yellow, "information": blue, "hint": cyan}

func writeTextReport(out *bufio.Writer, report analysis.Report, colours palette) {
	counts := map[string]int{}
	var line []rune // decoded once for all its findings
	var decoded analysis.Place
	afterHint := false
	for _, f := range report.Findings {
		counts[f.Severity]++
		// A hint takes one line, so that many of them do not bury what matters.
		isHint := f.Severity == "hint"
		if afterHint && !isHint {
			fmt.Fprintln(out)
		}
		fmt.Fprintf(out, "%s %s %s %s\n", colours.paint(bold, placeText(f.Place)+":"), colours.paint(severityColours[f.Severity], f.Severity+":"),
			printable(f.Message), colours.paint(faint, "["+f.Code+"]"))
		if afterHint = isHint; isHint {
			continue
		}
		if f.File != decoded.File || f.Line != decoded.Line {
			line, decoded = []rune(f.SourceLine), f.Place
		}
		writeDetails(out, f, line, colours)
	}
	if afterHint {
		fmt.Fprintln(out)
	}
	fmt.Fprintln(out, summary(report, counts))
}

func writeDetails(out *bufio.Writer, f analysis.Finding, line []rune, colours palette) {
	number := strconv.Itoa(f.Line)
	gutter := strings.Repeat(" ", len(number)+2)
	shown, indent, length := excerpt(line, f.Place)
	carets := colours.paint(severityColours[f.Severity], strings.Repeat("^", length))
	fmt.Fprintf(out, "%s %s\n", colours.paint(faint, "  "+number+" |"), shown)
	fmt.Fprintf(out, "%s %s%s\n", colours.paint(faint, gutter+" |"), strings.Repeat(" ", indent), carets)
	for _, note := range f.Related {
		fmt.Fprintf(out, "%s %s: %s\n", colours.paint(faint, gutter+" ="), placeText(note.Place), printable(note.Message))
	}
	if f.Witness != "" {
		fmt.Fprintf(out, "%s BibTeX shows it on:\n", colours.paint(faint, gutter+" ="))
		for line := range strings.Lines(strings.TrimSpace(f.Witness) + "\n") {
			fmt.Fprintf(out, "%s     %s", gutter, printable(line))
		}
	}
	fmt.Fprintln(out)
}

func placeText(p analysis.Place) string {
	return fmt.Sprintf("%s:%d:%d", printable(p.File), p.Line, p.Column)
}

// excerpt returns a line, cut to a window around a place, and where the carets go in terminal cells.
func excerpt(runes []rune, f analysis.Place) (line string, indent, length int) {
	const before, after = 60, 100
	start, end := min(f.Column-1, len(runes)), len(runes)
	if f.EndLine == f.Line {
		end = min(f.EndColumn-1, end)
	}
	from, to := 0, len(runes)
	if len(runes) > before+after {
		from, to = max(start-before, 0), min(start+after, len(runes))
	}
	end = min(end, to)
	show := func(part []rune) string { return strings.ReplaceAll(printable(string(part)), "\t", "    ") }
	head, marked, tail := show(runes[from:start]), show(runes[start:end]), show(runes[end:to])
	if from > 0 {
		head = "…" + head
	}
	if to < len(runes) {
		tail += "…"
	}
	return head + marked + tail, cells(head), max(cells(marked), 1)
}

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

func summary(report analysis.Report, counts map[string]int) string {
	var parts []string
	for _, severity := range severities {
		if n := counts[severity]; n > 0 {
			parts = append(parts, counted(n, strings.Replace(severity, "information", "note", 1)))
		}
	}
	if len(parts) == 0 {
		parts = []string{"No findings"}
	}
	text := strings.Join(parts, ", ") + " in " + counted(report.Files, "file")
	if report.Fixed > 0 {
		text += fmt.Sprintf("; %d fixed", report.Fixed)
	}
	return text + "."
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
