package vm

import (
	"strings"

	"bibls/internal/vm/bibtext"
)

// chargedText returns the text of a string, and charges the steps for reading all of it.
func (m *Machine) chargedText(v value) string {
	m.charge(v.len() / bytesPerStep)
	return m.text(v)
}

// textWriter returns the writer, set to append to the heap.
func (m *Machine) textWriter() *bibtext.Writer {
	m.writer.Out, m.writer.From = m.data, m.writer.From[:0]
	m.writer.Model, m.writer.Track = m.model, m.provenance != nil
	return &m.writer
}

// writerResult returns the string that the writer has made. Its bytes get their
// origins from the operand or from the format.
func (m *Machine) writerResult(operand, format value) value {
	start := len(m.data)
	m.data = m.writer.Out
	for _, from := range m.writer.From {
		if from == bibtext.FromFormat {
			m.origins = append(m.origins, m.originAt(format.offset()))
		} else {
			m.origins = append(m.origins, m.originAt(operand.offset()+from))
		}
	}
	result := m.since(start)
	if m.provenance != nil && m.job.Changes {
		m.traceChanges(operand, result)
	}
	return result
}

func (m *Machine) concatenate() {
	b, a := m.pop(), m.pop()
	result := emptyString
	if m.wantString(b) && m.wantString(a) {
		result = m.concat(a, b)
	}
	m.push(result)
}

func (m *Machine) substring() {
	length, start, v := m.pop(), m.pop(), m.pop()
	result := emptyString
	if m.wantInt(length) && m.wantInt(start) && m.wantString(v) {
		if !m.model.SplitsBytes() {
			m.charge(v.len() / bytesPerStep)
		}
		result = v.part(m.model.Substring(m.text(v), int(start.int()), int(length.int())))
	}
	m.push(result)
}

func (m *Machine) addPeriod() {
	v := m.pop()
	switch {
	case !m.wantString(v):
		m.push(emptyString)
	case m.model.NeedsPeriod(m.chargedText(v)):
		m.push(m.concat(v, m.newString(".")))
	default:
		m.push(v)
	}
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
	imbalance := m.textWriter().ChangeCase(m.chargedText(v), to)
	result := m.writerResult(v, emptyString)
	m.warnUnbalanced(imbalance, m.text(v))
	m.push(result)
}

func (m *Machine) purify() {
	v := m.pop()
	result := emptyString
	if m.wantString(v) {
		m.textWriter().Purify(m.chargedText(v))
		result = m.writerResult(v, emptyString)
	}
	m.push(result)
}

func (m *Machine) textLength() {
	v := m.pop()
	result := emptyString // BibTeX's choice after an error, though a length is an integer
	if m.wantString(v) {
		result = intValue(int32(m.model.Length(m.chargedText(v))))
	}
	m.push(result)
}

func (m *Machine) textPrefix() {
	count, v := m.pop(), m.pop()
	result := emptyString
	if m.wantInt(count) && m.wantString(v) {
		end, open := m.model.PrefixEnd(m.text(v), int(count.int()))
		m.charge(end / bytesPerStep)
		result = v.prefix(end)
		if open > 0 {
			result = m.concat(result, m.newString(strings.Repeat("}", open)))
		}
	}
	m.push(result)
}

func (m *Machine) width() {
	v := m.pop()
	width, imbalance := 0, 0
	if m.wantString(v) {
		width, imbalance = m.model.Width(m.chargedText(v))
		m.warnUnbalanced(imbalance, m.text(v))
	}
	m.push(intValue(int32(width)))
}

func (m *Machine) isKanjiStr() {
	v := m.pop()
	m.push(boolValue(m.wantString(v) && m.model.HasKanji(m.chargedText(v))))
}
