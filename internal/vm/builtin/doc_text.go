package builtin

var textDocs = map[ID]Doc{
	AddPeriod: {
		Summary: "Ends a string with a period, unless it already ends with `.`, `?` or `!`.",
		Details: "Closing braces at the end are looked through. The empty string stays empty.",
		Traps: []string{
			"The period goes outside the closing braces.",
			"Closing quotation marks and parentheses are not looked through, so a sentence inside them gets a second period.",
		},
		Examples: []Example{
			{Code: `"{\em Ebb}" add.period$`, Leaves: `"{\em Ebb}."`},
			{Code: `"{\em Why?}" add.period$`, Leaves: `"{\em Why?}"`},
			{Code: `"(In press.)" add.period$`, Leaves: `"(In press.)."`},
		},
	},
	ChangeCase: {
		Summary: "Changes the case of a string: mode `\"l\"` to lower, `\"u\"` to upper, `\"t\"` to sentence case.",
		Details: "Mode `\"t\"` lowers everything but the first character and the first one after a colon and white space. " +
			"Text in braces is left alone. The mode itself may be in either case.",
		Traps: []string{
			"`\"t\"` never raises a letter, not even the first.",
			"A group that starts with a backslash, such as `{\\em DNA}`, counts as one accented letter and is converted. " +
				"A second pair of braces protects it.",
			"A command outside braces is converted like any text, so `\\LaTeX` becomes `\\latex`.",
			"Only ASCII letters change.",
		},
		Examples: []Example{
			{Code: `"On {DNA} Tides: A Survey" "t" change.case$`, Leaves: `"On {DNA} tides: A survey"`},
			{Code: `"ebb {\o} é" "u" change.case$`, Leaves: `"EBB {\O} é"`},
			{Code: `"{\em DNA} in \LaTeX" "l" change.case$`, Leaves: `"{\em dna} in \latex"`},
		},
	},
	ChrToInt: {
		Summary: "Pushes the integer code of a string that is one byte long.",
		Details: "Together with `int.to.chr$` it steps through the alphabet, as for the labels 2001a and 2001b.",
		Traps: []string{
			"The empty string is an error, and `substring$` yields one past the end of a text.",
			"So is a UTF-8 letter such as `é`, which takes more than one byte.",
		},
		Examples: []Example{
			{Code: `"a" chr.to.int$`, Leaves: `#97`},
			{Code: `"é" chr.to.int$`, Leaves: `#0`, Says: `"é" isn't a single character`},
		},
	},
	IntToChr: {
		Summary: "Pushes the one-character string whose ASCII code is the given integer.",
		Traps: []string{
			"Codes outside 0 to 127 are an error, although `chr.to.int$` can push codes up to 255.",
			"For the digits of a number, use `int.to.str$`.",
		},
		Examples: []Example{
			{Code: `"a" chr.to.int$ #1 + int.to.chr$`, Leaves: `"b"`},
			{Code: `#233 int.to.chr$`, Leaves: `""`, Says: `233 isn't valid ASCII`},
		},
	},
	IntToStr: {
		Summary: "Turns an integer into its decimal digits.",
		Traps: []string{
			"It does not pad, so in a sort key `\"10\"` comes before `\"9\"`.",
			"No built-in goes the other way: read digits one at a time with `chr.to.int$`.",
		},
		Examples: []Example{{Code: `#42 int.to.str$`, Leaves: `"42"`}, {Code: `#-7 int.to.str$`, Leaves: `"-7"`}},
	},
	FormatName: {
		Summary: "Picks name number `index`, counted from 1, from a list of names, and lays it out as `format` says.",
		Details: "A name has four parts: First, von, Last and Jr. Each brace group of the format prints one part, chosen by " +
			"its letter: `f`, `v`, `l` or `j`. A doubled letter prints the words in full, and a single one their initials. " +
			"Other text in the group is printed only if the name has that part. " +
			"Braces straight after the letters hold the text to put between the part's words.",
		Traps: []string{
			"A `~` at the end of a group stays a tie only after a short part, and becomes a space otherwise. " +
				"Write `~~` for a tie that stays.",
			"Any other letter in a group is an error, unless it stands in inner braces, which are then printed too.",
			"An index past the end of the list is an error, and the last name is used.",
			"An initial is one byte, so it cuts a UTF-8 letter such as `Ž` in two. `{\\v{Z}}` is safe.",
			"The name `others` is formatted like any other: it is for the style to turn it into \"et al.\".",
		},
		Examples: []Example{
			{Code: `"Ina Moss and Rui van Fenn" #2 "{vv~}{ll}{, f.}" format.name$`, Leaves: `"van Fenn, R."`},
			{Code: `"Quill, Jr., Ada Mae" #1 "{ff~}{ll}{, jj}" format.name$`, Leaves: `"Ada~Mae Quill, Jr."`},
			{Code: `"Ada Mae Quill" #1 "{ll~~}{f{}}" format.name$`, Leaves: `"Quill~AM"`},
		},
	},
	NumNames: {
		Summary: "Counts the names in a list.",
		Details: "Names are separated by the word `and`, in any case, with white space on both sides and outside braces.",
		Traps: []string{
			"Commas and `&` do not separate names.",
			"A closing `and others` counts as a name.",
			"A field that the entry lacks is an error. The empty string has no names.",
		},
		Examples: []Example{
			{Code: `"Ina Moss and {Salt and Sons} AND others" num.names$`, Leaves: `#3`},
			{Code: `"Ina Moss, Rui Fenn" num.names$`, Leaves: `#1`},
			{Code: `"" num.names$`, Leaves: `#0`},
		},
	},
	Purify: {
		Summary: "Strips a string down to letters, digits and spaces, for use in a sort key.",
		Details: "Hyphens and ties become spaces. In an accented letter such as `{\\'e}` the command is dropped, " +
			"and a letter command such as `{\\ss}` becomes plain letters.",
		Traps: []string{
			"Case is kept. Follow it with `\"l\" change.case$` to sort regardless of case.",
			"A command that does not open a brace group loses only its backslash.",
			"UTF-8 letters are kept as they are, and so sort after `z`.",
		},
		Examples: []Example{
			{Code: `"Jean-Ren{\'e} O'Stra{\ss}e" purify$`, Leaves: `"Jean Rene OStrasse"`},
			{Code: `"\emph{Ebb}, café" purify$`, Leaves: `"emphEbb café"`},
		},
	},
	Quote: {
		Summary: "Pushes a string that holds one double quotation mark.",
		Details: "A string literal cannot hold that character.",
		Traps: []string{
			"A backslash escapes nothing in a literal, so an umlaut has to be built with `quote$`.",
		},
		Examples: []Example{{Code: `"f{\" quote$ * "u}r" * write$ newline$`, Writes: "f{\\\"u}r\n"}},
	},
	Substring: {
		Summary: "Pushes at most `length` bytes of a string, from position `start`, counted from 1.",
		Details: "A negative `start` counts from the end and marks the last byte of the part, which then extends to the left. " +
			"For the rest of a string, give `global.max$` as the length.",
		Traps: []string{
			"A `start` of 0, or one beyond the string, gives the empty string and no error.",
			"It counts bytes, braces and backslashes included, so it can cut an accent, a group or a UTF-8 letter in two. " +
				"`text.prefix$` respects the first two.",
		},
		Examples: []Example{
			{Code: `"slack water" #7 #3 substring$`, Leaves: `"wat"`},
			{Code: `"1998" #-1 #2 substring$`, Leaves: `"98"`},
			{Code: `"1998" #0 #2 substring$`, Leaves: `""`},
			{Code: `"{\'E}bb" #1 #2 substring$`, Leaves: `"{\"`},
		},
	},
	TextLength: {
		Summary: "Counts the characters that a string prints.",
		Details: "Braces do not count, and a group that starts with a backslash, such as `{\\'e}`, counts as one.",
		Traps: []string{
			"It is not the length that `substring$` works with.",
			"All of `{\\em a long title}` counts as one, and each byte of a UTF-8 letter counts.",
		},
		Examples: []Example{
			{Code: `"{C}af{\'e}" text.length$`, Leaves: `#4`},
			{Code: `"Café" text.length$`, Leaves: `#5`},
			{Code: `"{\em a long title}" text.length$`, Leaves: `#1`},
		},
	},
	TextPrefix: {
		Summary: "Pushes the first `length` characters of a string, counted as `text.length$` does.",
		Details: "An accented letter such as `{\\'e}` stays whole, and braces left open are closed.",
		Traps: []string{
			"Each byte of a UTF-8 letter counts, so the cut can fall inside one.",
		},
		Examples: []Example{
			{Code: `"{\'E}bbing" #3 text.prefix$`, Leaves: `"{\'E}bb"`},
			{Code: `"{Salt and Sons}" #4 text.prefix$`, Leaves: `"{Salt}"`},
		},
	},
	IsKanjiStr: {
		Summary: "Pushes 1 if a string holds a Japanese character, and else 0.",
		Details: "Only upBibTeX and pBibTeX have it. Styles use it to choose the order of a name's parts, and the punctuation.",
		Traps: []string{
			"One such character anywhere in the string is enough.",
			"For pBibTeX, Greek and Cyrillic letters count too.",
		},
		Examples: []Example{
			{Code: `"Moss 苔" is.kanji.str$ "Moss" is.kanji.str$`, Leaves: `#1 #0`},
		},
	},
	Width: {
		Summary: "Measures a string in hundredths of a point, as set in the font cmr10.",
		Details: "Styles use it to find the widest label, for the argument of `thebibliography`.",
		Traps: []string{
			"The document's own font plays no part.",
			"Braces are measured too, except those of an accented letter such as `{\\'e}`. UTF-8 letters have no width.",
		},
		Examples: []Example{
			{Code: `"W" width$ "i" width$`, Leaves: `#1028 #278`},
			{Code: `"{i}" width$ "é" width$`, Leaves: `#1278 #0`},
		},
	},
}
