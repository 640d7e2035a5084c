package source

import (
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/charset"
	"bibls/syntax"
)

// CheckUnopened returns the reason why an editor, which will read the file for
// itself, might apply the change wrongly or fail to save it. CountsBytes says
// that its columns are UTF-8 bytes. An outdated file gives [ErrChanged].
func (c Change) CheckUnopened(countsBytes bool) error {
	f := c.File
	if !f.OnDisk() {
		return fmt.Errorf("%s is built in: copy it into the project to change it", f.Name())
	}
	if !f.IsCurrent() {
		return pathError("edit", f.Path, ErrChanged)
	}
	if err := checkWritable(f.Path); err != nil {
		return pathError("edit", f.Path, err)
	}
	if doubt := c.doubt(countsBytes); doubt != "" {
		return fmt.Errorf("open %s first: %s, so the editor may read it otherwise and put the change in the wrong place", f.Path, doubt)
	}
	return nil
}

func checkWritable(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	file, err := openForWriting(path, info)
	if err != nil {
		return err
	}
	return file.Close()
}

// doubt says why editors may disagree on the place of an edit, or is empty.
func (c Change) doubt(countsBytes bool) string {
	f := c.File
	text := f.Text.String()
	if f.Encoding.Form.IsUTF16() && !f.Encoding.BOM {
		return "it is UTF-16 without a byte-order mark"
	}
	// For one stray byte, some editors read the whole file in a legacy code page.
	isUnicode := f.Encoding.Form.IsUTF16() || f.Encoding.Form == charset.UTF8 && utf8.ValidString(text)
	loneCR := indexLoneCR(text)
	for _, edit := range c.Edits {
		if 0 <= loneCR && loneCR < edit.Span.End {
			return "it has a carriage return without a line feed"
		}
		if !isUnicode && !f.isCertainInAnyEncoding(edit, countsBytes) {
			return "it is not valid UTF-8"
		}
	}
	return ""
}

func indexLoneCR(text string) int {
	for i := range len(text) {
		if text[i] == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			return i
		}
	}
	return -1
}

// isCertainInAnyEncoding reports whether an edit has the same columns and bytes in UTF-8 and in the legacy code pages.
func (f *File) isCertainInAnyEncoding(edit syntax.Edit, countsBytes bool) bool {
	// One such byte between ASCII is one character, whether it is decoded or replaced.
	singlesCount := !countsBytes && f.Encoding.Form == charset.Windows1252
	for _, offset := range []int{edit.Span.Start, edit.Span.End} {
		before := f.Text.Slice(syntax.Span{Start: f.Text.Line(f.Text.LineAt(offset)).Start, End: offset})
		for run := range strings.FieldsFuncSeq(before, isASCII) {
			if !singlesCount || utf8.RuneCountInString(run) > 1 {
				return false
			}
		}
	}
	return strings.TrimFunc(edit.New, isASCII) == ""
}

func isASCII(r rune) bool { return r < utf8.RuneSelf }
