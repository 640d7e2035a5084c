package workspace

import (
	"os"
	"path/filepath"
	"strings"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/syntax/charset"
	"bibls/internal/vm/engine"
)

// InNamedEncoding returns a database or a style whose encoding was guessed as
// it reads in the one that its project names. Any other file stays as it is.
func (s *Snapshot) InNamedEncoding(file *source.File) *source.File {
	if !file.Encoding.Guessed || file.Kind != source.Bib && file.Kind != source.Bst || file.CheckChangeable() != nil {
		return file
	}
	for _, p := range s.specsInvolving(file) {
		if form := s.namedEncoding(p); form.IsLegacy() {
			return file.In(form)
		}
	}
	return file.In(s.namedEncoding(emptySpec(file)))
}

// SavedForm returns the form in which a file is on disk. An editor does not say that of its buffers.
func (p *Project) SavedForm(file *source.File) charset.Form {
	if !file.Open || !file.OnDisk() {
		return file.Encoding.Form
	}
	return p.snapshot.view.forms.get(file.Path, func() charset.Form {
		// Any other form changes the size of a text beyond ASCII, so most files need not be read.
		if info, err := os.Stat(file.Path); err != nil || info.Size() == int64(file.Text.Len()) {
			return charset.UTF8
		}
		saved, err := source.Read(file.Path)
		if err != nil {
			return charset.UTF8
		}
		return p.snapshot.InNamedEncoding(saved).Encoding.Form
	})
}

// namedEncoding returns the legacy encoding that the settings, the engine's options, the
// document or its latexmkrc name for a spec's files, or else UTF8.
func (s *Snapshot) namedEncoding(p *spec) charset.Form {
	return s.layout.encodings.get(p.id, func() charset.Form {
		if name := s.Settings(p.document.Main.Path).Encoding; name != config.Auto {
			form, _ := charset.Parse(name) // The setting has been checked.
			return form
		}
		e, latex := s.engineOf(p), p.document.LaTeX
		names := []string{string(e.Kanji), packageOption(latex, "biblatex", "bibencoding")}
		if latex != nil {
			names = append(names, latex.InputEncoding)
			for _, class := range latex.Classes {
				if strings.HasPrefix(class.Name, "ctex") {
					names = append(names, class.Options...)
				}
			}
		}
		for _, name := range append(names, source.Stem(filepath.FromSlash(e.csFile))) {
			if form, _ := charset.Parse(name); form.IsLegacy() {
				return form
			}
		}
		return toolchain.EncodingOf(toolchain.Settings(s, p.document.Main))
	})
}

// codePage returns the form with one byte for each character that a project's databases are in, or else UTF8.
func (s *Snapshot) codePage(project *Project, p *spec) charset.Form {
	for _, file := range project.Databases {
		// An editor does not say how it will save a buffer. Only a hint at a code page is worth a look at the disk.
		if file.Open && (project.Engine.Kind == engine.BibTeX8 || s.namedEncoding(p).CodePage() != nil) {
			if saved, err := s.readSaved(file.Path); err == nil {
				file = saved.In(s.namedEncoding(p))
			}
		}
		form := file.Encoding.Form
		// Windows-1252 that nothing names is mostly an oversight, so the file is checked as the UTF-8 that it has to become.
		isStray := form == charset.Windows1252 && file.Encoding.Guessed && project.Engine.Kind != engine.BibTeX8
		if form.CodePage() != nil && !isStray {
			return form
		}
	}
	return charset.UTF8
}
