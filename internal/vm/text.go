package vm

import (
	"strconv"
	"strings"

	"bibls/internal/vm/bibtext"
	"bibls/syntax"
)

// scanned returns the text of a string that a built-in will go through.
func (m *Machine) scanned(v value) string {
	m.charge(v.len() / bytesPerStep)
	return m.text(v)
}

// textWriter returns the writer, set to append to the heap.
func (m *Machine) textWriter() *bibtext.Writer {
	m.writer.Out, m.writer.Track, m.writer.From = m.data, m.provenance != nil, m.writer.From[:0]
	return &m.writer
}

// written returns what the writer made of the text at an offset of the heap,
// and of a format.
func (m *Machine) written(offset int, format value) value {
	start := len(m.data)
	m.data = m.writer.Out
	for _, from := range m.writer.From {
		if from == bibtext.FromFormat {
			m.origins = append(m.origins, m.originAt(format.offset()))
		} else {
			m.origins = append(m.origins, m.originAt(offset+from))
		}
	}
	return m.since(start)
}

func (m *Machine) join() {
	result := emptyString
	if b, a := m.pop(), m.pop(); m.wantString(b) && m.wantString(a) {
		result = m.concat(a, b)
	}
	m.push(result)
}

func (m *Machine) substring() {
	result := emptyString
	if length, start, v := m.pop(), m.pop(), m.pop(); m.wantInt(length) && m.wantInt(start) && m.wantString(v) {
		result = v.substring(start.int(), length.int())
	}
	m.push(result)
}

func (m *Machine) addPeriod() {
	switch v := m.pop(); {
	case !m.wantString(v):
		m.push(emptyString)
	case bibtext.NeedsPeriod(m.scanned(v)):
		m.push(m.extend(v, "."))
	default:
		m.push(v)
	}
}

// extend returns a string with some text of the running built-in after it.
func (m *Machine) extend(v value, text string) value {
	if v.end() != len(m.data) || v.offset() < m.fixed {
		m.appendCopy(v)
	}
	m.coin(text)
	return m.since(len(m.data) - len(text) - v.len())
}

func (m *Machine) changeCase() {
	spec, v := m.pop(), m.pop()
	if !m.wantString(spec) || !m.wantString(v) {
		m.push(emptyString)
		return
	}
	to, ok := bibtext.ParseCase(m.text(spec))
	if !ok {
		m.fail(BadFormat, m.text(spec)+" is an illegal case-conversion string",
			` needs "t", "l" or "u" but finds `+m.export(spec).describe())
	}
	imbalance := m.textWriter().ChangeCase(m.scanned(v), to)
	result := m.written(v.offset(), emptyString)
	m.unbalanced(imbalance, m.text(v))
	m.push(result)
}

func (m *Machine) purify() {
	result := emptyString
	if v := m.pop(); m.wantString(v) {
		m.textWriter().Purify(m.scanned(v))
		result = m.written(v.offset(), emptyString)
	}
	m.push(result)
}

func (m *Machine) textLength() {
	result := emptyString // BibTeX's choice after an error, though a length is an integer
	if v := m.pop(); m.wantString(v) {
		result = intValue(int32(bibtext.Length(m.scanned(v))))
	}
	m.push(result)
}

func (m *Machine) textPrefix() {
	result := emptyString
	if count, v := m.pop(), m.pop(); m.wantInt(count) && m.wantString(v) {
		end, open := bibtext.PrefixEnd(m.text(v), int(count.int()))
		m.charge(end / bytesPerStep)
		if result = v.prefix(end); open > 0 {
			result = m.extend(result, strings.Repeat("}", open))
		}
	}
	m.push(result)
}

func (m *Machine) width() {
	width, imbalance := 0, 0
	if v := m.pop(); m.wantString(v) {
		width, imbalance = bibtext.Width(m.scanned(v))
		m.unbalanced(imbalance, m.text(v))
	}
	m.push(intValue(int32(width)))
}

// A nameCache remembers the list and the name that were last taken apart. A
// style asks for each name of a list in turn, often several times.
type nameCache struct {
	list    value
	members []listMember
	// name is the parse of the text in nameValue.
	name      bibtext.Name
	nameValue value
	formats   map[string]*bibtext.Format
}

type listMember struct {
	span      syntax.Span
	imbalance int // of the list up to here
}

