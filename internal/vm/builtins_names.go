package vm

import (
	"strconv"
	"strings"

	"bibls/internal/syntax/display"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
)

// A nameCache remembers the list and the name that were last taken apart. A
// style asks for each name of a list in turn, often several times.
type nameCache struct {
	list    value
	members []listMember
	// name is the parse of the text in nameValue.
	name      bibtext.Name
	nameValue value
	// formats holds parses under model, and outlives a run.
	formats map[string]*bibtext.Format
	model   *bibtext.Model
}

// A listMember is one name in a list of names.
type listMember struct {
	span      syntax.Span
	imbalance int // of the list up to here
}

// useModel must be called before a run.
func (c *nameCache) useModel(model *bibtext.Model) {
	if c.model != model {
		c.model, c.formats = model, nil
	}
}

// invalidate must be called when strings move.
func (c *nameCache) invalidate() { c.list, c.nameValue = void, void }

func (m *Machine) splitNames(list value) []listMember {
	c := &m.names
	if c.list != list {
		c.list, c.members = list, c.members[:0]
		text, total := m.chargedText(list), 0
		for at := 0; at < len(text); {
			span, next, imbalance := m.model.NextName(text, at)
			at = next
			total += imbalance
			c.members = append(c.members, listMember{span, total})
		}
	}
	return c.members
}

// format returns the parse of a format, from the cache if possible.
func (c *nameCache) format(text string) *bibtext.Format {
	const mostFormats = 256
	format := c.formats[text]
	if format == nil {
		if c.formats == nil || len(c.formats) == mostFormats {
			c.formats = map[string]*bibtext.Format{}
		}
		format = c.model.ParseFormat(strings.Clone(text))
		c.formats[format.Text] = format
	}
	return format
}

func (m *Machine) numNames() {
	list := m.pop()
	count := 0
	if m.wantString(list) && list.len() > 0 {
		members := m.splitNames(list)
		count = len(members)
		m.warnUnbalanced(members[count-1].imbalance, m.text(list))
	}
	m.push(intValue(int32(count)))
}

func (m *Machine) formatName() {
	spec, number, list := m.pop(), m.pop(), m.pop()
	if !m.wantString(spec) || !m.wantInt(number) || !m.wantString(list) {
		m.push(emptyString)
		return
	}
	text := m.pickName(list, int(number.int()))
	c := &m.names
	if c.nameValue != text {
		c.nameValue = text
		c.name.Parse(m.model, m.text(text))
	}
	for _, fault := range c.name.Faults {
		m.badName(fault.Kind, list, int(number.int()))
	}
	format := c.format(m.chargedText(spec))
	for _, fault := range format.Faults {
		m.badNameFormat(fault, format.Text)
	}
	// Each piece may print the whole name, with a separator between any two tokens.
	if most := len(format.Pieces)*(2*text.len()) + len(c.name.Tokens)*spec.len(); most > nursery {
		m.reserve(most)
	}
	m.charge(text.len())
	m.textWriter().FormatName(&c.name, format)
	m.push(m.writerResult(text, spec))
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
	m.warnUnbalanced(picked.imbalance, m.text(list))
	if number > len(members) {
		wording := "There aren't " + strconv.Itoa(number) + " names"
		if number == 1 {
			wording = "There is no name"
		}
		m.fail(NoSuchName, wording+` in "`+m.text(list)+`"`, " is asked for name "+strconv.Itoa(number)+
			` of "`+abridge(m.text(list))+`", which has `+display.Count(len(members), "name"))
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
		m.warnUnbalanced(1, format)
		return
	}
	m.fail(BadFormat, `The format string "`+format+`" has an illegal brace-level-1 letter`,
		`in the format "`+abridge(format)+`", `+code(format[fault.Offset:fault.Offset+1])+
			" is not allowed: a group names one part, with f, v, l or j")
	m.spend(1)
}
