package vm

import "bibls/internal/vm/builtin"

// execute runs the code at pc until it returns.
func (m *Machine) execute(pc position) {
	p, depth := m.program, len(m.calls)
	for s := &p.steps[pc]; ; {
		s = m.runSteps(s, depth)
		switch m.at = s.at; {
		case s.op == opBuiltin:
			m.builtin(builtin.ID(s.a))
			s = s.next
		case s.op == opReturn && len(m.calls) == depth:
			return
		default:
			s = &p.steps[m.carefully(&p.code[s.at], s.at)]
		}
	}
}

// runSteps runs steps for as long as all goes well, and returns the one that needs
// more. It calls no function, so that Go keeps its variables in registers.
func (m *Machine) runSteps(s *step, depth int) *step {
	memory := m.memory
	base := len(memory) - len(m.stack)
	sp := base + m.sp
steps:
	for sp+2 <= len(memory) {
		var result value
		switch s.op {
		case opLoad:
			if result = memory[s.a.index(sp)]; result == void || sp-int(s.need) < base+floor {
				break steps
			}
			sp += int(s.grow)
			memory[sp-1], s = result, s.next
			continue
		case opSwap:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if a == void || b == void || sp-int(s.need) < base+floor {
				break steps
			}
			sp += int(s.grow)
			memory[sp-2], memory[sp-1], s = a, b, s.next
			continue
		case opPop:
			if sp-int(s.need) < base+floor {
				break steps
			}
			sp, s = sp+int(s.grow), s.next
			continue
		case opBranch:
			condition := memory[s.a.index(sp)]
			if !condition.isInt() {
				break steps
			}
			if sp += int(s.grow); condition.int() > 0 {
				s = s.next
			} else {
				s = s.other
			}
			continue
		case opLoop:
			if m.fuel < int(s.a) {
				break steps
			}
			m.fuel, s = m.fuel-int(s.a), s.next
			continue
		case opCall:
			n := len(m.calls)
			if m.fuel < int(s.b) || n >= min(cap(m.calls), MaxDepth) {
				break steps
			}
			m.calls = m.calls[:n+1]
			m.calls[n], m.fuel, s = s.at, m.fuel-int(s.b), s.other
			continue
		case opReturn:
			n := len(m.calls) - 1
			if n < depth {
				break steps
			}
			s = m.program.steps[m.calls[n]].next
			m.calls = m.calls[:n]
			continue

		case opStoreInt:
			// Without an entry, an entry variable is void.
			if result = memory[s.a.index(sp)]; !(result | memory[s.result]).isInt() {
				break steps
			}
		case opStoreString:
			if result = memory[s.a.index(sp)]; !result.isString() || result.len() > m.job.GlobalMax {
				break steps
			}
		case opAdd:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if result = intValue(a.int() + b.int()); !(a | b).isInt() {
				break steps
			}
		case opSubtract:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if result = intValue(a.int() - b.int()); !(a | b).isInt() {
				break steps
			}
		case opOrdinal:
			a := memory[s.a.index(sp)]
			if !a.isString() || a.len() != 1 {
				break steps
			}
			result = intValue(int32(m.data[a.offset()]))
		case opSubstring:
			a, b, c := memory[s.a.index(sp)], memory[s.b.index(sp)], memory[s.c.index(sp)]
			if !a.isString() || !(b | c).isInt() || a.len() > m.job.GlobalMax {
				break steps
			}
			result = a.substring(b.int(), c.int())
		case opConcat:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			size, end := a.len()+b.len(), len(m.data)
			if !(a & b).isString() || size > m.job.GlobalMax || end+size+chunk > min(m.limit, cap(m.data)) {
				break steps
			}
			if result = a; a.len() == 0 {
				result = b
			} else if b.len() > 0 {
				if a.end() != end || a.offset() < m.fixed {
					end = copyChunks(m.data, end, a)
				}
				end = copyChunks(m.data, end, b)
				m.data, result = m.data[:end], stringValue(end-size, size)
			}

		case opGreater:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if !(a | b).isInt() {
				break steps
			}
			if a.int() <= b.int() {
				goto fails
			}
			result = 1
		case opLess:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if !(a | b).isInt() {
				break steps
			}
			if a.int() >= b.int() {
				goto fails
			}
			result = 1
		case opEqual:
			switch a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]; {
			case (a | b).isInt():
				if a != b {
					goto fails
				}
			case !(a & b).isString():
				break steps
			case a.len() != b.len():
				goto fails
			case a.len() > 2*chunk:
				break steps
			case !sameBytes(m.data, a, b):
				goto fails
			}
			result = 1
		case opEmpty:
			switch a := memory[s.a.index(sp)]; {
			case a.isMissing():
			case !a.isString():
				break steps
			case a.len() == 0:
			case m.data[a.offset()] > ' ' || m.data[a.end()-1] > ' ':
				goto fails
			case a.len() > 1 || m.data[a.offset()] != ' ':
				break steps
			}
			result = 1
		case opMissing:
			a := memory[s.a.index(sp)]
			if m.entry == nil || !a.isString() && !a.isMissing() {
				break steps
			}
			if a.isString() {
				goto fails
			}
			result = 1
		default:
			break steps
		}
		sp += int(s.grow)
		memory[s.result.index(sp)], s = result, s.next
		continue
	fails:
		sp += int(s.grow)
		memory[s.result.index(sp)], s = 0, s.other
	}
	m.sp = sp - base
	return s
}

// chunk is how many bytes the CPU moves at once.
const chunk = 16

// copyChunks copies a string to an offset, and returns its end there. It
// overwrites up to a chunk more, within the capacity of data.
func copyChunks(data []byte, to int, v value) int {
	for i := 0; i < v.len(); i += chunk {
		*(*[chunk]byte)(data[to+i : to+i+chunk]) = [chunk]byte(data[v.offset()+i : v.offset()+i+chunk])
	}
	return to + v.len()
}

// sameBytes compares two strings of one length.
func sameBytes(data []byte, a, b value) bool {
	for i := range a.len() {
		if data[a.offset()+i] != data[b.offset()+i] {
			return false
		}
	}
	return true
}

// carefully runs one instruction with all its checks, and returns the next.
func (m *Machine) carefully(in *instruction, pc position) position {
	switch in.op {
	case opBranch:
		if condition := m.pop(); !m.wantInt(condition) {
			return pc + position(in.skip)
		} else if condition.int() <= 0 {
			return pc + position(in.a)
		}
	case opJump:
		return pc + position(in.a)
	case opLoop:
		m.spend(int(in.a))
		return pc - position(in.a)
	case opCall:
		m.spend(int(in.skip))
		m.descend()
		return position(in.a)
	case opReturn:
		m.ascend()
		return m.at + 1
	case opLoad, opConstant:
		m.push(m.slots[in.a])
	case opLoadEntry, opPerform:
		m.perform(m.leaf(pc).Symbol)
	case opToken:
		m.step(m.leaf(pc))
	case opStoreInt, opStoreString, opStoreEntry, opAssign:
		m.push(functionValue(m.program.Tokens[m.leaf(pc).Index-1]))
		m.assign()
	default:
		m.builtin(builtin.ID(in.a))
	}
	return pc + 1
}

func (m *Machine) leaf(pc position) *Token { return m.program.Tokens[m.program.sites[pc].leaf] }
