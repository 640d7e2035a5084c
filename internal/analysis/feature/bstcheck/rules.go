package bstcheck

import "bibls/internal/analysis/diag"

var rules = []*diag.Rule{
	syntaxError, undefinedName, duplicateName, commandOrder, stackType, stackUnderflow, stackLeftover,
	unbalancedBranches, maybeMissing, noEntry, badFormat, unusedName,
}

// example wraps the body of an entry type in the least style that runs it.
func example(body string) string {
	return "ENTRY {title} {} {}\nFUNCTION {misc}\n{ " + body + " }\nREAD\nITERATE {call.type$}\n"
}

var syntaxError = &diag.Rule{
	Code: "syntax-error", Severity: diag.Error,
	Summary: "BibTeX cannot read this command.",
	Doc: "BibTeX skips to the next blank line after most such errors, so whatever stands there is lost too. " +
		"A missing or stray brace is shown where the `if$` tokens and the indentation suggest that it belongs.",
	Example: example(`title empty$ { "?" } { title if$ write$ newline$`),
}

var undefinedName = &diag.Rule{
	Code: "undefined-name", Severity: diag.Error,
	Summary: "A name is not declared above its use.",
	Doc: "BibTeX reads a style once, from the top, and leaves out every name that it does not know yet. " +
		"So a function cannot call itself or one further down. Declare the name, or move its definition up. " +
		"A number needs a `#` before it. The finding stands on the first use and lists the others.",
	Example: example(`cite$ write newline$`),
}

var duplicateName = &diag.Rule{
	Code: "duplicate-name", Severity: diag.Error,
	Summary: "A name is declared twice.",
	Doc: "Fields, variables, functions and built-ins share one set of names, in which letter case does not count. " +
		"Macros have a set of their own. BibTeX keeps the first declaration and skips to the next blank line.",
	Example: "ENTRY {title} {} {}\nSTRINGS {title}\nREAD\n",
}

var commandOrder = &diag.Rule{
	Code: "command-order", Severity: diag.Error,
	Summary: "A command stands where BibTeX does not take it.",
	Doc: "A style has one `ENTRY` and, below it, one `READ`. `MACRO` comes above `READ`, and so do the functions " +
		"for entry types. `EXECUTE`, `ITERATE`, `REVERSE` and `SORT` come below it.",
	Example: "ENTRY {title} {} {}\nSORT\nREAD\n",
}

var stackType = &diag.Rule{
	Code: "stack-type", Severity: diag.Error,
	Summary: "A value of the wrong type reaches a built-in, a function or `:=`.",
	Doc: "BibTeX converts nothing: it complains, and goes on with an empty string or zero. " +
		"The usual causes are a forgotten `'` before a variable or a branch, a forgotten `if$`, " +
		"`+` in place of `*`, and operands in the wrong order.",
	Example: example(`"page " #1 * write$ newline$`),
}

var stackUnderflow = &diag.Rule{
	Code: "stack-underflow", Severity: diag.Error,
	Summary: "More is popped than was pushed.",
	Doc: "Each entry, and each `EXECUTE`, starts on an empty stack. Most styles keep one string on it from the " +
		"start of an entry to its end, so the stack runs dry long after the slip. " +
		"The finding stands on the function whose callers all miss a value.",
	Example: example(`cite$ * write$ newline$`),
}

var stackLeftover = &diag.Rule{
	Code: "stack-leftover", Severity: diag.Error,
	Summary: "A value is still on the stack when an entry or an `EXECUTE` ends.",
	Doc: "BibTeX prints the value, throws it away and counts an error. Often it is text that was meant to be " +
		"written. Join it to its neighbour with `*`, write it, or drop it with `pop$`.",
	Example: example(`cite$ duplicate$ write$ newline$`),
}

var unbalancedBranches = &diag.Rule{
	Code: "unbalanced-branches", Severity: diag.Warning,
	Summary: "The branches of an `if$`, or the rounds of a `while$`, leave different numbers of values.",
	Doc: "The code that follows can be right for only one of them. Most often a branch for an absent field " +
		"pushes nothing where it should push `\"\"`. Two uneven `if$` on the same condition cancel out, and a loop " +
		"may work its way down to a marker: neither is reported.",
	Example: example(`cite$ title empty$ 'skip$ { title } if$ * write$ newline$`),
}

var maybeMissing = &diag.Rule{
	Code: "maybe-missing", Severity: diag.Warning,
	Summary: "A field that an entry can lack is used as a string.",
	Doc: "An absent field is not an empty string: only `empty$`, `missing$` and the built-ins that move values " +
		"accept it. Test the field first, or replace it with `duplicate$ empty$ { pop$ \"\" } 'skip$ if$`.",
	Example: example(`title write$ newline$`),
}

var noEntry = &diag.Rule{
	Code: "no-entry", Severity: diag.Error,
	Summary: "Code under `EXECUTE` uses an entry's data.",
	Doc: "Fields, entry variables, `cite$`, `type$`, `missing$` and `call.type$` work only under `ITERATE` and " +
		"`REVERSE`. To carry something from the entries to an `EXECUTE`, keep it in a global variable.",
	Example: "ENTRY {title} {} {}\nFUNCTION {start} { cite$ write$ newline$ }\nREAD\nEXECUTE {start}\n",
}

var badFormat = &diag.Rule{
	Code: "bad-format", Severity: diag.Error,
	Summary: "`format.name$` or `change.case$` is given a format that it does not know.",
	Doc: "Each group of a name format holds one of `f`, `v`, `l` and `j`, single or doubled; other letters need " +
		"braces of their own, as in `{ll{ and }}`. `change.case$` takes `\"t\"`, `\"l\"` or `\"u\"`.",
	Example: example(`cite$ "q" change.case$ write$ newline$`),
}

var unusedName = &diag.Rule{
	Code: "unused-name", Severity: diag.Hint, Unnecessary: true,
	Summary: "A function, variable or field is declared and never used.",
	Doc:     "It does no harm. Functions that can serve as entry types count as used.",
	Example: example(`cite$ write$ newline$`),
}
