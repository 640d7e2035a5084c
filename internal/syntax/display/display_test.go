package display

import "testing"

func TestCount(t *testing.T) {
	for n, want := range []string{"0 uses", "1 use", "2 uses"} {
		if got := Count(n, "use"); got != want {
			t.Errorf("Count(%d) = %q, want %q", n, got, want)
		}
	}
}

func TestPrintable(t *testing.T) {
	got := Printable("é\t\n\x1b[0m\r\u009b\u202e\xff")
	if want := "é\t\n\ufffd[0m\ufffd\ufffd\ufffd\ufffd"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProseChar(t *testing.T) {
	for char, want := range map[rune]rune{'é': 'é', '\u200f': '\u200f', '\x1b': '\ufffd', 0xd800: '\ufffd'} {
		if got := ProseChar(char); got != want {
			t.Errorf("ProseChar(%U) = %U, want %U", char, got, want)
		}
	}
}
