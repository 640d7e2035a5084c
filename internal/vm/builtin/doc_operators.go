package builtin

var operatorDocs = map[ID]Doc{
	Greater: {
		Summary: "Pushes 1 if the integer `a` is greater than the integer `b`, and 0 if not.",
		Traps: []string{
			"Strings have no order here: only `SORT` compares them.",
			"There is no `>=`. For whole numbers, `a b #1 - >` says the same.",
		},
		Examples: []Example{{Code: `#3 #2 >`, Leaves: `#1`}, {Code: `#2 #2 >`, Leaves: `#0`}},
	},
	Less: {
		Summary: "Pushes 1 if the integer `a` is less than the integer `b`, and 0 if not.",
		Traps: []string{
			"A field is a string even when it holds digits, so `year #2000 <` is a type error.",
		},
		Examples: []Example{
			{Code: `#2 #3 <`, Leaves: `#1`},
			{Code: `"1999" #2000 <`, Leaves: `#0`, Says: `"1999" is a string literal, not an integer`},
		},
	},
	Equal: {
		Summary: "Pushes 1 if two integers or two strings are equal, and 0 if not.",
		Details: "Strings are compared byte by byte, so case, braces and spaces all count.",
		Traps: []string{
			"Comparing a string with an integer is an error, not just false.",
			"So is comparing a field that the entry lacks. Test it with `empty$` first.",
		},
		Examples: []Example{
			{Code: `"others" "others" =`, Leaves: `#1`},
			{Code: `"Ebb" "ebb" =`, Leaves: `#0`},
			{Code: `"1" #1 =`, Leaves: `#0`, Says: `1 is an integer literal, "1" is a string literal`},
		},
	},
	Add: {
		Summary: "Adds two integers.",
		Traps: []string{
			"It does not join strings: `*` does.",
			"Integers have 32 bits and wrap round without a word.",
		},
		Examples: []Example{{Code: `#2 #3 +`, Leaves: `#5`}, {Code: `#2147483647 #2 +`, Leaves: `#-2147483647`}},
	},
	Subtract: {
		Summary: "Subtracts the integer `b`, on top of the stack, from the integer `a` below it.",
		Traps: []string{
			"The sign of a negative literal follows the `#`, as in `#-1`.",
		},
		Examples: []Example{{Code: `#5 #3 -`, Leaves: `#2`}, {Code: `#0 #1 -`, Leaves: `#-1`}},
	},
	Concat: {
		Summary: "Joins two strings, in the order in which they were pushed.",
		Traps: []string{
			"It does not multiply, and nothing else does: use a `while$` loop.",
			"If either side is an integer or a field that the entry lacks, BibTeX reports an error and both sides are lost.",
		},
		Examples: []Example{
			{Code: `"pages~" "12" *`, Leaves: `"pages~12"`},
			{Code: `"no. " #3 *`, Leaves: `""`, Says: `3 is an integer literal, not a string`},
		},
	},
	Assign: {
		Summary: "Stores a value in a variable.",
		Details: "The value comes first, then the variable's name behind a quote. " +
			"An integer variable takes only integers, and a string variable only strings.",
		Traps: []string{
			"Without the quote the name pushes the variable's value, and the assignment fails.",
			"Fields cannot be assigned, and a field that the entry lacks cannot be stored.",
			"A string is cut, with a warning, to `entry.max$` bytes in an entry variable and to `global.max$` in a global one.",
			"There are no local variables: any function you call may overwrite the one you are using.",
		},
		Examples: []Example{
			{Code: `#7 'n := n n +`, Leaves: `#14`},
			{Code: `#7 n :=`, Says: `0 is an integer literal, not a function`},
		},
	},
}
