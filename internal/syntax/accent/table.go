package accent

// marks gives the combining character of each accent command.
var marks = map[string]rune{
	"`": '\u0300', "'": '\u0301', "^": '\u0302', "~": '\u0303', "=": '\u0304',
	"u": '\u0306', ".": '\u0307', `"`: '\u0308', "r": '\u030A', "H": '\u030B',
	"v": '\u030C', "d": '\u0323', "textcommabelow": '\u0326', "c": '\u0327',
	"k": '\u0328', "b": '\u0331', "t": '\u0361',
}

// A symbol is a command without arguments that prints one character.
type symbol struct {
	command string
	char    rune
}

// symbols lists the text symbols of the LaTeX kernel. Where several commands
// print one character, the first is the one to write.
var symbols = []symbol{
	{"aa", 'å'}, {"AA", 'Å'}, {"ae", 'æ'}, {"AE", 'Æ'}, {"oe", 'œ'}, {"OE", 'Œ'},
	{"o", 'ø'}, {"O", 'Ø'}, {"l", 'ł'}, {"L", 'Ł'}, {"ss", 'ß'}, {"SS", 'ẞ'},
	{"i", 'ı'}, {"j", 'ȷ'}, {"dh", 'ð'}, {"DH", 'Ð'}, {"th", 'þ'}, {"TH", 'Þ'},
	{"dj", 'đ'}, {"DJ", 'Đ'}, {"ng", 'ŋ'}, {"NG", 'Ŋ'}, {"ij", 'ĳ'}, {"IJ", 'Ĳ'},

	{"S", '§'}, {"textsection", '§'}, {"P", '¶'}, {"textparagraph", '¶'},
	{"dag", '†'}, {"textdagger", '†'}, {"ddag", '‡'}, {"textdaggerdbl", '‡'},
	{"copyright", '©'}, {"textcopyright", '©'}, {"textregistered", '®'}, {"texttrademark", '™'},
	{"pounds", '£'}, {"textsterling", '£'}, {"texteuro", '€'}, {"textyen", '¥'}, {"textcent", '¢'},
	{"ldots", '…'}, {"dots", '…'}, {"textellipsis", '…'},
	{"textendash", '–'}, {"textemdash", '—'},
	{"textquoteleft", '‘'}, {"textquoteright", '’'}, {"textquotedblleft", '“'}, {"textquotedblright", '”'},
	{"quotesinglbase", '‚'}, {"quotedblbase", '„'}, {"guilsinglleft", '‹'}, {"guilsinglright", '›'},
	{"guillemotleft", '«'}, {"guillemetleft", '«'}, {"guillemotright", '»'}, {"guillemetright", '»'},
	{"textexclamdown", '¡'}, {"textquestiondown", '¿'}, {"textordfeminine", 'ª'}, {"textordmasculine", 'º'},
	{"textdegree", '°'}, {"textbullet", '•'}, {"textperiodcentered", '·'}, {"textperthousand", '‰'},
	{"textpm", '±'}, {"texttimes", '×'}, {"textdiv", '÷'}, {"textminus", '−'}, {"textmu", 'µ'},
	{"textonehalf", '½'}, {"textonequarter", '¼'}, {"textthreequarters", '¾'}, {"textnumero", '№'},
	{"textonesuperior", '¹'}, {"texttwosuperior", '²'}, {"textthreesuperior", '³'},
	{"textleftarrow", '←'}, {"textrightarrow", '→'}, {"textlangle", '⟨'}, {"textrangle", '⟩'},
}

// ligatures are the characters that TeX input spells without a command.
var ligatures = map[rune]string{
	'–': "--", '—': "---", '‘': "`", '’': "'", '“': "``", '”': "''", '\u00A0': "~",
}

var (
	charOfCommand = map[string]rune{}
	commandOfChar = map[rune]string{}
	commandOfMark = map[rune]string{}
)

func init() {
	for _, s := range symbols {
		charOfCommand[s.command] = s.char
		if _, taken := commandOfChar[s.char]; !taken {
			commandOfChar[s.char] = s.command
		}
	}
	for command, mark := range marks {
		commandOfMark[mark] = command
	}
}
