package latex

import (
	"slices"
	"strings"
)

func init() {
	whileLoading("DeclareOption", (*reader).declareOption)
	whileLoading("ProcessOptions", func(r *reader, l *loading) { r.processOptions(l, r.accept('*')) })
	command("ExecuteOptions", defines, func(r *reader, _ token) {
		for _, option := range slices.Backward(spellItems(r.expanded(r.argument()))) {
			r.pushOption(option, r.optionCode(option))
		}
	})
}

// whileLoading adds a command that only a class or a package may use.
func whileLoading(names string, run func(*reader, *loading)) {
	command(names, 0, func(r *reader, t token) {
		if r.loading == nil {
			r.passOver(t)
		} else {
			run(r, r.loading)
		}
	})
}

func (r *reader) classOptions() []string {
	return spellItems(r.tokenize(r.textOf("@classoptionslist")))
}

func (r *reader) declareOption(l *loading) {
	if r.accept('*') {
		l.fallback = r.body(r.readBody())
		return
	}
	option := r.text()
	l.declared = append(l.declared, option)
	r.define(r.symbol("ds@"+option), r.macroMeaning(r.readBody()))
}

func (r *reader) optionCode(option string) []token {
	if code := r.named("ds@" + option); code != nil && code.macro != nil {
		return []token{r.command("ds@" + option)}
	}
	return nil
}

// pushOption pushes code that runs with \CurrentOption set.
func (r *reader) pushOption(option string, code []token) {
	r.push(code...)
	r.push(r.tokenize(`\def\CurrentOption{` + option + "}")...)
}

// processOptions runs the options in the order of their declaration, or else in that in which they are given.
func (r *reader) processOptions(l *loading, asGiven bool) {
	own := r.optionsOf(l.file)
	given := own
	if !l.isClass && len(l.declared) > 0 {
		given = slices.Concat(r.classOptions(), own)
	}
	order := slices.Concat(l.declared, own)
	if asGiven {
		order = given
	}
	var done []string
	for _, option := range order {
		if slices.Contains(done, option) || !slices.Contains(given, option) {
			continue
		}
		done = append(done, option)
		switch {
		case slices.Contains(l.declared, option):
			r.runOption(option, r.optionCode(option))
		case slices.Contains(own, option):
			r.runOption(option, l.fallback)
		}
	}
	for _, option := range l.declared {
		r.assign(r.symbol("ds@"+option), nil, false)
	}
	l.declared, l.fallback = nil, nil
	r.setText("CurrentOption", "")
}

// runOption gives each option a budget of its own, so that one that cannot be followed does not cost the others.
func (r *reader) runOption(option string, code []token) {
	if len(code) == 0 || r.budget < 0 {
		return
	}
	budget, groups := r.budget, len(r.groups)
	r.budget = maxStatementSteps
	r.setText("CurrentOption", strings.TrimSpace(option))
	r.run(code)
	if r.budget < 0 {
		r.closeGroups(groups)
	}
	r.budget = min(budget-stepsPerOption, r.total)
}
