package vm

import (
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
)

// execute runs the code at pc until it returns.
func (m *Machine) execute(pc position) {
	p, depth := m.program, len(m.calls)
	for s := &p.fused[pc]; ; {
		s = m.runFused(s, depth)
		m.at = s.at
		switch {
		case s.op == opBuiltin:
			m.builtin(builtin.ID(s.a))
			s = s.next
		case s.op == opReturn && len(m.calls) == depth:
			return
		default:
			s = &p.fused[m.runChecked(&p.code[s.at], s.at)]
		}
	}
}

// runFused runs fusedOps until one cannot take its fast path, and returns that one
// without having run it. This is the hot loop. It is one long function whose calls
// are all inlined, so that Go keeps its variables in registers.
//
// (a | b).isInt() and (a & b).isString() check two types at once: see [value].
func (m *Machine) runFused(s *fusedOp, depth int) *fusedOp {
	memory := m.memory
	base := len(memory) - len(m.stack)
	sp := base + m.sp
fast:
	for sp+2 <= len(memory) { // No fusedOp pushes more than two values.
		var result value
		switch s.op {
		case opLoad:
			result = memory[s.a.index(sp)]
			if result == void || sp-int(s.need) < base+stackBase {
				break fast
			}
			sp += int(s.grow)
			memory[sp-1] = result
			s = s.next
			continue
		case opSwap:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if a == void || b == void || sp-int(s.need) < base+stackBase {
				break fast
			}
			sp += int(s.grow)
			memory[sp-2], memory[sp-1] = a, b
			s = s.next
			continue
		case opPop:
			if sp-int(s.need) < base+stackBase {
				break fast
			}
			sp += int(s.grow)
			s = s.next
			continue
		case opBranch:
			condition := memory[s.a.index(sp)]
			if !condition.isInt() {
				break fast
			}
			sp += int(s.grow)
			if condition.int() > 0 {
				s = s.next
			} else {
				s = s.other
			}
			continue
		case opLoop:
			if m.fuel < int(s.a) {
				break fast
			}
			m.fuel -= int(s.a)
			s = s.next
			continue
		case opCall:
			n := len(m.calls)
			if m.fuel < int(s.b) || n >= min(cap(m.calls), MaxDepth) {
				break fast
			}
			m.calls = m.calls[:n+1]
			m.calls[n] = s.at
			m.fuel -= int(s.b)
			s = s.other
			continue
		case opReturn:
			n := len(m.calls) - 1
			if n < depth {
				break fast
			}
			s = m.program.fused[m.calls[n]].next
			m.calls = m.calls[:n]
			continue

		case opStoreInt:
			// Without an entry, an entry variable is void.
			result = memory[s.a.index(sp)]
			if !(result | memory[s.result]).isInt() {
				break fast
			}
		case opStoreString:
			result = memory[s.a.index(sp)]
			if !result.isString() || result.len() > m.job.GlobalMax {
				break fast
			}
		case opAdd:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if !(a | b).isInt() {
				break fast
			}
			result = intValue(a.int() + b.int())
		case opSubtract:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if !(a | b).isInt() {
				break fast
			}
			result = intValue(a.int() - b.int())
		case opChrToInt:
			a := memory[s.a.index(sp)]
			if !a.isString() || a.len() != 1 {
				break fast
			}
			result = intValue(int32(m.data[a.offset()]))
		case opSubstring:
			a, b, c := memory[s.a.index(sp)], memory[s.b.index(sp)], memory[s.c.index(sp)]
			if !a.isString() || !(b | c).isInt() || a.len() > m.job.GlobalMax {
				break fast
			}
			result = a.part(bibtext.SubstringSpan(a.len(), int(b.int()), int(c.int())))
		case opConcat:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			size, end := a.len()+b.len(), len(m.data)
			if !(a & b).isString() || size > m.job.GlobalMax || end+size+chunk > min(m.limit, cap(m.data)) {
				break fast
			}
			result = a
			if a.len() == 0 {
				result = b
			} else if b.len() > 0 {
				if a.end() != end || a.offset() < m.static {
					end = copyChunks(m.data, end, a)
				}
				end = copyChunks(m.data, end, b)
				m.data = m.data[:end]
				result = stringValue(end-size, size)
			}

		case opGreater:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if !(a | b).isInt() {
				break fast
			}
			if a.int() <= b.int() {
				goto isFalse
			}
			result = 1
		case opLess:
			a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]
			if !(a | b).isInt() {
				break fast
			}
			if a.int() >= b.int() {
				goto isFalse
			}
			result = 1
		case opEqual:
			switch a, b := memory[s.a.index(sp)], memory[s.b.index(sp)]; {
			case (a | b).isInt():
				if a != b {
					goto isFalse
				}
			case !(a & b).isString():
				break fast
			case a.len() != b.len():
				goto isFalse
			case a.len() > 2*chunk: // The built-in compares long strings faster.
				break fast
			case !sameBytes(m.data, a, b):
				goto isFalse
			}
			result = 1
		case opEmpty:
			switch a := memory[s.a.index(sp)]; {
			case a.isMissing():
			case !a.isString():
				break fast
			case a.len() == 0:
			case m.data[a.offset()] > ' ' || m.data[a.end()-1] > ' ':
				goto isFalse
			case a.len() > 1 || m.data[a.offset()] != ' ':
				break fast
			}
			result = 1
		case opMissing:
			a := memory[s.a.index(sp)]
			if m.entry == nil || !a.isString() && !a.isMissing() {
				break fast
			}
			if a.isString() {
				goto isFalse
			}
			result = 1
		default:
			break fast
		}
		sp += int(s.grow)
		memory[s.result.index(sp)] = result
		s = s.next
		continue
	isFalse:
		sp += int(s.grow)
		memory[s.result.index(sp)] = 0
		s = s.other
	}
	m.sp = sp - base
	return s
}

// chunk is how many bytes the CPU moves at once.
const chunk = 16

// copyChunks copies a string to an offset, and returns its end there. It
// overwrites up to a chunk more, within the capacity of data. Unlike copy, it needs no call.
func copyChunks(data []byte, to int, v value) int {
	for i := 0; i < v.len(); i += chunk {
		*(*[chunk]byte)(data[to+i : to+i+chunk]) = [chunk]byte(data[v.offset()+i : v.offset()+i+chunk])
	}
	return to + v.len()
}

// sameBytes compares two strings of one length. Unlike bytes.Equal, it needs no call.
func sameBytes(data []byte, a, b value) bool {
	for i := range a.len() {
		if data[a.offset()+i] != data[b.offset()+i] {
			return false
		}
	}
	return true
}

// runChecked runs one instruction with all its checks, and returns the next.
func (m *Machine) runChecked(in *instruction, pc position) position {
	switch in.op {
	case opBranch:
		condition := m.pop()
		if !m.wantInt(condition) {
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
		m.pushCall()
		return position(in.a)
	case opReturn:
		m.popCall()
		return m.at + 1
	case opLoad, opConstant:
		m.push(m.slots[in.a])
	case opLoadEntry, opSymbol:
		m.runSymbol(m.leaf(pc).Symbol)
	case opToken:
		m.runToken(m.leaf(pc))
	case opStoreInt, opStoreString, opStoreEntry, opAssign:
		m.push(functionValue(m.program.Tokens[m.leaf(pc).Index-1])) // the quoted name before the :=
		m.assign()
	default:
		m.builtin(builtin.ID(in.a))
	}
	return pc + 1
}

// leaf returns the token that an instruction came from, inside any inlined calls.
func (m *Machine) leaf(pc position) *Token { return m.program.Tokens[m.program.sites[pc].leaf] }
