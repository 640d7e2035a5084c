package vm

import "slices"

// A step is what the executor runs in place of a sequence of instructions: one
// operation, the loads and stack shuffles that feed it, and the assignment or
// branch that takes its result. So `t #2 global.max$ substring$ 't :=` is one
// step, and so is `duplicate$ empty$ not {…} {…} if$`.
//
// Every instruction has a step that starts with it. A step that meets anything
// unusual does nothing, and its first instruction runs alone.
type step struct {
	op   opcode
	grow int8 // what the step adds to the stack
	need int8 // how deep it reaches into the stack, unless its operands show it
	at   position
	// The result's place is taken after the stack has grown.
	a, b, c, result operand
	// A test goes on at next if it holds, and else at other. A call goes to other.
	next, other *step
}

// An operand is an index in the machine's memory or, if negative, an offset from
// the end of the stack.
type operand int32

const top operand = -1

func (o operand) index(sp int) int { return int(o) + sp&(int(o)>>63) }

// A signature says what an operation pops, and how its result may be assigned.
type signature struct {
	operands int
	store    opcode
	test     bool
}

var signatures = [opCount]signature{
	opBranch: {operands: 1}, opStoreInt: {operands: 1}, opStoreString: {operands: 1}, opStoreEntry: {operands: 1},
	opGreater: {2, opStoreInt, true}, opLess: {2, opStoreInt, true}, opEqual: {2, opStoreInt, true},
	opEmpty: {1, opStoreInt, true}, opMissing: {1, opStoreInt, true},
	opAdd: {2, opStoreInt, false}, opSubtract: {2, opStoreInt, false}, opOrdinal: {1, opStoreInt, false},
	opConcat: {2, opStoreString, false}, opSubstring: {3, opStoreString, false},
}

type fuser struct {
	*Program
	// landing[i] is the first instruction from i on that does any work.
	landing []position
}

func fuse(p *Program) {
	p.steps = make([]step, len(p.code))
	f := fuser{p, make([]position, len(p.code)+1)}
	for i := range slices.Backward(p.code) {
		f.landing[i] = f.land(position(i))
	}
	for i := range p.code {
		f.fuse(position(i))
	}
}

// land follows jumps, and branches on a constant, such as the result of "not".
func (f *fuser) land(at position) position {
	switch in := f.code[at]; in.op {
	case opJump:
		return f.landing[at+position(in.a)]
	case opConstant:
		if next := f.landing[at+1]; f.code[next].op == opBranch && f.slots[in.a].isInt() {
			if f.slots[in.a].int() > 0 {
				return f.landing[next+1]
			}
			return f.landing[next+position(f.code[next].a)]
		}
	}
	return at
}

func (f *fuser) stepAt(at position) *step { return &f.steps[f.landing[at]] }

// fuse builds the longest step that starts at an instruction.
func (f *fuser) fuse(start position) {
	s, in := &f.steps[start], f.code[start]
	*s = step{op: in.op, at: start, a: operand(in.a), b: operand(in.skip), next: f.stepAt(start + 1)}
	switch in.op {
	case opJump:
		s.next = f.stepAt(start)
	case opLoop:
		s.next = f.stepAt(start - position(in.a))
	case opCall:
		s.other = f.stepAt(position(in.a))
	}
	var stack sketch
	at := start
	for stack.apply(f.code[at], len(f.slots)) {
		at = f.landing[at+1]
		if move, ok := stack.asMove(); ok {
			move.at, move.next = start, f.stepAt(at)
			*s = move
		}
	}
	if operation, ok := stack.feed(f.code[at].op); ok {
		operation.at = start
		f.complete(&operation, at)
		*s = operation
	}
}

// complete decides where the result of the operation at an instruction goes.
func (f *fuser) complete(s *step, at position) {
	signature, after := signatures[s.op], f.landing[at+1]
	s.next = f.stepAt(after)
	switch {
	case s.op == opBranch:
		s.other = f.stepAt(at + position(f.code[at].a))
		return
	case s.op == opStoreEntry:
		s.op, s.result = opStoreInt, operand(len(f.slots))+operand(f.code[at].a)
	case s.op == opStoreInt || s.op == opStoreString:
		s.result = operand(f.code[at].a)
	case signature.test && f.code[after].op == opBranch:
		s.result, s.next, s.other = scratchSlot, f.stepAt(after+1), f.stepAt(after+position(f.code[after].a))
		return
	case f.code[after].op == signature.store:
		s.result, s.next = operand(f.code[after].a), f.stepAt(after+1)
	default:
		s.result = top
		s.grow++
	}
	s.other = s.next
}

// A sketch is the effect of some loads and shuffles: they take the top slots of
// the stack, and leave values in their place.
type sketch struct {
	taken  int
	values [2 * floor]operand
	count  int
	length int // in instructions
}

// reach takes slots until the sketch holds n values, and reports whether the
// floor under the stack allows it.
func (k *sketch) reach(n int) bool {
	for ; k.count < n && k.taken < floor; k.count++ {
		k.taken++
		copy(k.values[1:], k.values[:k.count])
		k.values[0] = operand(-k.taken)
	}
	return k.count >= n
}

// apply adds an instruction if it only loads or shuffles. The row starts at
// the given index of the memory.
func (k *sketch) apply(in instruction, row int) bool {
	if k.length++; k.count == len(k.values) || k.length > len(k.values) {
		return false
	}
	switch {
	case in.op == opLoad || in.op == opConstant:
		k.values[k.count] = operand(in.a)
		k.count++
	case in.op == opLoadEntry:
		k.values[k.count] = operand(row) + operand(in.a)
		k.count++
	case in.op == opDuplicate && k.reach(1):
		k.values[k.count] = k.values[k.count-1]
		k.count++
	case in.op == opSwap && k.reach(2):
		k.values[k.count-1], k.values[k.count-2] = k.values[k.count-2], k.values[k.count-1]
	// A load from the row can fail, so it must not vanish.
	case in.op == opPop && k.reach(1) && k.values[k.count-1] < operand(row):
		k.count--
	default:
		return false
	}
	return true
}

// settled returns how many of the values, from the bottom, are where they were.
func (k *sketch) settled() int {
	n := 0
	for n < min(k.count, k.taken) && k.values[n] == operand(n-k.taken) {
		n++
	}
	return n
}

// asMove returns the step that has the sketch's effect, if there is one.
func (k *sketch) asMove() (s step, ok bool) {
	s = step{grow: int8(k.count - k.taken), need: int8(k.taken)}
	switch k.count - k.settled() {
	case 0:
		s.op = opPop
	case 1:
		s.op, s.a = opLoad, k.values[k.count-1]
	case 2:
		s.op, s.a, s.b = opSwap, k.values[k.count-2], k.values[k.count-1]
	default:
		return s, false
	}
	return s, true
}

// feed returns the step of an operation that pops all that the sketch has moved.
func (k *sketch) feed(op opcode) (s step, ok bool) {
	n := signatures[op].operands
	if n == 0 || !k.reach(n) || k.settled() < k.count-n {
		return s, false
	}
	operands := k.values[k.count-n : k.count]
	// The check of its type shows that the deepest slot exists.
	if k.taken > 0 && !slices.Contains(operands, operand(-k.taken)) {
		return s, false
	}
	s = step{op: op, grow: int8(k.count - n - k.taken)}
	for i, place := range []*operand{&s.a, &s.b, &s.c}[:n] {
		*place = operands[i]
	}
	return s, true
}
