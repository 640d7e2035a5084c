package builtin

const (
	twoBooks    = "@book{moss01, title = {Slack water}}\n@book{fenn98, title = {Ebb}}"
	stackIsLeft = "The function must leave the stack empty. " +
		"BibTeX reports anything left, and any other fault in the run, at this command's line."
	afterRead = "It must come after `READ`."
)

var commandDocs = map[string]Doc{
	"ENTRY": {
		Summary: "Declares the fields that the style reads, and the integer and string variables that each entry has of its own.",
		Details: "Entry variables start as 0 and the empty string, and keep their values from one `ITERATE` to the next. " +
			"The field `crossref` and the string `sort.key$` are always there.",
		Traps: []string{
			"A style has exactly one, above `READ`, and it needs all three groups even if they are empty.",
			"Names are separated by spaces, not commas.",
			"A field that is not listed is dropped from the database without a word.",
			"Declaring `crossref` again is an error, and declaring no field at all draws a warning.",
		},
		Database: twoBooks,
		Examples: []Example{{
			Style: `ENTRY { title } { } { label }
FUNCTION {book} { label ": " * title * write$ newline$ }
FUNCTION {make.label} { title #1 #3 substring$ 'label := }
READ
ITERATE {make.label}
ITERATE {call.type$}`,
			Writes: "Sla: Slack water\nEbb: Ebb\n",
		}},
	},
	"INTEGERS": {
		Summary: "Declares global integer variables, which start as 0.",
		Details: "The name of a variable pushes its value, and `#1 'name :=` sets it. A style may have any number of these commands.",
		Traps: []string{
			"A variable must be declared above the first function that mentions it.",
			"A value stays from one entry to the next. For one of each entry's own, use the second group of `ENTRY`.",
		},
		Database: twoBooks,
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
INTEGERS { count }
FUNCTION {book} { count #1 + 'count := count int.to.str$ write$ newline$ }
READ
ITERATE {call.type$}`,
			Writes: "1\n2\n",
		}},
	},
	"STRINGS": {
		Summary: "Declares global string variables, which start empty.",
		Details: "The name of a variable pushes its value, and `\"text\" 'name :=` sets it. A style may have any number of these commands.",
		Traps: []string{
			"Variables, fields and functions share one set of names, in which case does not count.",
			"Scratch variables such as `s` and `t` are shared with every function you call.",
			"Old manuals allow only 10 or 20 of them. Today's BibTeX has no such limit.",
		},
		Database: twoBooks,
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
STRINGS { keys }
FUNCTION {book} { keys cite$ * ";" * 'keys := }
FUNCTION {finish} { keys write$ newline$ }
READ
ITERATE {call.type$}
EXECUTE {finish}`,
			Writes: "moss01;fenn98;\n",
		}},
	},
	"MACRO": {
		Summary: "Defines an abbreviation that databases can use as if it were a `@string`.",
		Details: "This is how `month = jan` gets its text.",
		Traps: []string{
			"It must come before `READ`.",
			"A `@string` of the same name in a database wins.",
			"Functions cannot use it. For a constant, write a function that pushes the string.",
		},
		Database: `@book{moss01, month = jan}`,
		Examples: []Example{{
			Style: `ENTRY { month } { } { }
MACRO {jan} {"January"}
FUNCTION {book} { month write$ newline$ }
READ
ITERATE {call.type$}`,
			Writes: "January\n",
		}},
	},
	"FUNCTION": {
		Summary: "Defines a function, which takes its arguments from the stack and leaves its results there.",
		Details: "The body runs from left to right. `#1` and `\"text\"` push themselves, a name runs a function or pushes a " +
			"variable or field, and `'name` and `{ ... }` push code for `if$`, `while$` or `:=` to use. " +
			"A function named after an entry type formats the entries of that type.",
		Traps: []string{
			"A body can mention only names that are defined above it, and not its own: there is no recursion.",
			"A name cannot be defined twice, so a style cannot override a function.",
			"A string literal ends on its own line and has no escapes.",
			"After a syntax error in a command, BibTeX skips to the next blank line.",
		},
		Database: twoBooks,
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
FUNCTION {exclaim} { "!" * }
FUNCTION {book} { title exclaim write$ newline$ }
READ
ITERATE {call.type$}`,
			Writes: "Slack water!\nEbb!\n",
		}},
	},
	"READ": {
		Summary: "Reads the cited entries from the databases.",
		Details: "The list starts in the order of citation. Fields are inherited through `crossref` at this point.",
		Traps: []string{
			"A style has exactly one. `ENTRY`, every `MACRO` and the functions for entry types come before it.",
			"`EXECUTE`, `ITERATE`, `REVERSE` and `SORT` come after it.",
		},
		Database: twoBooks,
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
FUNCTION {book} { cite$ write$ newline$ }
READ
ITERATE {call.type$}`,
			Writes: "moss01\nfenn98\n",
		}},
	},
	"EXECUTE": {
		Summary: "Runs a function once, with no current entry.",
		Details: "Styles use it to set variables and to write the start and end of the list.",
		Traps: []string{
			"Fields, entry variables, `cite$`, `type$`, `call.type$` and `missing$` are errors here.",
			"The braces hold one name, not code.",
			afterRead,
			stackIsLeft,
		},
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
FUNCTION {begin} { "\begin{thebibliography}{9}" write$ newline$ }
READ
EXECUTE {begin}`,
			Writes: "\\begin{thebibliography}{9}\n",
		}},
	},
	"ITERATE": {
		Summary: "Runs a function once for each entry, in the list's present order.",
		Traps: []string{
			"The stack does not carry over from one entry to the next. Global variables do.",
			afterRead,
			stackIsLeft,
		},
		Database: twoBooks,
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
FUNCTION {book} { title write$ newline$ }
READ
ITERATE {call.type$}`,
			Writes: "Slack water\nEbb\n",
		}},
	},
	"SORT": {
		Summary: "Sorts the list of entries by `sort.key$`.",
		Details: "Set the keys with an `ITERATE` first. A style may sort more than once.",
		Traps: []string{
			"Keys are compared byte by byte: `Z` comes before `a`, `10` before `9`, and UTF-8 letters after `z`.",
			"Entries with equal keys go back to the order of citation, not to the order of an earlier `SORT`.",
			afterRead,
		},
		Database: twoBooks,
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
FUNCTION {book} { title write$ newline$ }
FUNCTION {presort} { title purify$ "l" change.case$ 'sort.key$ := }
READ
ITERATE {presort}
SORT
ITERATE {call.type$}`,
			Writes: "Ebb\nSlack water\n",
		}},
	},
	"REVERSE": {
		Summary: "Runs a function once for each entry, from the last to the first.",
		Details: "It lets an entry learn about the one after it, as when the first of two equal labels needs its `a`.",
		Traps: []string{
			"It does not reverse the list: the next `ITERATE` runs in the same order as before.",
			afterRead,
			stackIsLeft,
		},
		Database: twoBooks,
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
FUNCTION {book} { cite$ write$ newline$ }
READ
REVERSE {call.type$}
ITERATE {call.type$}`,
			Writes: "fenn98\nmoss01\nmoss01\nfenn98\n",
		}},
	},
}
