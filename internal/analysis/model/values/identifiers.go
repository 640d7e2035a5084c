package values

import (
	"fmt"
	"net/url"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// resolvers are what people leave in front of a DOI, in the order they occur.
var resolvers = []string{
	"https://", "http://", "www.", "dx.", "doi.org/", "doi.acm.org/", "doi.ieeecomputersociety.org/", "doi:", "doi ", " ",
}

// bareDOI returns text without a resolver's address or a "doi:" label.
func bareDOI(text string) string {
	for _, prefix := range resolvers {
		if len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix) {
			text = text[len(prefix):]
		}
	}
	return text
}

func isDOI(text string) bool {
	prefix, suffix, _ := strings.Cut(text, "/")
	if prefix == "10" { // a short DOI
		return suffix != ""
	}
	registrant, ok := strings.CutPrefix(prefix, "10.")
	return ok && suffix != "" && len(registrant) >= 4 && allDigits(strings.ReplaceAll(registrant, ".", ""))
}

// NormalDOI returns the form in which two spellings of a DOI are equal, or ""
// if the value is no DOI.
func NormalDOI(value string) string {
	doi := bareDOI(strings.Trim(value, "{}"+Spaces))
	if !isDOI(doi) {
		return ""
	}
	whole := syntax.Span{End: len(doi)}
	return strings.ToLower(Unescape(doi, whole, Escapes(doi, whole)))
}

// DOI checks the form of a Digital Object Identifier.
func DOI(value string) []Problem {
	text, span := Trim(value)
	doi := bareDOI(text)
	problem := Problem{Span: span, Severity: Information}
	switch decoded, _ := url.PathUnescape(doi); {
	case isPlaceholder(text), strings.HasPrefix(text, `\`), strings.HasPrefix(text, "{"), isDOI(text):
		return nil
	case isDOI(doi):
		problem.Span.End -= len(doi)
		problem.Message = "a DOI starts at `10.`: styles put the resolver's address in front, and the link then has it twice"
		problem = problem.WithFix("Keep only the DOI", "")
	case isDOI(decoded) && IsPlain(strings.ReplaceAll(decoded, "_", "")) && !strings.ContainsAny(decoded, `{}"`):
		problem.Message = "this DOI is encoded for a web address, with `%2F` for its `/`"
		problem = problem.WithFix("Write "+decoded, decoded)
	default:
		problem.Message = "this is not a DOI: a DOI has the form 10.1234/suffix"
	}
	return []Problem{problem}
}

// isPlaceholder reports whether text is a customary way to say "not known".
func isPlaceholder(text string) bool {
	return strings.Trim(text, "?-") == "" || strings.EqualFold(text, "none") || strings.EqualFold(text, "n/a")
}

// ISBN checks each book number in a value, which may list several, with remarks.
func ISBN(value string) []Problem {
	return standardNumbers(value, "ISBN", "10 or 13", func(digits []byte) byte {
		switch len(digits) {
		case 10:
			return checkMod11(digits[:9])
		case 13:
			return checkEAN(digits[:12])
		}
		return 0
	})
}

// ISSN checks each serial number in a value, which may list several, with remarks.
func ISSN(value string) []Problem {
	return standardNumbers(value, "ISSN", "8", func(digits []byte) byte {
		if len(digits) == 8 {
			return checkMod11(digits[:7])
		}
		return 0
	})
}

// standardNumbers checks the runs of digits and hyphens in a value. Given the
// digits, check returns what the last must be, or 0 if their count is wrong.
func standardNumbers(value, name, lengths string, check func(digits []byte) byte) []Problem {
	const minDigits = 7 // shorter runs are years and volumes in remarks
	var problems []Problem
	for i := 0; i < len(value); i++ {
		if !scan.IsDigit(value[i]) {
			continue
		}
		digits, end := readNumber(value, i, true)
		if check(digits) == 0 { // not one number grouped by spaces
			digits, end = readNumber(value, i, false)
		}
		problem := Problem{Span: syntax.Span{Start: i, End: end}, Severity: Warning}
		switch want := check(digits); {
		case len(digits) < minDigits, want == digits[len(digits)-1]:
		case strings.HasPrefix(strings.TrimLeft(value[end:], "-"), "?"): // the writer knows that it is incomplete
		case strings.HasPrefix(strings.TrimLeft(value[end:], Spaces), "(invalid"): // printed so in the book
		case want == 0:
			problem.Severity = Information
			problem.Message = fmt.Sprintf("an %s has %s digits, and this has %d", name, lengths, len(digits))
			problems = append(problems, problem)
		default:
			problem.Message = fmt.Sprintf("a digit of this %s is wrong: with the others as they are, the last would be %c", name, want)
			problems = append(problems, problem)
		}
		i = end
	}
	return problems
}

// readNumber returns the digits of the number at start, a final X included. With
// spaces, these may group the digits, as dashes always may.
func readNumber(value string, start int, spaces bool) (digits []byte, end int) {
	const maxDigits = 32 // far more than any number has; it bounds the work on a long run
	digits = make([]byte, 0, maxDigits)
	for i := start; i < len(value) && len(digits) < maxDigits; i++ {
		switch c := value[i]; {
		case scan.IsDigit(c):
			digits = append(digits, c)
			end = i + 1
		case c == 'X' || c == 'x':
			return append(digits, 'X'), i + 1
		case c == '-', c == ' ' && spaces:
		case strings.HasPrefix(value[i:], "–"), strings.HasPrefix(value[i:], "‐"):
			i += len("–") - 1 // both dashes have the same length
		default:
			return digits, end
		}
	}
	return digits, end
}

// checkMod11 returns the check digit of an ISSN or a short ISBN. The weights count down to 2.
func checkMod11(digits []byte) byte {
	sum := 0
	for i, d := range digits {
		sum += int(d-'0') * (len(digits) + 1 - i)
	}
	return "0123456789X"[(11-sum%11)%11]
}

// checkEAN returns the check digit of a long ISBN. The weights are 1 and 3 in turn.
func checkEAN(digits []byte) byte {
	sum := 0
	for i, d := range digits {
		sum += int(d-'0') * (1 + 2*(i%2))
	}
	return "0123456789"[(10-sum%10)%10]
}
