package render

import (
	"strconv"
	"unicode"
	"unicode/utf8"

	"bibls/internal/syntax/tex"
)

// A register is the kind of quantity that a command can be assigned. Only
// counters keep their value; the rest are read so that their digits do not print.
type register uint8

const (
	noRegister register = iota
	counter
	length
	tokenList
)

const (
	maxNumber = 1<<31 - 1
	em        = 10.0 // points
)

// units gives the size of each unit in points. A name stands before any that it starts with.
var units = []struct {
	unit string
	size float64
}{
	{"pt", 1}, {"em", em}, {"ex", 4.3}, {"mm", 2.85}, {"cm", 28.5}, {"in", 72.3}, {"bp", 1},
	{"pc", 12}, {"dd", 1.07}, {"cc", 12.8}, {"sp", 0}, {"mu", em / 18}, {"filll", 0}, {"fill", 0}, {"fil", 0},
}

// assign reads the value that follows a register.
func (m *machine) assign(target *meaning) {
	m.acceptKeyword("=")
	switch target.register {
	case counter:
		n := m.number()
		if target.number != nil {
			*target.number = n
		}
	case tokenList:
		m.argument()
	default:
		m.glue()
	}
	m.global = false
}

// arithmetic returns \advance, \multiply or \divide.
func arithmetic(apply func(a, b int) int) primitive {
	return func(m *machine, _ token) {
		m.global = false
		target := m.meaning(m.nextExpandedNonSpace())
		m.acceptKeyword("by")
		if target == nil || target.register != counter {
			m.dimension()
			return
		}
		n := m.number()
		if target.number != nil {
			*target.number = int(int32(apply(*target.number, n))) // TeX's numbers have 32 bits
		}
	}
}

// newRegister returns \newcount, \newdimen or \newtoks.
func newRegister(kind register) primitive {
	return func(m *machine, _ token) {
		name := m.argument()
		if len(name) > 0 {
			m.global = true
			m.define(name[0], &meaning{register: kind, number: new(int)})
		}
	}
}

func (m *machine) charDef(token) {
	name := m.nextNonSpace()
	m.acceptKeyword("=")
	m.define(name, &meaning{number: new(m.number())})
}

func (m *machine) catCode(token) {
	char := m.number()
	m.acceptKeyword("=")
	m.setCategory(char, m.number())
}

// setCategory changes the category of an ASCII character until the current group ends.
func (m *machine) setCategory(char, role int) {
	if char < 0 || char >= utf8.RuneSelf || role < 0 || role > int(tex.Invalid) {
		return
	}
	previous := m.categories[char]
	m.categories[char] = tex.Category(role)
	m.atGroupEnd(func() { m.categories[char] = previous })
}

// pushNumber is \number and \the.
func (m *machine) pushNumber(pos token) {
	m.push(characters(strconv.Itoa(m.number()), pos)...)
}

// ordinal adds its ending to an argument that is a number: 1st, 12th, 23rd.
func (m *machine) ordinal(pos token) {
	tokens := m.argument()
	if n, err := strconv.Atoi(spell(tokens)); err == nil {
		ending := "th"
		if last := n % 10; 1 <= last && last <= 3 && n%100/10 != 1 {
			ending = [...]string{1: "st", 2: "nd", 3: "rd"}[last]
		}
		m.push(characters(ending, pos)...)
	}
	m.push(tokens...)
}

// acceptKeyword reads one of the words if it comes next, after any spaces.
func (m *machine) acceptKeyword(words ...string) bool {
nextWord:
	for _, word := range words {
		var read []token
		for i, char := range word {
			t := m.nextExpanded()
			for i == 0 && t.category == tex.Space {
				t = m.nextExpanded()
			}
			read = append(read, t)
			if t.category >= tex.Command || unicode.ToLower(t.char) != char {
				m.push(read...)
				continue nextWord
			}
		}
		return true
	}
	return false
}

// signed reads any signs, and returns their product and the token after them.
func (m *machine) signed() (int, token) {
	for sign := 1; ; {
		t := m.nextExpandedNonSpace()
		switch {
		case t.is('-'):
			sign = -sign
		case !t.is('+'):
			return sign, t
		}
	}
}

// numberIn returns the number that the tokens start with.
func (m *machine) numberIn(tokens []token) (n int) {
	m.withInput(tokens, func() { n = m.number() })
	return n
}

// number reads an integer: decimal, "hexadecimal, 'octal, the code of a `character, or a register.
func (m *machine) number() int {
	sign, t := m.signed()
	n := 0
	switch {
	case t.category == tex.Command:
		return sign * m.value(t)
	case t.is('`'):
		char, _ := utf8.DecodeLastRuneInString(m.next().spelling())
		n = int(char)
	case t.is('"'):
		n, _ = m.digits(16)
	case t.is('\''):
		n, _ = m.digits(8)
	default:
		m.push(t)
		n, _ = m.digits(10)
	}
	m.optionalSpace()
	return sign * n
}

// value returns the number that a command stands for.
func (m *machine) value(t token) int {
	switch meaning := m.meaning(t); {
	case meaning == nil:
	case meaning.number != nil:
		return *meaning.number
	case t.name == "catcode":
		m.nested(func() { m.number() })
		return int(tex.Other)
	case meaning.register == noRegister:
		m.push(t)
	}
	return 0
}

// digits reads a run of digits, and returns its value and the base to the
// power of its length.
func (m *machine) digits(base int) (n int, scale float64) {
	for scale = 1; ; scale *= float64(base) {
		t := m.nextExpanded()
		if t.category >= tex.Command || digitValue(t.char) >= base {
			m.push(t)
			return n, scale
		}
		n = int(min(int64(n)*int64(base)+int64(digitValue(t.char)), maxNumber))
	}
}

// digitValue returns 16 for what is not a hexadecimal digit.
func digitValue(char rune) int {
	switch {
	case '0' <= char && char <= '9':
		return int(char - '0')
	case 'A' <= char && char <= 'F':
		return int(char-'A') + 10
	}
	return 16
}

func (m *machine) optionalSpace() {
	t := m.nextExpanded()
	if t.category != tex.Space {
		m.push(t)
	}
}

// dimension reads a length, in points. Registers count as 0.
func (m *machine) dimension() float64 {
	sign, t := m.signed()
	if t.category == tex.Command {
		m.value(t)
		return 0
	}
	m.push(t)
	whole, _ := m.digits(10)
	factor := float64(whole)
	if m.acceptKeyword(".", ",") {
		fraction, scale := m.digits(10)
		factor += float64(fraction) / scale
	}
	m.acceptKeyword("true")
	for _, p := range units {
		if m.acceptKeyword(p.unit) {
			m.optionalSpace()
			return float64(sign) * factor * p.size
		}
	}
	t = m.nextExpanded()
	if t.category == tex.Command { // a register as the unit
		m.value(t)
	} else {
		m.push(t)
	}
	return 0
}

// glue reads a length that may stretch and shrink, and returns its natural size.
func (m *machine) glue() float64 {
	size := m.dimension()
	for _, part := range []string{"plus", "minus"} {
		if m.acceptKeyword(part) {
			m.dimension()
		}
	}
	return size
}

// skipNumbered reads the number in \count0 or \wd0, and the font in \fontdimen2\font.
func (m *machine) skipNumbered(token) {
	then := m.argument()
	m.number()
	if m.peek().name == "font" {
		m.next()
	}
	m.push(then...)
}
