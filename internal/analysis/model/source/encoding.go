package source

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/charset"
)

// In returns a file whose encoding was guessed as it reads in a legacy form. If its
// bytes do not fit that form, it stays as it is. Each form always gives the same File.
func (f *File) In(form charset.Form) *File {
	if !f.Encoding.Guessed || !form.IsLegacy() {
		return f
	}
	return Cached(&f.derived, form, func() *File {
		file, ok := f.decodedAs(form)
		if !ok {
			return f
		}
		file.guessed = f
		return file
	})
}

// Bytewise returns a file in a legacy form as BibTeX reads it, with a character for each byte. Other files stay as they are.
func (f *File) Bytewise() *File {
	if !f.Encoding.Form.IsLegacy() || f.Encoding.Form == charset.Windows1252 {
		return f
	}
	file, _ := f.decodedAs(charset.Windows1252) // which takes any bytes
	return file
}

// decodedAs returns a new file of the same bytes in a legacy form, and reports whether they fit it.
func (f *File) decodedAs(form charset.Form) (*File, bool) {
	data, _ := f.Encoding.Encode(f.Text.String()) // The text was decoded from these bytes.
	text, encoding, ok := form.Decode(string(data))
	file := New(f.Path, f.Kind, text)
	file.Encoding = encoding
	return file, ok
}

// AsRead undoes [File.In] and [File.Under].
func (f *File) AsRead() *File { return cmp.Or(f.guessed, f.Original()) }

// BufferEncoding returns what matters of the encoding in which an editor's
// buffer is saved: whether it is UTF-16, or one that the editor has failed to decode.
func BufferEncoding(path, text string) charset.Encoding {
	if strings.Contains(text, string(utf8.RuneError)) || charset.HasJISEscapes(text) {
		saved, err := Read(path)
		// A few lost accents do not keep a Western file from being checked.
		if err == nil && (saved.Encoding.Misread || saved.Encoding.Form.IsLegacy() && saved.Encoding.Form != charset.Windows1252) {
			return charset.Encoding{Form: saved.Encoding.Form, Misread: true}
		}
	}
	return charset.Encoding{Form: savedForm(path)}
}
