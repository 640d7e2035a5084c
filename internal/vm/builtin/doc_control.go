package builtin

var controlDocs = map[ID]Doc{
	If: {
		Summary: "Runs `then` if the integer `condition` is above 0, and `else` if not.",
		Details: "Each branch is a block in braces or a quoted name. It works on the stack that is left " +
			"after `if$` has popped its three operands.",
		Traps: []string{
			"A negative condition is false.",
			"Both branches must be there. Write `'skip$` for one that does nothing.",
			"A branch that is a name needs its quote, or it runs before `if$` does.",
			"If the branches leave different numbers of values, the fault shows much later and only for some entries.",
		},
		Examples: []Example{
			{Code: `#2 #1 > { "pages" } { "page" } if$`, Leaves: `"pages"`},
			{Code: `"Ebb" #-1 'add.period$ 'skip$ if$`, Leaves: `"Ebb"`},
		},
	},
	While: {
		Summary: "Runs `body` again and again for as long as `test` pushes an integer above 0.",
		Details: "Both are blocks in braces or quoted names. The test runs first, and again after each round.",
		Traps: []string{
			"The test is a block, unlike the condition of `if$`.",
			"There is no way to break out, and BibTeX never gives up on a loop that does not end.",
			"A body that pushes more than it pops grows the stack in every round.",
		},
		Examples: []Example{
			{Code: `"" #3 'n := { n } { "ab" * n #1 - 'n := } while$`, Leaves: `"ababab"`},
		},
	},
	Skip: {
		Summary: "Does nothing.",
		Details: "Quoted, it is the usual empty branch of `if$`.",
		Traps: []string{
			"As a branch it needs its quote: a bare `skip$` pushes nothing, so `if$` takes the wrong operands.",
		},
		Examples: []Example{{Code: `"Ebb" #1 'skip$ { "!" * } if$`, Leaves: `"Ebb"`}},
	},
	Duplicate: {
		Summary: "Pushes a second copy of the value on top of the stack.",
		Details: "It lets a function test a value and still have it, as in `duplicate$ empty$`.",
		Traps: []string{
			"After `duplicate$ empty$` the original is on the stack in both branches, and in the first it may be a missing field. " +
				"Pop it there.",
		},
		Examples: []Example{
			{Code: `"ab" duplicate$`, Leaves: `"ab" "ab"`},
			{Code: `" " duplicate$ empty$ { pop$ "n.d." } 'skip$ if$`, Leaves: `"n.d."`},
		},
	},
	Pop: {
		Summary: "Throws away the value on top of the stack.",
		Traps: []string{
			"On an empty stack it is an error, which BibTeX blames on the `ITERATE` or `EXECUTE` line.",
		},
		Examples: []Example{
			{Code: `"kept" "dropped" pop$`, Leaves: `"kept"`},
			{Code: `pop$`, Says: `You can't pop an empty literal stack`},
		},
	},
	Swap: {
		Summary: "Exchanges the two values on top of the stack.",
		Details: "`\"prefix\" swap$ *` puts text in front of the string on the stack.",
		Traps: []string{
			"Nothing reaches the third value down. Put the top one in a variable to get at it.",
		},
		Examples: []Example{
			{Code: `#1 "a" swap$`, Leaves: `"a" #1`},
			{Code: `"Ebb" "In " swap$ *`, Leaves: `"In Ebb"`},
		},
	},
}
