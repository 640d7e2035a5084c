package charset

import (
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func stored(t *testing.T, name, text string) (Form, string) {
	t.Helper()
	form, known := Parse(name)
	data, err := forms[form].codec.NewEncoder().String(text)
	if !known || err != nil {
		t.Fatalf("%q in %s: %v", text, name, err)
	}
	return form, data
}

func TestFormsThatArePlain(t *testing.T) {
	const (
		inJapanese = "author = {山田 太郎},\ntitle = {湿原ダムのタイプ},\njournal = {日本蘚苔学会誌}"
		inRussian  = "author = {Мохов, Иван Петрович},\ntitle = {Строение листа у болотных растений}"
	)
	for _, c := range [][2]string{
		{"Shift_JIS", inJapanese}, {"euc-jp", inJapanese}, {"jis", inJapanese},
		{"cp1251", inRussian}, {"koi8-r", inRussian}, {"cp1251", strings.ToUpper(inRussian)},
		{"koi8-u", "title = {Історія вивчення мохів України та сусідніх країн}"},
		{"GBK", "author = {张伟 and 王芳}, title = {中国苔藓植物的分布与研究进展}"},
		{"latin1", "Émile Zola, été à Besançon, « Œuvres » — l’été d’après"},
		{"latin1", "don’t “A” “B” 1–2 it’s ‘x’ O’Neil’s"},
		{"latin1", "São João, ações, coração, Hämäläinen, päätöksiä, Þórður, þýðing, Größe"},
		{"latin1", "% ————————————————\né"},
		{"cp1251", "% Encoding: Cp1251\nЯ"},
		{"koi8-r", "% -*- mode: bibtex; coding: koi8-r-unix -*-\nЯ"},
		{"GBK", "This file was created with JabRef.\r\nEncoding: GBK\r\n中"},
		{"iso-8859-7", "Ω" + strings.Repeat("\n", 9000) + "% Local Variables:\n% coding: iso-8859-7\n% End:\n"},
		{"big5", "% !TeX encoding = Big5\n許功蓋"},
	} {
		form, data := stored(t, c[0], c[1])
		if text, e, _ := Decode(data); text != c[1] || e.Form != form || e.Misread {
			t.Errorf("%q in %s is read as %+v", c[1], form, e)
		}
	}
}

func TestFormsThatAreNotPlain(t *testing.T) {
	for _, c := range [][2]string{
		{"cp1253", "title = {Τα βρύα της Ελλάδας και η εξάπλωσή τους}"},
		{"euc-kr", "title = {한국의 이끼 식물에 관한 연구}, author = {김철수}"},
		{"big5", "title = {臺灣苔蘚植物的分布與研究}"},
		{"euc-jp", "author = {山田 太郎}, journal = {日本農学会誌}"},
	} {
		_, data := stored(t, c[0], c[1])
		if _, e, _ := Decode(data); !e.Misread {
			t.Errorf("%q in %s is taken for %s", c[1], c[0], e.Form)
		}
	}
}

func TestAFileKeepsItsSpelling(t *testing.T) {
	for data, form := range map[string]Form{"\xEE\xE0": ShiftJIS, "\xFB\xFC": ShiftJIS, "\x1b$@B]\x1b(J": JIS} {
		text, e, ok := form.Decode(data)
		if edited, _ := e.Encode("a" + text + "z"); !ok || string(edited) != "a"+data+"z" {
			t.Errorf("%q became %q", data, edited)
		}
		if _, err := e.Encode("é한"); err == nil || !strings.Contains(err.Error(), "has no character") {
			t.Errorf("a character that %s lacks gives %v", form, err)
		}
	}
}

func TestAnyBytesAreWrittenBack(t *testing.T) {
	pieces := []string{
		"% Encoding: SJIS\n", "% coding: cp1253\n", "% coding: big5\n",
		"\x1b$B", "\x1b(B", "B]", "\x83\x5f", "\xa4\xce", "\x88\x62", "\xff", "é", "{",
	}
	rapid.Check(t, func(t *rapid.T) {
		data := "@" + strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "pieces"), "")
		text, e, _ := Decode(data)
		if back, err := e.Encode(text); string(back) != data {
			t.Fatalf("%q became %q in %s: %v", data, back, e.Form, err)
		}
	})
}
