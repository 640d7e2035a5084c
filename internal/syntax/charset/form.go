package charset

import (
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

// A Form is a way to store characters.
type Form uint8

// The forms that [Decode] can tell from the bytes. Windows1252 includes Latin-1.
// There are more, which only [Parse] gives.
const (
	UTF8 Form = iota
	UTF16LE
	UTF16BE
	Windows1252
	Windows1251
	KOI8R
	KOI8U
	ShiftJIS
	EUCJP
	JIS
	GBK
)

var forms = [...]struct {
	name string
	// aliases are the other names that LaTeX, pTeX, Java and editors have for it, as [plainName] leaves them.
	aliases string
	codec   encoding.Encoding
}{
	UTF8:        {"UTF-8", "utf8x utf8unicode uptex", unicode.UTF8},
	UTF16LE:     {"UTF-16 (little-endian)", "", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	UTF16BE:     {"UTF-16 (big-endian)", "", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	Windows1252: {"Windows-1252", "cp1252 ansinew latin1 iso88591 isolatin isolatin1", charmap.Windows1252},
	Windows1251: {"Windows-1251", "cp1251 windowscyrillic", charmap.Windows1251},
	KOI8R:       {"KOI8-R", "koi8 cyrillickoi8", charmap.KOI8R},
	KOI8U:       {"KOI8-U", "koi8ru", charmap.KOI8U},
	ShiftJIS:    {"Shift-JIS", "sjis cp932 ms932 windows31j japaneseshiftjis", japanese.ShiftJIS},
	EUCJP:       {"EUC-JP", "euc eucjapan japaneseiso8bit", japanese.EUCJP},
	JIS:         {"ISO-2022-JP", "jis junet", japanese.ISO2022JP},
	GBK:         {"GBK", "gb2312 cp936 euccn chinesegbk", simplifiedchinese.GBK},

	{"Big5", "cp950 chinesebig5", traditionalchinese.Big5},
	{"EUC-KR", "cp949", korean.EUCKR},
	{"CP866", "ibm866 cp866nav", charmap.CodePage866},
	{"ISO-8859-2", "latin2", charmap.ISO8859_2},
	{"ISO-8859-5", "", charmap.ISO8859_5},
	{"ISO-8859-7", "", charmap.ISO8859_7},
	{"Windows-1250", "cp1250", charmap.Windows1250},
	{"Windows-1253", "cp1253", charmap.Windows1253},
	{"Windows-1255", "cp1255", charmap.Windows1255},
	{"Windows-1256", "cp1256", charmap.Windows1256},
}

func (f Form) String() string { return forms[f].name }

// IsUTF16 reports whether the form is one that BibTeX cannot read.
func (f Form) IsUTF16() bool { return f == UTF16LE || f == UTF16BE }

// IsLegacy reports whether the form is none of Unicode's.
func (f Form) IsLegacy() bool { return f >= Windows1252 }

// CodePage returns the table of a form that has one byte for each character, or nil.
func (f Form) CodePage() *charmap.Charmap {
	page, _ := forms[f].codec.(*charmap.Charmap)
	return page
}

// Parse returns the form that has a name, such as "cp1251" or "Shift_JIS".
func Parse(name string) (Form, bool) {
	name = plainName(name)
	for i, form := range forms {
		if name == plainName(form.name) || slices.Contains(strings.Fields(form.aliases), name) {
			return Form(i), true
		}
	}
	return UTF8, false
}

// plainName drops a name's case and punctuation, and the kind of line end that Emacs appends.
func plainName(name string) string {
	name = strings.ToLower(name)
	for _, part := range []string{"-unix", "-dos", "-mac", "-", "_", " "} {
		name = strings.ReplaceAll(name, part, "")
	}
	return name
}

// Names lists the forms that a setting may name.
func Names() []string {
	var names []string
	for i, form := range forms {
		if !Form(i).IsUTF16() {
			names = append(names, form.name)
		}
	}
	return names
}
