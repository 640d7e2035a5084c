package latex

import (
	"fmt"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
)

// A statement is a command in a file's running text, with all that it expands to.
type statement struct {
	command token
	// watched is set if the command is a macro that may have put its arguments aside.
	watched bool
	// trial is set while the statement has only a small budget. It is the macro on trial.
	trial *symbol
	// What the reader had at its start.
	facts, groups, conditions, guesses int
}

// runFile reads a file to its end.
func (r *reader) runFile(file *source.File, owner owner) {
	outer, budget := r.frame, r.budget
	text := textOfFile(file)
	r.origin = origin{owner, file.Name()}
	r.conditionFloor = len(r.conditions)
	r.input = input{lexer: tex.Lexer{Source: text, State: tex.LineStart, PercentInURLs: owner == author}}
	r.statement, r.tooLong = statement{}, nil
	r.undecided, r.expanding, r.defining = 0, 0, false
	r.argumentsFollow, r.lastLine, r.isSubdocument = false, false, false
	if owner == author {
		r.input.file = file
	}
	r.open = append(r.open, file)
	r.record(fact{kind: fileFact, file: file})
	r.total -= len(text) / bytesPerStep
	r.budget = maxStatementSteps
	for r.total >= 0 && r.phase != ended {
		if len(r.input.pending) == 0 || r.budget < 0 {
			r.endStatement()
			r.skipText()
			r.beginStatement(r.next())
			if r.statement.command.category == tex.EndOfInput {
				break
			}
			r.execute(r.statement.command)
		} else {
			r.execute(r.next())
		}
	}
	r.closeConditions(r.conditionFloor)
	r.open = r.open[:len(r.open)-1]
	r.frame, r.budget = outer, budget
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

func (r *reader) beginStatement(t token) {
	r.statement = statement{command: t, facts: len(r.facts), groups: len(r.groups), conditions: len(r.conditions), guesses: r.guesses}
	r.furthest = t.start
	r.global = false
}

// endStatement gives up on a statement that has run out of steps, and saves the citations that it may have lost.
func (r *reader) endStatement() {
	s := r.statement
	gaveUp := r.budget < 0
	r.budget = maxStatementSteps
	if gaveUp {
		r.input.pending = nil
		r.closeConditions(s.conditions)
		r.closeGroups(s.groups)
		r.doubtFacts(s.facts)
		r.noteUnfinished(s.command)
	}
	if r.input.file != nil && (gaveUp || s.watched) {
		r.citeAsWritten(int(s.command.end), r.input.lexer.Offset)
	}
}

// noteUnfinished tells of a macro that could not be followed to its end, if it bears on the bibliography.
func (r *reader) noteUnfinished(t token) {
	if t.file == nil || t.symbol == nil {
		return
	}
	effects := r.effectsOf(t.symbol) & (cites | inputs | setsUp)
	if effects != 0 && r.lookup(t.symbol).origin.owner >= project {
		message := fmt.Sprintf("cannot follow `\\%s`: it does not end within %d steps", t.symbol.name, maxStatementSteps)
		r.record(fact{kind: unreadFact, site: t.location(), text: message, hides: effects&(cites|inputs) != 0})
	}
}

// run reads tokens to their end.
func (r *reader) run(tokens []token) {
	r.within(tokens, r.runPending)
}

func (r *reader) runPending() {
	floor := r.conditionFloor
	r.conditionFloor = len(r.conditions)
	for t := r.next(); t.category != tex.EndOfInput && r.phase != ended; t = r.next() {
		r.execute(t)
	}
	r.closeConditions(r.conditionFloor)
	r.conditionFloor = floor
}

func (r *reader) spend(steps int) {
	r.budget -= steps
	r.total -= steps
	if r.budget < 0 && r.statement.trial != nil {
		r.endTrial()
	}
	if r.total < 0 {
		r.giveUp()
	}
}

// giveUp ends the statement.
func (r *reader) giveUp() {
	r.statement.trial = nil
	r.budget = -1
}

// beginTrial leaves few steps to a package's macro. Most that take more compute colours, lengths or shapes.
func (r *reader) beginTrial(s *symbol) {
	r.statement.trial = s
	r.budget = maxTrialSteps
	if r.loading != nil && r.loading.isClass {
		r.budget *= 10 // a class's macros may well choose the style
	}
}

// endTrial lets the macro go on if it matters. Otherwise it is not tried again in this file.
func (r *reader) endTrial() {
	s := r.statement.trial
	r.statement.trial = nil
	if r.effectsOf(s)&(cites|setsUp|inputs) != 0 {
		r.budget = maxStatementSteps
		return
	}
	if r.tooLong == nil {
		r.tooLong = map[*meaning]bool{}
	}
	r.tooLong[r.current(s)] = true
}

// execute carries out one token.
func (r *reader) execute(t token) {
	switch t.category {
	case tex.BeginGroup:
		if r.argumentsFollow {
			r.possibly(r.restOfGroup(t))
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
	if t.direct && t.start >= r.furthest { // a long argument is running text too
		r.furthest = t.start + 1
		r.statement.trial = nil
		r.budget = max(r.budget, maxStatementSteps)
		if m != nil && m.kind == macroKind && m.origin.owner == installation {
			r.beginTrial(t.symbol)
		}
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
		r.statement.watched = r.statement.watched || t.direct && m.origin.owner != author && m.origin.owner != builtIn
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

// isSettingUp reports whether the reader is in the preamble, a class or a package.
func (r *reader) isSettingUp() bool { return r.phase == preamble || r.loading != nil }

func (r *reader) runPrimitive(t token, m *meaning) {
	r.spend(1)
	if m.primitive.test != nil {
		r.beginCondition(r.evaluate(m))
	} else {
		m.primitive.run(r, t)
	}
}
