package builtin

const needsEntry = "Under `EXECUTE` there is no entry, and it is an error."

var entryDocs = map[ID]Doc{
	CallType: {
		Summary: "Runs the function that is named after the current entry's type.",
		Details: "For a `@book` it runs `book`. If the style has no such function it runs `default.type`. " +
			"`ITERATE {call.type$}` is what prints the list in most styles.",
		Traps: []string{
			"A function counts as a type only if it is defined above `READ`.",
			"Without a `default.type`, an entry of an unknown type draws a warning and is left out.",
			"Any function can be taken for a type: an entry `@output` runs the function `output`.",
			needsEntry,
		},
		Database: `@book{moss01, title = {Ebb}}`,
		Examples: []Example{{Code: `call.type$`, Leaves: `"a book"`}},
	},
	Cite: {
		Summary: "Pushes the key of the current entry.",
		Traps: []string{
			"The key is spelt as the document cites it, which may differ in case from the database.",
			"A key may hold characters such as `_` that TeX cannot print as they are.",
			needsEntry,
		},
		Database: `@book{moss01, title = {Ebb}}`,
		Examples: []Example{{Code: `"\bibitem{" cite$ * "}" *`, Leaves: `"\bibitem{moss01}"`}},
	},
	Empty: {
		Summary: "Pushes 1 if a value is a missing field or a string of nothing but white space, and 0 if not.",
		Details: "This is the usual guard before a field is used as a string.",
		Traps: []string{
			"It pops the value. Put `duplicate$` in front to keep it.",
			"`\"{}\"` and `\"~\"` are not empty.",
			"An integer is an error.",
		},
		Database: `@book{moss01, title = {Ebb}, note = {}}`,
		Examples: []Example{
			{Code: `title empty$`, Leaves: `#0`},
			{Code: `note empty$ author empty$`, Leaves: `#1 #1`},
			{Code: `"{}" empty$`, Leaves: `#0`},
		},
	},
	Missing: {
		Summary: "Pushes 1 if a value is a field that the entry lacks, and 0 if it is a string.",
		Details: "A field that is inherited through `crossref` is not missing.",
		Traps: []string{
			"A field that is there but blank is not missing. Most of the time you want `empty$`.",
			"Under `EXECUTE` it is an error, even on a plain string.",
		},
		Database: `@book{moss01, title = {Ebb}, note = {}}`,
		Examples: []Example{
			{Code: `author missing$`, Leaves: `#1`},
			{Code: `note missing$`, Leaves: `#0`},
		},
	},
	Preamble: {
		Summary: "Pushes the texts of all the databases' `@preamble` commands, joined in order.",
		Details: "It is the empty string if there are none.",
		Traps: []string{
			"Nothing is put between the texts.",
			"BibTeX does not write the preamble by itself. A style that forgets to leaves the database's TeX macros undefined.",
		},
		Database: "@preamble{\"\\def\\a{A}\"}\n@preamble{\"\\def\\b{B}\"}\n@book{moss01, title = {Ebb}}",
		Examples: []Example{{Code: `preamble$`, Leaves: `"\def\a{A}\def\b{B}"`}},
	},
	EntryType: {
		Summary: "Pushes the type of the current entry, in lower case.",
		Traps: []string{
			"It pushes the empty string if the style has no function for that type.",
			"It has nothing to do with the field `type`.",
			needsEntry,
		},
		Database: `@BOOK{moss01, title = {Ebb}}`,
		Examples: []Example{{Code: `type$`, Leaves: `"book"`}},
	},
}
