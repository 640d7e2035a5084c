package latex

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
)

// A statement is a command that is written in a file, not in a macro's body, with all that it expands to.
type statement struct {
	command token
	// owner is that of the macro that it calls, or else of the file.
	owner owner
	// onTrial is set while it has only a small budget.
	onTrial bool
	// What the reader had at its start.
	facts, groups, conditions, guesses int
}

// A stretch is the text that a statement has read from its file, arguments included.
type stretch struct {
	start int32
	// watched is set if a macro that is not the author's has read it; kept, if some of it was put aside for later.
	watched, kept bool
}

// runFile reads a file to its end.
func (r *reader) runFile(file *source.File, owner owner) {
	outer, budget := r.frame, r.budget
	text := file.Contents()
	r.origin = origin{owner, file.Name()}
	r.conditionFloor = len(r.conditions)
	r.input = input{lexer: tex.Lexer{Source: text, State: tex.LineStart, PercentInURLs: owner == author}}
	r.stretch, r.tooLong, r.nextCheckpoint = stretch{}, nil, 0
	r.undecided, r.expanding, r.defining = 0, 0, false
	r.argumentsFollow, r.lastLine, r.isSubdocument = false, false, false
	if owner == author {
		r.input.file = file
	}
	r.open = append(r.open, file)
	r.record(fact{kind: fileFact, file: file})
	r.total -= len(text) / bytesPerStep
	r.beginCode()
	if file == r.main && formatOf(text) != "" {
		r.includeFormat(formatOf(text))
	}
	r.runStatements(r.checkpointKeeper(file))
	r.closeConditions(r.conditionFloor)
	r.open = r.open[:len(r.open)-1]
	r.frame, r.budget = outer, budget
}

// checkpointKeeper returns the function that keeps the checkpoints of the file at hand, or nil if it needs none.
func (r *reader) checkpointKeeper(file *source.File) func(*checkpoint) bool {
	if !file.Open || r.input.file == nil || r.loading != nil || r.earlier != nil {
		return nil
	}
	r.irregular++ // playing the file back would leave it without checkpoints
	if !r.keepsHistory {
		r.keepsHistory, r.history = true, make([]change, 0, r.lastHistory)
	}
	return func(c *checkpoint) bool {
		r.checkpoints[file] = append(r.checkpoints[file], *c)
		return true
	}
}

// runStatements reads the rest of a file. If atCheckpoint is set, it goes on only while that returns true.
func (r *reader) runStatements(atCheckpoint func(*checkpoint) bool) {
	for r.total >= 0 && r.phase != ended {
		if r.budget < 0 && !r.recover() {
			r.budget = maxStatementSteps
		}
		if len(r.input.pending) == 0 {
			r.citeAsWritten()
			if atCheckpoint == nil {
				r.skipText()
			} else if !r.skipTextWithCheckpoints(atCheckpoint) {
				return
			}
			r.stretch = stretch{start: int32(r.input.lexer.Offset)}
		}
		t := r.next()
		if t.category == tex.EndOfInput && r.budget >= 0 {
			return
		}
		r.execute(t)
	}
}

// skipText moves up to the next command or brace.
func (r *reader) skipText() {
	lexer := r.lexer()
	if lexer == nil {
		return
	}
	if r.lastLine {
		r.lastLine = false
		lexer.Source = lexer.Source[:scan.RestOfLine(lexer.Source, max(0, lexer.Offset-1))]
		lexer.Offset = min(lexer.Offset, len(lexer.Source))
	}
	start := lexer.Offset
	lexer.SkipText()
	if r.argumentsFollow {
		between := strings.Trim(lexer.Source[start:lexer.Offset], " \t\r\n*")
		r.argumentsFollow = between == "" || between[0] == '[' || between[len(between)-1] == ']'
	}
}

// beginStatement gives a command a new budget.
func (r *reader) beginStatement(t token, m *meaning) {
	r.statement = statement{command: t, owner: r.origin.owner, facts: len(r.facts), groups: len(r.groups)}
	r.statement.conditions, r.statement.guesses = len(r.conditions), r.guesses
	r.furthest = t.start + 1
	r.budget = max(r.budget, maxStatementSteps)
	if m != nil && m.kind == macroKind && m.origin.owner != builtIn {
		r.statement.owner = m.origin.owner
		if m.origin.owner == installation {
			r.beginTrial()
		}
	}
}

