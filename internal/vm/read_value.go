package vm

import "bibls/internal/syntax/scan"

// value reads the pieces of a value and the space after them. If keep is set it
// appends their text to the heap; otherwise it expands no strings.
func (r *reader) value(keep bool) {
	offset := len(r.data)
	for {
		text := r.piece(keep)
		r.skipSpace()
		if keep {
			r.appendText(offset, text)
		}
		if r.peek() != '#' {
			return
		}
		r.advance()
	}
}

// piece reads one operand of #, and returns its text.
func (r *reader) piece(keep bool) string {
	start := r.at
	switch c := r.peek(); {
	case c == '{':
		return r.delimited('}')
	case c == '"':
		return r.delimited('"')
	case scan.IsDigit(c):
		r.at = scan.Digits(r.text, start)
		return r.text[start:r.at]
	}
	r.identifier("a field part", ',', r.closer, '#')
	if !keep {
		return ""
	}
	return r.expand(start)
}

// delimited reads text in braces or quotes, in which braces must balance.
func (r *reader) delimited(closer byte) string {
	s, start := r.text, r.at+1
	depth := 0
	for i := nextDelimiter(s, start); i < len(s); i = nextDelimiter(s, i+1) {
		switch c := s[i]; {
		case c == closer && depth == 0:
			r.at = i + 1
			return s[start:i]
		case c == '{':
			depth++
		case c == '}' && depth == 0:
			r.at = i
			r.fail("Unbalanced braces", "this `}` closes no group of the quoted text")
		case c == '}':
			depth--
		}
	}
	r.failAtEnd()
	return ""
}

// expand returns the text of the string whose name has just been read.
func (r *reader) expand(start int) string {
	name := r.fold(start)
	text, ok := r.macros[name]
	if !ok {
		text, ok = r.program.Macros[name]
	}
	switch {
	case name == r.defining:
		r.warn(UndefinedString, r.since(start), "", `string name "`+name+`" is used in its own definition`,
			"the string "+code(r.text[start:r.at])+" is used in its own definition, where it is empty")
		return ""
	case !ok:
		r.warn(UndefinedString, r.since(start), "", `string name "`+name+`" is undefined`,
			"the string "+code(r.text[start:r.at])+" is not defined at this point")
	}
	// Strings that double at each step would fill any memory.
	r.expanded += len(text)
	if r.expanded > r.job.Memory {
		r.giveUp(start, "strings expand to more than "+byteSize(r.job.Memory))
	}
	return text
}

// giveUp ends the run because the databases are beyond a limit.
func (r *reader) giveUp(start int, text string) {
	message := r.locate(r.itemMessage(LimitExceeded, r.since(start), sorry+text, text))
	message.Severity = Fatal
	r.report(message)
}

// appendText adds text to the value that starts at an offset of the heap, with
// one space for each run of white space.
func (r *reader) appendText(offset int, text string) {
	text = r.model.Input(text)
	if len(r.data)+len(r.preambles)+len(text) > MaxInput {
		r.giveUp(r.at, "the databases hold more than 1 GiB of text")
	}
	for i := 0; i < len(text); {
		if scan.IsSpace(text[i]) {
			i = scan.Spaces(text, i)
			if len(r.data) == offset || r.data[len(r.data)-1] != ' ' {
				r.data = append(r.data, ' ')
			}
		}
		end := nextIrregularSpace(text, i)
		r.data = append(r.data, text[i:end]...)
		i = end
	}
}