// forget must be called when strings move.
func (c *nameCache) forget() { c.list, c.nameValue = void, void }

func (m *Machine) splitNames(list value) []listMember {
	c := &m.names
	if c.list != list {
		c.list, c.members = list, c.members[:0]
		text, total := m.scanned(list), 0
		for at := 0; at < len(text); {
			span, next, imbalance := bibtext.NextName(text, at)
			at, total = next, total+imbalance
			c.members = append(c.members, listMember{span, total})
		}
	}
	return c.members
}

func (c *nameCache) format(text string) *bibtext.Format {
	const mostFormats = 256
	format := c.formats[text]
	if format == nil {
		if c.formats == nil || len(c.formats) == mostFormats {
			c.formats = map[string]*bibtext.Format{}
		}
		format = bibtext.ParseFormat(strings.Clone(text))
		c.formats[format.Text] = format
	}
	return format
}

func (m *Machine) numNames() {
	count := 0
	if list := m.pop(); m.wantString(list) && list.len() > 0 {
		members := m.splitNames(list)
		count = len(members)
		m.unbalanced(members[count-1].imbalance, m.text(list))
	}
	m.push(intValue(int32(count)))
}

func (m *Machine) formatName() {
	spec, number, list := m.pop(), m.pop(), m.pop()
	if !m.wantString(spec) || !m.wantInt(number) || !m.wantString(list) {
		m.push(emptyString)
		return
	}
	text, c := m.pickName(list, int(number.int())), &m.names
	if c.nameValue != text {
		c.nameValue = text
		c.name.Parse(m.text(text))
	}
	for _, fault := range c.name.Faults {
		m.badName(fault.Kind, list, int(number.int()))
	}
	format := c.format(m.scanned(spec))
	for _, fault := range format.Faults {
		m.badNameFormat(fault, format.Text)
	}
	// Each piece may print the whole name, with a separator between any two tokens.
	if most := len(format.Pieces)*(2*text.len()) + len(c.name.Tokens)*spec.len(); most > nursery {
		m.reserve(most)
	}
	m.charge(text.len())
	m.textWriter().FormatName(&c.name, format)
	m.push(m.written(text.offset(), spec))
}

// pickName returns the name with the given number, or the last if there are too few.
func (m *Machine) pickName(list value, number int) value {
	if number <= 0 {
		return emptyString
	}
	members := m.splitNames(list)
	var picked listMember
	if len(members) > 0 {
		picked = members[min(number, len(members))-1]
	}
	m.unbalanced(picked.imbalance, m.text(list))
	if number > len(members) {
		wording := "There aren't " + strconv.Itoa(number) + " names"
		if number == 1 {
			wording = "There is no name"
		}
		m.fail(NoSuchName, wording+` in "`+m.text(list)+`"`, " is asked for name "+strconv.Itoa(number)+
			` of "`+abridge(m.text(list))+`", which has `+plural(len(members), "name", "names"))
	}
	return stringValue(list.offset()+picked.span.Start, picked.span.Len())
}

func (m *Machine) badName(kind bibtext.NameFaultKind, list value, number int) {
	n, quoted := strconv.Itoa(number), `"`+m.text(list)+`"`
	name := "name " + n + `, "` + abridge(strings.TrimSpace(m.text(m.names.nameValue))) + `", `
	switch kind {
	case bibtext.TrailingComma:
		m.fail(BadName, "Name "+n+" in "+quoted+" has a comma at the end", name+"ends in a comma")
	case bibtext.ExtraComma:
		m.fail(BadName, "Too many commas in name "+n+" of "+quoted, name+"has more than two commas")
	case bibtext.StrayBrace:
		m.fail(BadName, "Name "+n+" of "+quoted+" isn't brace balanced", name+"has a stray closing brace")
	}
	m.spend(1)
}

func (m *Machine) badNameFormat(fault bibtext.FormatFault, format string) {
	if fault.Unbalanced {
		m.unbalanced(1, format)
		return
	}
	m.fail(BadFormat, `The format string "`+format+`" has an illegal brace-level-1 letter`,
		`in the format "`+abridge(format)+`", `+code(format[fault.Offset:fault.Offset+1])+
			" is not allowed: a group names one part, with f, v, l or j")
	m.spend(1)
}
