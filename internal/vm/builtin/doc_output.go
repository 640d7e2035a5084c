package builtin

var outputDocs = map[ID]Doc{
	Write: {
		Summary: "Adds a string to the current line of the .bbl file.",
		Details: "A line longer than 79 bytes is broken at white space, and continues with an indent of two spaces.",
		Traps: []string{
			"The line reaches the file only at the next `newline$`. What is written after the last one is lost.",
			"A break can fall after a `%`, which turns the rest of a TeX comment into text.",
			"An integer is an error, and so is a field that the entry lacks.",
		},
		Examples: []Example{
			{Code: `"Ebb" write$ " and flow" write$ newline$`, Writes: "Ebb and flow\n"},
			{Code: `"kept" write$ newline$ "lost" write$`, Writes: "kept\n"},
		},
	},
	Newline: {
		Summary: "Ends the current line of the .bbl file.",
		Details: "White space at the end of the line is dropped.",
		Traps: []string{
			"With nothing written since the last one it makes a blank line, which TeX reads as a new paragraph.",
			"A line of nothing but spaces is not written at all.",
		},
		Examples: []Example{
			{Code: `"a" write$ newline$ newline$ "b" write$ newline$`, Writes: "a\n\nb\n"},
			{Code: `"a" write$ newline$ " " write$ newline$ "b" write$ newline$`, Writes: "a\nb\n"},
		},
	},
	Warning: {
		Summary: "Prints a string as a warning, on the terminal and in the .blg file.",
		Details: "BibTeX counts the warning and goes on. Its exit status stays 0.",
		Traps: []string{
			"The message does not say which entry it is about unless you add `cite$`.",
		},
		Database: `@book{moss01, title = {Ebb}}`,
		Examples: []Example{{Code: `"no year in " cite$ * warning$`, Says: `Warning--no year in moss01`}},
	},
	Top: {
		Summary: "Pops a value and prints it, on the terminal and in the .blg file.",
		Details: "It is meant for debugging. A missing field prints as its name.",
		Traps: []string{
			"The value is gone afterwards. `duplicate$ top$` looks without taking.",
		},
		Examples: []Example{{Code: `"Ebb" duplicate$ top$`, Leaves: `"Ebb"`, Says: `Ebb`}},
	},
	Stack: {
		Summary: "Pops every value and prints each on a line of its own, the top one first.",
		Details: "It is meant for debugging.",
		Traps: []string{
			"It empties the stack, including what the callers have left there, so the code after it tends to fail.",
			"The integer `#1` and the string `\"1\"` print alike.",
		},
		Examples: []Example{{Code: `"bottom" #2 "top" stack$`, Says: "top\n2\nbottom"}},
	},
}
