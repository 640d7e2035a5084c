package vm

import "slices"

// A fusedOp is what the executor runs in place of a sequence of instructions: one
// operation, the loads and stack shuffles before it, and the assignment or branch
// that takes its result. So `t #2 global.max$ substring$ 't :=` is one fusedOp,
// and so is `duplicate$ empty$ not {…} {…} if$`.
//
// Every instruction has a fusedOp that starts with it. If that finds anything
// unusual it does nothing, and the instruction runs alone, with all checks.
type fusedOp struct {
	op   opcode
	grow int8 // how many values it adds to the stack
	need int8 // how many values the stack must have, for a load, swap or pop
	at   position
	// The result's place is taken after the stack has grown.
	a, b, c, result operand
	// A test goes on at next if it holds, and else at other. A call goes to other.
	next, other *fusedOp
}

// An operand is an index in the machine's memory or, if negative, an offset from
// the end of the stack.
type operand int32

const top operand = -1

// index returns o, or sp+o if o is negative. The shift gives all ones for a
// negative number and else zero. That spares the executor a branch on each
// operand, which the CPU would often mispredict.
func (o operand) index(sp int) int { return int(o) + sp&(int(o)>>63) }

// A signature says what an operation pops, and how its result may be assigned.
type signature struct {
	operands int
	store    opcode // the assignment that can take the result
	test     bool   // whether a branch can take it
}

var signatures = [opCount]signature{
	opBranch: {operands: 1}, opStoreInt: {operands: 1}, opStoreString: {operands: 1}, opStoreEntry: {operands: 1},
	opGreater: {2, opStoreInt, true}, opLess: {2, opStoreInt, true}, opEqual: {2, opStoreInt, true},
	opEmpty: {1, opStoreInt, true}, opMissing: {1, opStoreInt, true},
	opAdd: {2, opStoreInt, false}, opSubtract: {2, opStoreInt, false}, opChrToInt: {1, opStoreInt, false},
	opConcat: {2, opStoreString, false}, opSubstring: {3, opStoreString, false},
}

// A fuser builds the fusedOps of a program.
type fuser struct {
	*Program
	// target[i] is the first instruction from i on that does any work.
	target []position
}

func fuse(p *Program) {
	p.fused = make([]fusedOp, len(p.code))
	f := fuser{p, make([]position, len(p.code)+1)}
	for i := range slices.Backward(p.code) {
		f.target[i] = f.findTarget(position(i))
	}
	for i := range p.code {
		f.fuse(position(i))
	}
}

// findTarget follows jumps, and branches on a constant, such as the result of "not".
func (f *fuser) findTarget(at position) position {
	switch in := f.code[at]; in.op {
	case opJump:
		return f.target[at+position(in.a)]
	case opConstant:
		if next := f.target[at+1]; f.code[next].op == opBranch && f.slots[in.a].isInt() {
			if f.slots[in.a].int() > 0 {
				return f.target[next+1]
			}
			return f.target[next+position(f.code[next].a)]
		}
	}
	return at
}

func (f *fuser) fusedAt(at position) *fusedOp { return &f.fused[f.target[at]] }

// fuse builds the longest fusedOp that starts at an instruction.
func (f *fuser) fuse(start position) {
	s, in := &f.fused[start], f.code[start]
	*s = fusedOp{op: in.op, at: start, a: operand(in.a), b: operand(in.skip), next: f.fusedAt(start + 1)}
	switch in.op {
	case opJump:
		s.next = f.fusedAt(start)
	case opLoop:
		s.next = f.fusedAt(start - position(in.a))
	case opCall:
		s.other = f.fusedAt(position(in.a))
	}
	var stack stackEffect
	at := start
	for stack.absorb(f.code[at], len(f.slots)) {
		at = f.target[at+1]
		if move, ok := stack.asMove(); ok {
			move.at, move.next = start, f.fusedAt(at)
			*s = move
		}
	}
	if operation, ok := stack.asOperation(f.code[at].op); ok {
		operation.at = start
		f.complete(&operation, at)
		*s = operation
	}
}

