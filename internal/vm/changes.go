package vm

import "slices"

// A changedTag identifies the tag for text that had another tag until a built-in changed it.
type changedTag struct{ before, chain int32 }

// traceChanges gives a new tag to each stretch of a result that differs from the
// stretch of the operand that it was made from. A stretch has one origin, so all
// of a title counts as changed even if only one of its letters is.
func (m *Machine) traceChanges(operand, result value) {
	tags := m.origins[result.offset()-m.static:]
	for start := 0; start < len(tags); {
		end := start + 1
		for end < len(tags) && tags[end] == tags[start] {
			end++
		}
		from := m.writer.From[start]
		if from >= 0 && tags[start] != 0 && m.text(m.stretchAt(operand, from)) != m.text(result)[start:end] {
			tag := m.provenance.changed(tags[start], m.chainNumber())
			for i := start; i < end; i++ {
				tags[i] = tag
			}
		}
		start = end
	}
}

// stretchAt returns the part of a string around one of its bytes that has the tag of that byte.
func (m *Machine) stretchAt(v value, index int) value {
	start := v.offset() + index
	end := start
	tag := m.originAt(start)
	for start > v.offset() && m.originAt(start-1) == tag {
		start--
	}
	for end < v.end() && m.originAt(end) == tag {
		end++
	}
	return stringValue(start, end-start)
}

// changed returns the tag with the same origin as another and one more change.
// A built-in is listed once, so a loop makes no new tags.
func (p *provenance) changed(before, chain int32) int32 {
	key := changedTag{before, chain}
	if tag, ok := p.changedTags[key]; ok {
		return tag
	}
	builtin := p.chains[chain][0]
	if slices.Contains(p.changes[before], builtin) {
		return before
	}
	tag := int32(len(p.origins))
	p.origins = append(p.origins, p.origins[before])
	p.changes[tag] = append(slices.Clone(p.changes[before]), builtin)
	p.changedTags[key] = tag
	p.size += recordSize
	return tag
}
