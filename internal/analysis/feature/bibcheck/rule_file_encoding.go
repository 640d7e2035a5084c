package bibcheck

import (
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/charset"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

var fileEncoding = &rule{
	Rule: diag.Rule{
		Code:      "file-encoding",
		Severity:  diag.Error,
		WholeFile: true,
		Summary:   "The file has bytes that BibTeX, biber or the document's LaTeX cannot read.",
		Doc: "No program reads UTF-16. A legacy encoding such as Latin-1 is a warning, on the first line where it matters, if the " +
			"document expects UTF-8. So is a stray byte in a UTF-8 file, and a character of Shift-JIS, GBK or Big5 whose second byte " +
			"the engine takes for a brace. Save the file as UTF-8. A file whose encoding cannot be told, or that the editor has opened " +
			"in the wrong one, gets this finding and no other.",
	},
	file:    checkEncoding,
	item:    checkStrayBytesForBiber,
	printed: checkPrintedStrayBytes,
}

func checkEncoding(p *filePass) {
	form := p.project.SavedForm(p.file)
	if form.IsUTF16() {
		p.report(0, p.file.Text.Line(0), "this file is saved as %s, in which BibTeX and biber find no entries: save it as UTF-8", form).
			fixes = saveAsUTF8
	}
	if !form.IsLegacy() || form == charset.JIS {
		return
	}
	reader := utf8Reader(p.project.Typesetting(), p.project.Bibliography.System)
	if reader == "" {
		checkSecondBytes(p)
		return
	}
	find := firstPrintedBeyondASCII
	if reader != "LaTeX" {
		find = firstBeyondASCII
	}
	if span, ok := find(p.project, p.file); ok {
		const format = "%s reads UTF-8 and stops at %s, since this file is saved as %s: save it as UTF-8"
		p.report(0, span, format, reader, quote(p.file.Text.Slice(span)), form).fixes = saveAsUTF8
		if p.project.Bibliography.System != document.Typst {
			p.found[len(p.found)-1].Severity = diag.Warning
		}
	}
}

func saveAsUTF8(*fixer) []diag.Fix {
	return []diag.Fix{{Title: "Save this file as UTF-8", Command: &diag.Command{Name: diag.SaveAsUTF8}}}
}

// checkSecondBytes finds the first character that is stored with the byte of a brace, under an engine that reads bytes.
func checkSecondBytes(p *filePass) {
	e, encoding := p.project.Engine, p.file.Encoding
	if encoding.Form.CodePage() != nil || e.Kind.IsJapanese() || p.project.Bibliography.System != document.BibTeX {
		return
	}
	at := strings.IndexFunc(p.file.Text.String(), encoding.HidesBrace)
	if at < 0 {
		return
	}
	span := characterAt(p.file.Text.String(), at)
	const message = "%s takes the second byte of %s for a brace, since this file is saved as %s: save it as UTF-8"
	p.report(0, span, message, e.Kind.Title(), quote(p.file.Text.Slice(span)), encoding.Form).fixes = saveAsUTF8
	p.found[len(p.found)-1].Severity = diag.Warning
}

// Misread returns the one finding for a database or a style whose text is likely not what its author wrote.
func Misread(file *source.File) diag.Diagnostic {
	finding := diag.Diagnostic{Rule: &fileEncoding.Rule, Severity: diag.Warning, Span: file.Text.Line(0)}
	if span, ok := beyondASCII(file.Text.String()); ok {
		finding.Span = span
	}
	finding.Message = "this file is not checked, since it is not UTF-8 and its encoding cannot be told: " +
		"save it as UTF-8, or name the encoding in the setting `encoding`"
	if file.Encoding.Form != charset.Windows1252 { // which is what any bytes are read as
		finding.Message = "this file is not checked, since the editor has opened it in another encoding than " +
			file.Encoding.Form.String() + ": open it again in that one"
	}
	return finding
}

// utf8Reader names the program that is certain to read the database's text as UTF-8 and to refuse anything else, or returns "".
func utf8Reader(setting render.Setting, system document.System) string {
	_, isTold := biblatexOf(setting).Option("bibencoding")
	switch {
	case system == document.Typst:
		return "Typst"
	case !setting.IsKnown() || setting.HasOtherInputEncoding():
	case system == document.Biber && !isTold:
		return "biber"
	case system == document.BibTeX && (setting.DecodesUTF8() || setting.Engine == toolchain.LuaTeX):
		return "LaTeX"
	}
	return ""
}

// firstBeyondASCII finds the first character of a file that is not ASCII.
func firstBeyondASCII(project *workspace.Project, file *source.File) (syntax.Span, bool) {
	tree := file.Bib(project.Dialect)
	for i, item := range tree.All() {
		if span, ok := beyondASCII(item.Text); ok {
			return span.Shift(tree.Start(i)), true
		}
	}
	return syntax.Span{}, false
}

// firstPrintedBeyondASCII is firstBeyondASCII for the fields of cited entries that the style reads, with their strings.
func firstPrintedBeyondASCII(project *workspace.Project, file *source.File) (first syntax.Span, found bool) {
	style := bstprobe.Of(project.Style)
	if style == nil {
		return first, false
	}
	db := project.Database()
	look := func(entry database.Ref) {
		for _, piece := range piecesRead(db, entry, style) {
			content := piece.Part.Content()
			span, ok := beyondASCII(piece.In.Item().Slice(content))
			span = span.Shift(piece.In.Start() + content.Start)
			if ok && piece.In.File() == file && (!found || span.Start < first.Start) {
				first, found = span, true
			}
		}
	}
	if !project.CitesAll() {
		for _, entry := range citedEntries([]*workspace.Project{project}) {
			look(entry)
		}
		return first, found
	}
	for entry := range db.Entries() {
		look(entry)
		if found {
			break
		}
	}
	return first, found
}

// piecesRead returns the pieces of those fields of an entry that a style reads and is likely to print.
func piecesRead(db *database.Database, entry database.Ref, style *bstprobe.Style) []database.Piece {
	var pieces []database.Piece
	item := entry.Item()
	for i := range item.Fields {
		name := scan.Lower(item.Slice(item.Fields[i].Name))
		if slices.Contains(style.Fields(), name) && name != "key" && !slices.Contains(unprinted, name) {
			pieces = append(pieces, db.Trace(entry, &item.Fields[i], nil).Pieces...)
		}
	}
	return pieces
}

func beyondASCII(text string) (syntax.Span, bool) {
	at := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
	if at < 0 {
		return syntax.Span{}, false
	}
	return characterAt(text, at), true
}

// checkStrayBytesForBiber looks at all of the file, since biber refuses it as a whole.
func checkStrayBytesForBiber(p *pass) {
	if p.utf8Reader != "biber" || utf8.ValidString(p.Item.Text) {
		return
	}
	at := strayBytes(p.Item.Text)[0]
	p.report(syntax.Span{Start: at, End: at + 1}, strayMessage, "biber", p.Item.Text[at]).withSeverity(diag.Warning)
}

const strayMessage = "%s stops at the byte 0x%X, which is not UTF-8 as the rest of this file is: type the character again"

func checkPrintedStrayBytes(r *styleRun) {
	if r.utf8Reader == "" {
		return
	}
	for from, offset := range r.strayOrigins {
		v := from.value
		if slices.Contains(strayBytes(v.text), offset) {
			s := stop{source: from}
			s.Span = syntax.Span{Start: offset, End: offset + 1}
			r.reportStop(&s, strayMessage, "LaTeX", v.text[offset])
			return
		}
	}
}

// strayBytes returns the offsets of the bytes that are part of no UTF-8 character.
func strayBytes(text string) []int {
	if utf8.ValidString(text) {
		return nil
	}
	var offsets []int
	for at, char := range text {
		if char == utf8.RuneError && !strings.HasPrefix(text[at:], string(utf8.RuneError)) && len(offsets) < maxFindings {
			offsets = append(offsets, at)
		}
	}
	return offsets
}
