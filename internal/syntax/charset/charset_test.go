package charset

import (
	"errors"
	"testing"
)

func TestDecodeAndEncodeAgain(t *testing.T) {
	for _, test := range []struct {
		data, text string
		encoding   Encoding
	}{
		{"", "", Encoding{}},
		{"@é\r\n", "@é\r\n", Encoding{}},
		{"\xEF\xBB\xBF@é", "@é", Encoding{Form: UTF8, BOM: true}},
		{"\xFF\xFE@\x00\xE9\x00", "@é", Encoding{Form: UTF16LE, BOM: true}},
		{"\xFE\xFF\x00@\x00\xE9", "@é", Encoding{Form: UTF16BE, BOM: true}},
		{"@\x00a\x00\xE9\x00", "@aé", Encoding{Form: UTF16LE}},
		{"\x93\xE9\x94 \x81", "“é” \u0081", Encoding{Form: Windows1252, Guessed: true}},
		{"é, ü and one stray \xE9", "é, ü and one stray \xE9", Encoding{}},
	} {
		text, encoding, err := Decode(test.data)
		if text != test.text || encoding != test.encoding || err != nil {
			t.Errorf("Decode(%q) = %q, %v, %v", test.data, text, encoding, err)
		}
		if data, err := encoding.Encode(text); string(data) != test.data || err != nil {
			t.Errorf("Encode(%q) = %q, %v", text, data, err)
		}
	}
}

func TestWhatCannotBeKeptIsRefused(t *testing.T) {
	if _, _, err := Decode("\x7FELF\x02\x01\x01\x00\x00\x00\x00\x00"); !errors.Is(err, ErrBinary) {
		t.Errorf("a program gives %v", err)
	}
	if _, _, err := Decode("\xFF\xFE@\x00a"); err == nil {
		t.Error("UTF-16 of odd length was accepted")
	}
	if _, err := (Encoding{Form: Windows1252}).Encode("李"); err == nil {
		t.Error("a Chinese character was written in Windows-1252")
	}
}
