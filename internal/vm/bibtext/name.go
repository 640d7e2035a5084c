package bibtext

import (
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// SplitNames returns the span of each name in a list, without the white space
// around it. A name may be empty, as between two "and"s. The number of spans is what
// num.names$ returns.
func SplitNames(list string) []syntax.Span { return Plain.SplitNames(list) }

// SplitNames is [SplitNames] under the model.
func (m *Model) SplitNames(list string) []syntax.Span {
	var spans []syntax.Span
	for at := 0; at < len(list); {
		var name syntax.Span
		name, at, _ = m.NextName(list, at)
		name.Start = scan.Spaces(list[:name.End], name.Start)
		for name.End > name.Start && scan.IsSpace(list[name.End-1]) {
			name.End--
		}
		spans = append(spans, name)
	}
	return spans
}

// NextName returns the name that starts at offset start of a list, the offset
// of the next one, and the [Imbalance] of the name.
func NextName(list string, start int) (name syntax.Span, next, imbalance int) {
	return Plain.NextName(list, start)
}

func (byteRules) NextName(list string, start int) (name syntax.Span, next, imbalance int) {
	for i := start; i < len(list); i++ {
		switch list[i] {
		case '{':
			end, open := skipGroups(list, i+1, 1)
			i = end - 1
			imbalance += min(open, 1)
		case '}':
			imbalance++
		case 'a', 'A':
			if i > start && scan.IsSpace(list[i-1]) && isAnd(list, i) {
				return syntax.Span{Start: start, End: i - 1}, i + 3, imbalance
			}
		}
	}
	return syntax.Span{Start: start, End: len(list)}, len(list), imbalance
}

// isAnd reports whether the word "and" and a space stand at offset i.
func isAnd(s string, i int) bool {
	return i+3 < len(s) && s[i]|caseBit == 'a' && s[i+1]|caseBit == 'n' && s[i+2]|caseBit == 'd' && scan.IsSpace(s[i+3])
}

// A Part is one of the four parts of a name.
type Part int

// The parts, in the order in which they are spoken.
const (
	First Part = iota
	Von
	Last
	Jr
)

func (p Part) String() string { return [...]string{"First", "von", "Last", "Jr"}[p] }

// A Token is a word of a name.
type Token struct {
	Span syntax.Span
	// Separator stands before the token: a space, hyphen, tie or comma. It is
	// meaningless for the first token.
	Separator byte
}

// A NameFault is something in a name that format.name$ complains about.
type NameFault struct {
	Kind   NameFaultKind
	Offset int
}

// A NameFaultKind tells the faults of a name apart.
type NameFaultKind int

// The faults of a name.
const (
	TrailingComma NameFaultKind = iota
	ExtraComma                  // the third comma, or a later one
	StrayBrace
)

// A Name is one parsed name. Offsets count from the start of Text.
type Name struct {
	Text   string
	Tokens []Token
	Commas int // those that divide the name: at most two
	Faults []NameFault

	model *Model
	parts [4]struct{ start, end int } // indices of tokens
	// separators[i] precedes token i. After an extra comma BibTeX sets none, and
	// uses the one that an earlier name left, so Parse does not clear them.
	separators []byte
	// open is BibTeX's brace depth, or negative before the first brace. It starts
	// from the groups that the name leaves open, so the first group runs on.
	open int
}

// ParseName divides one name into its parts.
func ParseName(text string) *Name { return Plain.ParseName(text) }

// ParseName is [ParseName] under the model.
func (m *Model) ParseName(text string) *Name {
	name := new(Name)
	name.Parse(m, text)
	return name
}

// Part returns the tokens of a part.
func (n *Name) Part(p Part) []Token {
	start := max(0, n.parts[p].start)
	return n.Tokens[start:max(start, n.parts[p].end)]
}

// PartSpan returns the span from the first to the last token of a part. It is
// empty if the name lacks the part.
func (n *Name) PartSpan(p Part) syntax.Span {
	tokens := n.Part(p)
	if len(tokens) == 0 {
		return syntax.Span{}
	}
	return syntax.Span{Start: tokens[0].Span.Start, End: tokens[len(tokens)-1].Span.End}
}

// PartText returns a part as it is written.
func (n *Name) PartText(p Part) string {
	span := n.PartSpan(p)
	return n.Text[span.Start:span.End]
}

// Parse makes n the name in text, and reuses its memory.
func (n *Name) Parse(m *Model, text string) {
	*n = Name{model: m, Text: text, Tokens: n.Tokens[:0], Faults: n.Faults[:0], separators: n.separators, open: -1}
	commas := n.tokenize(n.trim(m.plainSpaces(text)))
	n.open = max(0, n.open)
	if n.Commas == 0 {
		n.divideWithoutCommas()
		return
	}
	vonEnd := n.vonEnd(0, commas[0])
	n.setPart(Von, 0, vonEnd)
	n.setPart(Last, vonEnd, commas[0])
	n.setPart(Jr, commas[0], commas[n.Commas-1])
	n.setPart(First, commas[n.Commas-1], len(n.Tokens))
}

func (n *Name) setPart(p Part, start, end int) { n.parts[p].start, n.parts[p].end = start, end }

// trim returns the name without its trailing punctuation.
func (n *Name) trim(s string) string {
	end := len(s)
	for ; end > 0 && endsToken[s[end-1]]; end-- {
		if s[end-1] == ',' {
			n.Faults = append(n.Faults, NameFault{TrailingComma, end - 1})
		}
	}
	return s[:end]
}

var endsToken = func() (table [256]bool) {
	for c := range table {
		table[c] = c == ',' || isJoiner(byte(c)) || scan.IsSpace(byte(c))
	}
	return table
}()

// tokenize finds the tokens, and returns how many precede each of the commas.
func (n *Name) tokenize(s string) (commas [2]int) {
	inWord := false
	for i := 0; i < len(s); {
		c := s[i]
		switch {
		case !endsToken[c]:
			i, inWord = n.addToken(s, i), true
			continue
		case c == ',' && n.Commas == len(commas):
			n.Faults = append(n.Faults, NameFault{ExtraComma, i})
		case c == ',':
			commas[n.Commas] = len(n.Tokens)
			n.Commas++
			*n.nextSeparator() = c
		case inWord && isJoiner(c):
			*n.nextSeparator() = c
		case inWord:
			*n.nextSeparator() = ' '
		}
		i, inWord = i+1, false
	}
	return commas
}

// nextSeparator returns the place of the separator before the next token.
func (n *Name) nextSeparator() *byte {
	for len(n.separators) <= len(n.Tokens) {
		n.separators = append(n.separators, ' ')
	}
	return &n.separators[len(n.Tokens)]
}

// addToken adds the token that starts at offset start and returns its end.
func (n *Name) addToken(s string, start int) int {
	end := start
	for end < len(s) && !endsToken[s[end]] {
		end++
		switch s[end-1] {
		case '{':
			if n.open < 0 {
				_, n.open = unmatched(s)
			}
			end, n.open = skipGroups(s, end, n.open+1)
		case '}':
			n.Faults = append(n.Faults, NameFault{StrayBrace, end - 1})
		}
	}
	n.Tokens = append(n.Tokens, Token{syntax.Span{Start: start, End: end}, *n.nextSeparator()})
	return end
}

// divideWithoutCommas divides a name of the form First von Last.
func (n *Name) divideWithoutCommas() {
	count := len(n.Tokens)
	vonStart := 0
	for vonStart < count-1 && !n.isVon(vonStart) {
		vonStart++
	}
	vonEnd := n.vonEnd(vonStart, count)
	if vonStart >= count-1 {
		// Without a von part, Last takes in the words hyphenated to it.
		for vonStart > 0 && n.Tokens[vonStart].Separator == '-' {
			vonStart--
		}
		vonEnd = vonStart
	}
	n.setPart(First, 0, vonStart)
	n.setPart(Von, vonStart, vonEnd)
	n.setPart(Last, vonEnd, count)
	n.setPart(Jr, count, count)
}

// vonEnd returns the index after the last von token in [start, end), which
// always leaves one token for Last. For a name that begins with a comma that is
// the token at -1, which BibTeX formats as a part that is present but empty.
func (n *Name) vonEnd(start, end int) int {
	end--
	for end > start && !n.isVon(end-1) {
		end--
	}
	return end
}

func (n *Name) isVon(token int) bool {
	span := n.Tokens[token].Span
	return n.model.IsLowerCase(n.Text[span.Start:span.End])
}

// IsLowerCase reports whether a word counts as lower case, and so as a von
// token. Its first ASCII letter decides; plain groups are passed over.
func IsLowerCase(word string) bool { return Plain.IsLowerCase(word) }

// IsLowerCase is [IsLowerCase] under the model. The first letter that has a case decides.
func (a *alphabet) IsLowerCase(word string) bool {
	if a.stored != nil {
		return a.stored.model.IsLowerCase(a.stored.encode(word))
	}
	for i := 0; i < len(word); {
		switch c := word[i]; {
		case a.isUpper[c] || a.isLower[c]:
			return !a.isUpper[c]
		case isSpecial(word, i) && i+3 < len(word):
			return a.isLowerCaseSpecial(word[i:])
		case c == '{':
			i, _ = skipGroups(word, i+1, 1)
		default:
			i++
		}
	}
	return false
}

func (a *alphabet) isLowerCaseSpecial(s string) bool {
	i := a.skipLetters(s, 2)
	if isLetterCommand(s[2:i]) {
		return a.isLower[s[2]]
	}
	for end, _ := skipGroups(s, i, 1); i < end; i++ {
		if a.isUpper[s[i]] || a.isLower[s[i]] {
			return !a.isUpper[s[i]]
		}
	}
	return false
}
