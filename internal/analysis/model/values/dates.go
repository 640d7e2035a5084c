package values

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"bibls/internal/syntax/lazy"
)

// Year checks a year. Words such as "in press" and sorting tricks are left alone.
func Year(value string) []Problem {
	text, span := Trim(value)
	switch {
	case allDigits(text) && len(text) != 4:
		message := fmt.Sprintf("the year `%s` does not have four digits, so it sorts wrongly", text)
		return []Problem{{Span: span, Severity: Information, Message: message}}
	case len(text) == len("2031-02-14") && ValidDate(text) && strings.Count(text, "-") == 2:
		const message = "the year field holds a whole date, which styles print and sort as it stands"
		problem := Problem{Span: span, Severity: Information, Message: message}
		return []Problem{problem.WithUnsafeFix("Keep only the year", text[:4])}
	}
	if allDigits(text) { // the usual case needs no regular expression
		return nil
	}
	if m := monthAndYear().FindStringSubmatch(text); m != nil && MonthNumber(m[1]+m[4]) > 0 {
		const message = "the year field holds a month, so the entry sorts wrongly: the month has a field of its own"
		problem := Problem{Span: span, Severity: Information, Message: message}
		return []Problem{problem.WithUnsafeFix("Keep only the year", m[2]+m[3])}
	}
	return nil
}

// monthAndYear matches a word and a year in either order, perhaps with a day.
var monthAndYear = lazy.Regexp(`^(?:\d\d?\.? )?([A-Za-z]+)[-.,/~ ]+(?:\d\d?, )?(\d{4})$|^(\d{4})[-,/~ ]+([A-Za-z]+)\.?(?: \d\d?)?$`)

// Date checks a biblatex date.
func Date(value string) []Problem {
	text, span := Trim(value)
	if text == "" || ValidDate(text) {
		return nil
	}
	problem := Problem{Span: span, Severity: Warning, Message: fmt.Sprintf(
		"biber ignores the date `%s`: it reads real dates in the forms 2031, 2031-02, 2031-02-14 and 2030/2031", Squeeze(text))}
	if fixed := normalizeDate(Squeeze(text)); ValidDate(fixed) {
		problem = problem.WithFix("Write "+fixed, fixed)
	}
	return []Problem{problem}
}

const isoTime = `T(?:[01]\d|2[0-4]):[0-5]\d:[0-6]\d(?:\.\d+)?(?:Z|[+-]\d\d(?::?\d\d)?)?`

// Biber reads the first two forms. The others are mistakes that can be corrected.
var (
	isoDate     = lazy.Regexp(`^(-?\d{4})(?:-(\d\d)(?:-(\d\d)(?:` + isoTime + `)?)?)?[?~%]?$`)
	vagueDate   = lazy.Regexp(`^(?:\d{3}X|\d\dXX|\d{4}-XX(?:-XX)?|\d{4}-\d\d-XX|Y-?\d{5,})$`)
	looseDate   = lazy.Regexp(`^(\d{4})[-/.](\d\d?)(?:[-/.](\d\d?)(?:[ T](\d\d:\d\d)(:\d\d)?)?)?$`)
	looseYears  = lazy.Regexp(`^(\d{4}) ?(?:-+|–|/) ?(\d{4})$`)
	spelledDate = lazy.Regexp(`^(?:(\d\d?)\.? )?([A-Za-z]+)\.?,? (?:(\d\d?), )?(\d{4})$`)
)

// ValidDate reports whether biber reads text as a date or a range of dates.
func ValidDate(text string) bool {
	from, to, isRange := strings.Cut(text, "/")
	if !isRange {
		return validSingleDate(text) || vagueDate().MatchString(text)
	}
	open := func(end string) bool { return end == "" || end == ".." }
	return (validSingleDate(from) && (open(to) || validSingleDate(to))) || (open(from) && validSingleDate(to))
}

func validSingleDate(text string) bool {
	if len(text) == 4 && allDigits(text) { // the usual case needs no regular expression
		return true
	}
	m := isoDate().FindStringSubmatch(text)
	if m == nil || m[2] == "" {
		return m != nil
	}
	year, month, day := number(m[1]), number(m[2]), number(m[3])
	if m[3] == "" {
		const firstSeason, lastSeason = 21, 41 // seasons, quarters and half-years
		return (1 <= month && month <= 12) || (firstSeason <= month && month <= lastSeason)
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return int(date.Month()) == month && date.Day() == day
}

// normalizeDate rewrites the spellings of a date that have only one reading.
func normalizeDate(text string) string {
	if m := looseYears().FindStringSubmatch(text); m != nil {
		return m[1] + "/" + m[2]
	}
	if m := spelledDate().FindStringSubmatch(text); m != nil && MonthNumber(m[2]) > 0 {
		return joinDate(m[4], MonthNumber(m[2]), m[1]+m[3])
	}
	m := looseDate().FindStringSubmatch(text)
	switch {
	case m == nil, m[3] == "" && text[4] == '/': // 2011/12 may be two years
		return ""
	case m[4] == "":
		return joinDate(m[1], number(m[2]), m[3])
	case m[5] == "":
		m[5] = ":00"
	}
	return joinDate(m[1], number(m[2]), m[3]) + "T" + m[4] + m[5]
}

func joinDate(year string, month int, day string) string {
	if day == "" {
		return fmt.Sprintf("%s-%02d", year, month)
	}
	return fmt.Sprintf("%s-%02d-%02d", year, month, number(day))
}

// number reads digits that a pattern has matched; no digits are 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// SplitDate returns the year and month of a single date; the month is 0 if the
// date has none. It fails for a range and for a date that is not valid.
func SplitDate(text string) (year string, month int, ok bool) {
	m := isoDate().FindStringSubmatch(text)
	if m == nil || !validSingleDate(text) || number(m[2]) > 12 {
		return "", 0, false
	}
	return m[1], number(m[2]), true
}

// MonthNumber returns the month, from 1, that text gives as a number, an English
// name or an abbreviation of one, and otherwise 0.
func MonthNumber(text string) int {
	if allDigits(text) {
		if n := number(text); n <= 12 {
			return n
		}
		return 0
	}
	text = strings.TrimSuffix(text, ".")
	for m := time.January; m <= time.December && len(text) >= 3; m++ {
		if name := m.String(); len(text) <= len(name) && strings.EqualFold(name[:len(text)], text) {
			return int(m)
		}
	}
	return 0
}

// MonthMacro returns the name of the standard macro for a month from 1 to 12.
func MonthMacro(month int) string { return strings.ToLower(time.Month(month).String()[:3]) }
