package config

import "slices"

// A Severity says how much a finding matters. A smaller value is more severe.
type Severity uint8

// The severities. The zero value is none of them.
const (
	Error Severity = iota + 1
	Warning
	Information
	Hint
	Off // of a rule whose findings are not reported
)

var severityNames = []string{Error: "error", Warning: "warning", Information: "information", Hint: "hint", Off: "off"}

func (s Severity) String() string { return severityNames[s] }

// ParseSeverity returns the severity of a name, or zero.
func ParseSeverity(name string) Severity { return Severity(max(slices.Index(severityNames, name), 0)) }

// Severity returns the severity that the settings give a diagnostic code, or zero.
func (s *Settings) Severity(code string) Severity {
	return ParseSeverity(s.Rules[code])
}
