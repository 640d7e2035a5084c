package builtin

const limitIsFixed = "It is an ordinary variable: assigning to it is allowed, and does not change the limit."

var variableDocs = map[string]Doc{
	Crossref: {
		Summary: "The field that holds the key of the entry from which this one inherits its missing fields.",
		Details: "Every style has it without declaring it. Styles test it to print \"In [3]\" in place of the inherited details.",
		Traps: []string{
			"It is missing if the parent is not in the list, that is, neither cited nor referred to by two cited entries. " +
				"The fields are inherited all the same.",
			"A style cannot tell an inherited field from the entry's own.",
		},
		Database: "@book{part, crossref = {WHOLE}}\n@book{whole, title = {Tides}}",
		Examples: []Example{{
			Style: `ENTRY { title } { } { }
FUNCTION {book}
{ crossref missing$ { title } { title ", in " * crossref * } if$
  write$ newline$
}
READ
ITERATE {call.type$}`,
			Writes: "Tides, in whole\nTides\n",
		}},
	},
	SortKey: {
		Summary: "The string variable of each entry that `SORT` orders the list by.",
		Details: "It starts empty. Set it under `ITERATE`, usually from text that has been through `purify$` and `change.case$`.",
		Traps: []string{
			"Despite the `$` it is a variable, so it needs its quote before `:=`.",
			"A key longer than `entry.max$` is cut with a warning. `#1 entry.max$ substring$` cuts it quietly.",
		},
		Database: `@book{moss01, title = {{\'E}bb-Tide}}`,
		Examples: []Example{{Code: `title purify$ "l" change.case$ 'sort.key$ := sort.key$`, Leaves: `"ebb tide"`}},
	},
	EntryMax: {
		Summary:  "The integer that says how many bytes an entry's string variable can hold.",
		Details:  "It is 500 in TeX Live. Other installations may set another value.",
		Traps:    []string{limitIsFixed},
		Examples: []Example{{Code: `entry.max$`, Leaves: `#500`}},
	},
	GlobalMax: {
		Summary: "The integer that says how many bytes a global string variable can hold.",
		Details: "It is 200000 in TeX Live. Styles mostly give it to `substring$` as a length that means \"all the rest\".",
		Traps:   []string{limitIsFixed},
		Examples: []Example{
			{Code: `global.max$`, Leaves: `#200000`},
			{Code: `"The Ebb" #5 global.max$ substring$`, Leaves: `"Ebb"`},
		},
	},
}
