package bibcheck

import "bibls/internal/analysis/diag"

var fileEncoding = &rule{
	Rule: diag.Rule{
		Code:     "file-encoding",
		Severity: diag.Error,
		Summary:  "The file is saved as UTF-16, which BibTeX and biber misread.",
		Doc: "Save it as UTF-8. All other findings are the same in every encoding and with any line ends: they are those of the file " +
			"saved as UTF-8 with line feeds.",
	},
	file: checkEncoding,
}

func checkEncoding(p *filePass) {
	if form := p.file.Encoding.Form; form.IsUTF16() {
		p.report(0, p.file.Text.Line(0), "this file is saved as %s, in which BibTeX and biber find no entries: save it as UTF-8", form)
	}
}
