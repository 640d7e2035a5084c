package vm

import "bibls/internal/vm/builtin"

// execute runs the code at pc until it returns.
func (m *Machine) execute(pc position) {
	depth := len(m.calls)
	for {
		m.at = pc
		in := &m.program.code[pc]
		if in.plain == opReturn && len(m.calls) == depth {
			return
		}
		pc = m.carefully(in, pc)
	}
}

// carefully runs one plain instruction with all its checks, and returns the next.
func (m *Machine) carefully(in *instruction, pc position) position {
	switch in.plain {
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
	case opLoad:
		m.push(m.slots[in.a])
	case opLoadEntry:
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
