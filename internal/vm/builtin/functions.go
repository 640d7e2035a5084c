package builtin

import "bibls/internal/vm/engine"

// Functions lists the built-in functions, indexed by [ID].
var Functions = [Count]Function{
	{ID: Greater, Name: ">", In: []Operand{{"a", Integer}, {"b", Integer}}, Out: flag},
	{ID: Less, Name: "<", In: []Operand{{"a", Integer}, {"b", Integer}}, Out: flag},
	{ID: Equal, Name: "=", In: []Operand{{"a", Integer | String}, {"b", Integer | String}}, Out: flag},
	{ID: Add, Name: "+", In: []Operand{{"a", Integer}, {"b", Integer}}, Out: []Operand{{"sum", Integer}}},
	{ID: Subtract, Name: "-", In: []Operand{{"a", Integer}, {"b", Integer}}, Out: []Operand{{"difference", Integer}}},
	{ID: Concat, Name: "*", In: []Operand{{"left", String}, {"right", String}}, Out: []Operand{{"joined", String}}},
	{ID: Assign, Name: ":=", In: []Operand{{"value", Integer | String}, {"variable", Quoted}}},
	{ID: AddPeriod, Name: "add.period$", In: text, Out: []Operand{{"sentence", String}}},
	{ID: CallType, Name: "call.type$", NeedsEntry: true, Open: true},
	{ID: ChangeCase, Name: "change.case$", In: []Operand{{"text", String}, {"mode", String}}, Out: []Operand{{"changed", String}}},
	{ID: ChrToInt, Name: "chr.to.int$", In: []Operand{{"character", String}}, Out: []Operand{{"code", Integer}}},
	{ID: Cite, Name: "cite$", Out: []Operand{{"key", String}}, NeedsEntry: true},
	{ID: Duplicate, Name: "duplicate$", In: []Operand{{"a", Any}}, Out: []Operand{{"a", Any}, {"a", Any}}},
	{ID: Empty, Name: "empty$", In: []Operand{{"value", Field}}, Out: flag},
	{ID: FormatName, Name: "format.name$", In: []Operand{{"names", String}, {"index", Integer}, {"format", String}},
		Out: []Operand{{"name", String}}},
	{ID: If, Name: "if$", In: []Operand{{"condition", Integer}, {"then", Quoted}, {"else", Quoted}}, Open: true},
	{ID: IntToChr, Name: "int.to.chr$", In: []Operand{{"code", Integer}}, Out: []Operand{{"character", String}}},
	{ID: IntToStr, Name: "int.to.str$", In: []Operand{{"number", Integer}}, Out: []Operand{{"digits", String}}},
	{ID: Missing, Name: "missing$", In: []Operand{{"value", Field}}, Out: flag, NeedsEntry: true},
	{ID: Newline, Name: "newline$"},
	{ID: NumNames, Name: "num.names$", In: []Operand{{"names", String}}, Out: []Operand{{"count", Integer}}},
	{ID: Pop, Name: "pop$", In: []Operand{{"a", Any}}},
	{ID: Preamble, Name: "preamble$", Out: text},
	{ID: Purify, Name: "purify$", In: text, Out: []Operand{{"plain", String}}},
	{ID: Quote, Name: "quote$", Out: []Operand{{"mark", String}}},
	{ID: Skip, Name: "skip$"},
	{ID: Stack, Name: "stack$", Open: true},
	{ID: Substring, Name: "substring$", In: []Operand{{"text", String}, {"start", Integer}, {"length", Integer}},
		Out: []Operand{{"part", String}}},
	{ID: Swap, Name: "swap$", In: []Operand{{"a", Any}, {"b", Any}}, Out: []Operand{{"b", Any}, {"a", Any}}},
	{ID: TextLength, Name: "text.length$", In: text, Out: []Operand{{"length", Integer}}},
	{ID: TextPrefix, Name: "text.prefix$", In: []Operand{{"text", String}, {"length", Integer}}, Out: []Operand{{"prefix", String}}},
	{ID: Top, Name: "top$", In: []Operand{{"a", Any}}},
	{ID: EntryType, Name: "type$", Out: []Operand{{"type", String}}, NeedsEntry: true},
	{ID: Warning, Name: "warning$", In: []Operand{{"message", String}}},
	{ID: While, Name: "while$", In: []Operand{{"test", Quoted}, {"body", Quoted}}, Open: true},
	{ID: Width, Name: "width$", In: text, Out: []Operand{{"width", Integer}}},
	{ID: Write, Name: "write$", In: text},
	{ID: IsKanjiStr, Name: "is.kanji.str$", In: text, Out: flag, Engines: []engine.Kind{engine.UpBibTeX, engine.PBibTeX}},
}

// Operand lists that many functions share.
var (
	flag = []Operand{{"flag", Integer}}
	text = []Operand{{"text", String}}
)
