package vm

import "bibls/internal/vm/builtin"

// An instruction is an operation with its operands. Jumps are relative, so that
// inlining a function is copying its code.
type instruction struct {
	op opcode
	a  int32
	// For a branch, skip is the jump past both arms, which a condition of the wrong
	// type takes. For a call it is the cost in steps.
	skip int32
}

// A site tells which token an instruction came from.
type site struct {
	token int32
	// If the token is an inlined call, inlined is the original of the instruction.
	// Otherwise it is negative.
	inlined position
	leaf    int32 // the token at the end of that path
}

type opcode uint8

// The operations. Their operand is a.
const (
	opToken  opcode = iota // let the walker run the token
	opSymbol               // let the walker run the token's symbol, even if it is quoted

	opConstant    // slots[a]
	opLoad        // slots[a]
	opLoadEntry   // row[a]
	opStoreInt    // slots[a]
	opStoreString // slots[a]
	opStoreEntry  // row[a], an integer
	opAssign      // any other quoted name and :=
	opBranch      // pop, and unless it is positive jump by a
	opJump        // by a
	opLoop        // jump back by a, and charge a steps
	opCall        // to the code at a, and charge skip steps
	opReturn
	opBuiltin // number a

	// The built-ins that have a fast path. Their a is the number of the built-in.
	opGreater
	opLess
	opEqual
	opAdd
	opSubtract
	opConcat
	opDuplicate
	opEmpty
	opMissing
	opChrToInt
	opPop
	opSubstring
	opSwap

	opCount
)

// operations maps the built-ins that have a fast path to their opcodes.
var operations = [builtin.Count]opcode{
	builtin.Greater: opGreater, builtin.Less: opLess, builtin.Equal: opEqual, builtin.Add: opAdd,
	builtin.Subtract: opSubtract, builtin.Concat: opConcat, builtin.Duplicate: opDuplicate,
	builtin.Empty: opEmpty, builtin.Missing: opMissing, builtin.Pop: opPop,
	builtin.Substring: opSubstring, builtin.Swap: opSwap, builtin.ChrToInt: opChrToInt,
}

// inlineLimit is the size of the largest function that is inlined.
const inlineLimit = 24

// A generator translates bodies to bytecode.
type generator struct {
	*Program
	// pending holds the blocks that are pushed as values and so need code of their own.
	pending []*Symbol
}

func generate(p *Program) {
	g := generator{Program: p}
	size := 2 * len(p.Tokens) // a guess, with room for inlining
	p.code, p.sites = make([]instruction, 0, size), make([]site, 0, size)
	for _, symbol := range p.Symbols {
		if symbol.Class == FunctionClass {
			g.function(symbol)
		}
	}
	for len(g.pending) > 0 {
		block := g.pending[0]
		g.pending = g.pending[1:]
		if block.end == 0 {
			g.function(block)
		}
	}
	fuse(p)
}

func (g *generator) function(symbol *Symbol) {
	symbol.start = g.here()
	g.body(symbol.Body)
	g.code = append(g.code, instruction{op: opReturn})
	g.sites = append(g.sites, site{})
	symbol.end = g.here()
}

func (g *generator) here() int32 { return int32(len(g.code)) }

// emit appends an instruction and returns its index.
func (g *generator) emit(token *Token, op opcode, a int) int32 {
	g.code = append(g.code, instruction{op: op, a: int32(a)})
	g.sites = append(g.sites, site{token: int32(token.Index), inlined: -1, leaf: int32(token.Index)})
	return g.here() - 1
}

func (g *generator) body(tokens []*Token) {
	for len(tokens) > 0 {
		token, used := tokens[0], 1
		twoQuotes := len(tokens) > 2 && token.quotes() && tokens[1].quotes()
		switch {
		case twoQuotes && tokens[2].calls(builtin.If):
			g.conditional(token, tokens[1], tokens[2])
			used = 3
		case twoQuotes && tokens[2].calls(builtin.While):
			g.loop(token, tokens[1], tokens[2])
			used = 3
		case token.Kind == QuoteToken && len(tokens) > 1 && tokens[1].calls(builtin.Assign):
			g.assignment(token.Symbol, tokens[1])
			used = 2
		case token.Kind == NameToken:
			g.symbol(token)
		case token.Kind == LiteralToken:
			g.emit(token, opConstant, token.slot)
		default:
			g.emit(token, opToken, 0)
			if token.Kind == BlockToken {
				g.pending = append(g.pending, token.Symbol)
			}
		}
		tokens = tokens[used:]
	}
}

func (g *generator) conditional(then, otherwise, token *Token) {
	branch := g.emit(token, opBranch, 0)
	g.symbol(then)
	second := g.here()
	if !otherwise.Symbol.is(builtin.Skip) {
		jump := g.emit(token, opJump, 0)
		second = g.here()
		g.symbol(otherwise)
		g.code[jump].a = g.here() - jump
	}
	g.code[branch].a, g.code[branch].skip = second-branch, g.here()-branch
}

func (g *generator) loop(test, body, token *Token) {
	start := g.here()
	g.symbol(test)
	branch := g.emit(token, opBranch, 0)
	g.symbol(body)
	g.emit(token, opLoop, int(g.here()-start))
	g.code[branch].a, g.code[branch].skip = g.here()-branch, g.here()-branch
}

func (g *generator) assignment(variable *Symbol, token *Token) {
	op := opAssign
	switch variable.Class {
	case GlobalIntegerClass:
		op = opStoreInt
	case GlobalStringClass:
		op = opStoreString
	case EntryIntegerClass:
		op = opStoreEntry
	}
	g.emit(token, op, variable.slot)
}

// symbol generates what a token's symbol does when it runs.
func (g *generator) symbol(token *Token) {
	switch symbol := token.Symbol; symbol.Class {
	case BlockClass:
		g.body(symbol.Body)
	case FunctionClass:
		g.call(token)
	case GlobalIntegerClass, GlobalStringClass:
		g.emit(token, opLoad, symbol.slot)
	case BuiltinClass:
		g.builtin(token, symbol.Builtin)
	default:
		g.emit(token, opLoadEntry, symbol.slot)
	}
}

func (g *generator) builtin(token *Token, id builtin.ID) {
	switch {
	case id == builtin.Skip:
	case id == builtin.Cite:
		g.emit(token, opLoadEntry, keySlot)
	case id == builtin.EntryType:
		g.emit(token, opLoadEntry, typeSlot)
	case operations[id] != opToken && (id != builtin.Substring || g.model.SplitsBytes()):
		g.emit(token, operations[id], int(id))
	default:
		g.emit(token, opBuiltin, int(id))
	}
}

func (g *generator) call(token *Token) {
	start, end := token.Symbol.start, token.Symbol.end-1 // without the return
	if end < 0 {                                         // It has no code yet, which happens only through compiler.bodiless.
		g.emit(token, opSymbol, 0)
		return
	}
	if end-start > inlineLimit {
		call := g.emit(token, opCall, int(start))
		g.code[call].skip = end - start
		return
	}
	g.code = append(g.code, g.code[start:end]...)
	for at := start; at < end; at++ {
		g.sites = append(g.sites, site{token: int32(token.Index), inlined: position(at), leaf: g.sites[at].leaf})
	}
}