// beginCode starts on a file, or on code that was kept for later.
func (r *reader) beginCode() {
	r.budget = maxStatementSteps
	r.beginStatement(token{}, nil)
	r.furthest = 0
}

// run reads tokens to their end.
func (r *reader) run(tokens []token) {
	r.within(tokens, r.runPending)
}

func (r *reader) runPending() {
	floor := r.conditionFloor
	r.conditionFloor = len(r.conditions)
	for r.phase != ended && (r.budget >= 0 || r.recover()) && len(r.input.pending) > 0 {
		r.execute(r.next())
	}
	r.closeConditions(r.conditionFloor)
	r.conditionFloor = floor
}

// execute carries out one token.
func (r *reader) execute(t token) {
	switch t.category {
	case tex.BeginGroup:
		if r.argumentsFollow {
			r.passOverArgument(t)
			r.argumentsFollow = true
		} else {
			r.beginGroup("")
		}
	case tex.EndGroup:
		r.argumentsFollow = false
		r.endGroup()
	case tex.Command:
		r.argumentsFollow = false
		r.executeCommand(t)
	default:
	}
}

func (r *reader) executeCommand(t token) {
	if t.direct && t.file != nil {
		r.site = t.location()
	}
	m := r.lookup(t.symbol)
	if r.isNew(t) { // also in an argument, which may be a whole chapter
		r.beginStatement(t, m)
	}
	switch {
	case t.noExpand && m.isExpandable():
	case m == nil && r.looksConditional(t):
		r.beginCondition(unknown)
	case m == nil:
		r.passOver(t)
	case m.kind == primitiveKind:
		r.runPrimitive(t, m)
	case m.kind == macroKind && r.isFollowed(t, m):
		r.stretch.watched = r.stretch.watched || t.direct && m.origin.owner != author && m.origin.owner != builtIn
		r.expand(t, m)
	case m.kind == characterKind && m.char.category == tex.BeginGroup:
		r.beginGroup("")
	case m.kind == characterKind && m.char.category == tex.EndGroup:
		r.endGroup()
	case m.kind == setterKind:
		r.setSwitch(m.target, truthOf(m.number == 1).unlessUncertain(m))
	case m.kind == countKind || m.kind == tokensKind:
		r.assignRegister(m)
	default:
		r.passOver(t)
	}
}

// passOver takes the groups after a command that is not followed for arguments
// that may or may not be run. In the document's text they are, unless the command is a test.
func (r *reader) passOver(t token) {
	r.global = false
	name := t.symbol.name
	if strings.Contains(name, ":") && len(name) > 1 {
		r.passOverFunction(name)
		return
	}
	isTest := strings.HasPrefix(name, "if") && name != "iff" || strings.HasPrefix(name, "If") || strings.Contains(name, "@if")
	r.argumentsFollow = isTest || r.isSettingUp() || r.meaningOf(t).isDoubtfulChoice()
}

// passOverArgument reads a group that may or may not be run. In the installation's
// packages most are data, and are run only if they load something or set a switch.
func (r *reader) passOverArgument(open token) {
	isData := r.origin.owner == installation && (r.loading == nil || !r.loading.isClass)
	if lexer := r.lexer(); isData && lexer != nil {
		after := *lexer
		if r.skipGroup(&after) && !mayLoadOrSet(after.Source[lexer.Offset:after.Offset]) {
			*lexer = after
			return
		}
	}
	argument := r.restOfGroup(open)
	matters := func(t token) bool {
		m := r.meaningOf(t)
		return directEffects(m)&setsUp != 0 || m != nil && m.kind == setterKind
	}
	if !isData || slices.ContainsFunc(argument, matters) {
		r.possibly(argument)
	}
}

func mayLoadOrSet(code string) bool {
	signs := []string{"Package", "package", "true", "false", "bib"}
	return slices.ContainsFunc(signs, func(sign string) bool { return strings.Contains(code, sign) })
}

// isSettingUp reports whether the reader is in the preamble, a class or a package.
func (r *reader) isSettingUp() bool { return r.phase == preamble || r.loading != nil }

func (r *reader) runPrimitive(t token, m *meaning) {
	r.spend(1)
	if m.primitive.test != nil {
		r.runConditional(m, func(outcome truth) truth { return outcome })
	} else {
		m.primitive.run(r, t)
	}
}
