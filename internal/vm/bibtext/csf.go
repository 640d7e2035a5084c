package bibtext

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/scan"
)

// The limits of a .csf file. Real ones have a few kilobytes.
const (
	maxCSFSize   = 1 << 20
	maxCSFFaults = 100
)

// unlisted is the weight of the bytes that the order of a .csf file leaves out.
const unlisted = math.MaxUint16

// A CSFFault is an error in a .csf file.
type CSFFault struct {
	Line int
	Text string
}

// ParseCSF returns the model of BibTeX8 with a .csf file, which lists the letters
// of an 8-bit encoding with their cases and their order. What is faulty is left out.
func ParseCSF(text string) (*Model, []CSFFault) {
	p := &csfParser{text: text, line: 1, alphabet: asciiAlphabet(), weights: new([256]uint16)}
	for c := range p.weights {
		p.weights[c] = unlisted
	}
	p.weights[' '] = 0
	if len(text) > maxCSFSize {
		p.fail("the file is larger than 1 MiB")
		p.text = ""
	}
	for p.skipSpace() {
		p.at++
		if p.text[p.at-1] == '\\' { // Anything else between sections is a comment.
			p.readSection()
		}
	}
	return &Model{p.alphabet, csfRules{portRules{byteRules{p.alphabet}}, p.weights}}, p.faults
}

type csfParser struct {
	*alphabet
	weights  *[256]uint16
	faults   []CSFFault
	text     string
	at, line int
	section  string
}

func (p *csfParser) fail(format string, args ...any) {
	if len(p.faults) < maxCSFFaults {
		p.faults = append(p.faults, CSFFault{p.line, fmt.Sprintf(format, args...)})
	}
}

// skipSpace passes over white space and comments, and reports whether more follows.
func (p *csfParser) skipSpace() bool {
	for p.at < len(p.text) {
		switch c := p.text[p.at]; {
		case c == '%':
			p.at = scan.RestOfLine(p.text, p.at)
		case c == '\n':
			p.at++
			p.line++
		case c <= ' ':
			p.at++
		default:
			return true
		}
	}
	return false
}

func (p *csfParser) readSection() {
	start := p.at
	for p.at < len(p.text) && scan.IsLetter(p.text[p.at]) {
		p.at++
	}
	p.section = p.text[start:p.at]
	read := p.readPairs
	switch p.section {
	case "order":
		read = p.readOrder
	case "lowupcase", "lowercase", "uppercase":
	default:
		p.fail(`unknown section \%.40s`, p.section)
		return
	}
	if !p.skipSpace() || p.text[p.at] != '{' {
		p.fail(`expected { to start the \%s section`, p.section)
		return
	}
	p.at++
	read()
}

// next returns the next character of the section, which may be written as ^^ and
// two hexadecimal digits. It returns false at the end of the section.
func (p *csfParser) next() (c byte, ok bool) {
	if !p.skipSpace() {
		p.fail(`unexpected end of file in \%s section`, p.section)
		return 0, false
	}
	rest := p.text[p.at:]
	if strings.HasPrefix(rest, "^^") && len(rest) >= len("^^ff") {
		if code, err := strconv.ParseUint(rest[2:4], 16, 8); err == nil {
			p.at += len("^^ff")
			return byte(code), true
		}
	}
	p.at++
	return rest[0], rest[0] != '}'
}

func isCSFCharacter(c byte) bool { return c >= utf8.RuneSelf || scan.IsLetter(c) || scan.IsDigit(c) }

// readPairs reads a section that gives letters their other case.
func (p *csfParser) readPairs() {
	var pair []byte
	for c, ok := p.next(); ok; c, ok = p.next() {
		switch {
		case !isCSFCharacter(c):
		case c < utf8.RuneSelf && (len(pair) == 0 || p.section == "lowupcase"):
			redefined := "upper"
			if len(pair) == 1 || p.section == "lowercase" {
				redefined = "lower"
			}
			p.fail("attempt to redefine %s case of an ASCII character [0x%02x]", redefined, c)
		case len(pair) == 0:
			pair = append(pair, c)
		default:
			p.addPair(pair[0], c)
			pair = pair[:0]
		}
	}
	if len(pair) > 0 {
		p.fail(`unmatched character pair in \%s section`, p.section)
	}
}

func (p *csfParser) addPair(first, second byte) {
	switch p.section {
	case "lowupcase":
		p.addSmall(first, second)
		p.addCapital(second, first)
	case "uppercase":
		p.addSmall(first, second)
	case "lowercase":
		p.addCapital(first, second)
	}
}

// readOrder reads the order. The characters of a line have one weight, as do those
// of a range A_Z. Each one of a range A-Z has its own.
func (p *csfParser) readOrder() {
	weight, line := 0, 0
	var previous, operator byte
	for c, ok := p.next(); ok; c, ok = p.next() {
		if p.line != line {
			weight++
			line = p.line
		}
		switch {
		case c == '-' || c == '_':
			operator = c
			continue
		case !isCSFCharacter(c) && c != ' ':
			p.fail("only '-' or '_' may follow an alpha character")
			continue
		}
		for between := int(previous) + 1; operator != 0 && previous != 0 && between <= int(c); between++ {
			if operator == '-' {
				weight++
			}
			p.setWeight(byte(between), weight)
		}
		p.setWeight(c, weight)
		previous, operator = c, 0
	}
}

func (p *csfParser) setWeight(c byte, weight int) {
	p.weights[c] = uint16(min(weight, unlisted-1))
	if c >= utf8.RuneSelf {
		p.addLetter(c)
	}
}