// complete decides where the result of the operation at an instruction goes.
func (f *fuser) complete(s *fusedOp, at position) {
	signature, after := signatures[s.op], f.target[at+1]
	s.next = f.fusedAt(after)
	switch {
	case s.op == opBranch:
		s.other = f.fusedAt(at + position(f.code[at].a))
		return
	case s.op == opStoreEntry:
		s.op, s.result = opStoreInt, operand(len(f.slots))+operand(f.code[at].a)
	case s.op == opStoreInt || s.op == opStoreString:
		s.result = operand(f.code[at].a)
	case signature.test && f.code[after].op == opBranch:
		s.result = scratchSlot
		s.next, s.other = f.fusedAt(after+1), f.fusedAt(after+position(f.code[after].a))
		return
	case f.code[after].op == signature.store:
		s.result, s.next = operand(f.code[after].a), f.fusedAt(after+1)
	default:
		s.result = top
		s.grow++
	}
	s.other = s.next
}

// A stackEffect is the net effect of some loads and shuffles: they take the top
// slots of the stack, and leave values[:count] in their place.
type stackEffect struct {
	taken  int
	values [2 * stackBase]operand
	count  int
	length int // in instructions
}

// take takes slots of the stack until there are n values, and reports whether it
// could. It takes at most stackBase, so that no operand lies outside the stack.
func (e *stackEffect) take(n int) bool {
	for ; e.count < n && e.taken < stackBase; e.count++ {
		e.taken++
		copy(e.values[1:], e.values[:e.count])
		e.values[0] = operand(-e.taken)
	}
	return e.count >= n
}

// absorb adds an instruction if it only loads or shuffles, and reports whether it
// did. The entry's row starts at the given index of the memory.
func (e *stackEffect) absorb(in instruction, row int) bool {
	e.length++
	if e.count == len(e.values) || e.length > len(e.values) {
		return false
	}
	switch {
	case in.op == opLoad || in.op == opConstant:
		e.values[e.count] = operand(in.a)
		e.count++
	case in.op == opLoadEntry:
		e.values[e.count] = operand(row) + operand(in.a)
		e.count++
	case in.op == opDuplicate && e.take(1):
		e.values[e.count] = e.values[e.count-1]
		e.count++
	case in.op == opSwap && e.take(2):
		e.values[e.count-1], e.values[e.count-2] = e.values[e.count-2], e.values[e.count-1]
	// A load from the row can fail, so it must not vanish.
	case in.op == opPop && e.take(1) && e.values[e.count-1] < operand(row):
		e.count--
	default:
		return false
	}
	return true
}

// unchanged returns how many of the values, from the bottom, are where they were.
func (e *stackEffect) unchanged() int {
	n := 0
	for n < min(e.count, e.taken) && e.values[n] == operand(n-e.taken) {
		n++
	}
	return n
}

// asMove returns the pop, load or swap that has the same effect, if there is one.
func (e *stackEffect) asMove() (s fusedOp, ok bool) {
	s = fusedOp{grow: int8(e.count - e.taken), need: int8(e.taken)}
	switch e.count - e.unchanged() {
	case 0:
		s.op = opPop
	case 1:
		s.op, s.a = opLoad, e.values[e.count-1]
	case 2:
		s.op, s.a, s.b = opSwap, e.values[e.count-2], e.values[e.count-1]
	default:
		return s, false
	}
	return s, true
}

// asOperation returns the fusedOp for an operation, if it pops all the values that have moved.
func (e *stackEffect) asOperation(op opcode) (s fusedOp, ok bool) {
	n := signatures[op].operands
	if n == 0 || !e.take(n) || e.unchanged() < e.count-n {
		return s, false
	}
	operands := e.values[e.count-n : e.count]
	// The deepest slot must be an operand: checking its type is what detects an empty stack.
	if e.taken > 0 && !slices.Contains(operands, operand(-e.taken)) {
		return s, false
	}
	s = fusedOp{op: op, grow: int8(e.count - n - e.taken)}
	for i, place := range []*operand{&s.a, &s.b, &s.c}[:n] {
		*place = operands[i]
	}
	return s, true
}
