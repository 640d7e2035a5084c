package latex

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

func init() {
	command("input @@input", inputs, func(r *reader, _ token) { r.include(r.inputName()) })
	command("include", inputs, func(r *reader, _ token) { r.includeChapter(r.fileName(r.argument())) })
	command("includestandalone", inputs, func(r *reader, _ token) {
		r.optional()
		r.include(r.fileName(r.argument()))
	})
	command("subfile", inputs, subfile((*reader).include))
	command("subfileinclude", inputs, subfile((*reader).includeChapter))
	command("import inputfrom subimport subinputfrom", inputs, importing((*reader).include))
	command("includefrom subincludefrom", inputs, importing((*reader).includeChapter))
	expandable("subfix", func(r *reader, _ token) {
		r.push(r.argument()...)
		r.push(characters(r.textOf(importName))...)
	})
	test("IfFileExists", func(r *reader) truth {
		n := r.fileName(r.argument())
		if n.unresolved {
			return unknown
		}
		if isGenerated(n.text) {
			return no
		}
		return truthOf(r.findInput(n.text).file != nil)
	})
	expandable("endinput", func(r *reader, _ token) { r.lastLine = r.lastLine || r.undecided == 0 })
	command("openout", 0, func(r *reader, _ token) {
		r.nextNonSpace()
		r.accept('=')
		r.noteWritten(r.inputName(), nil)
	})
}

// importName holds the folder that \import or \subfile has entered, with a slash at its end.
const importName = "import folder"

// A fileLookup is the search for a file, with its result.
type fileLookup struct {
	name string
	// dir is "" for the usual search, which starts beside the main file.
	dir       string
	file      *source.File
	installed bool
}

func (r *reader) search(name, dir string) fileLookup {
	found := fileLookup{name: name, dir: dir}
	if dir == "" {
		found.file, found.installed = r.files.Input(name, r.dir)
	} else if filepath.IsAbs(dir) {
		found.file, _ = r.files.File(source.Join(dir, name))
	}
	return found
}

func (r *reader) searchAndNote(name, dir string) fileLookup {
	found := r.search(name, dir)
	r.lookups = append(r.lookups, found)
	r.total -= stepsPerSearch
	return found
}

// find looks for a file where LaTeX does: among those that the document writes,
// in the folder of an \import, as usual, and along \input@path.
func (r *reader) find(names ...string) fileLookup {
	for _, name := range names {
		if written := r.named(writtenPrefix + name); written != nil && written.macro.file != nil {
			return fileLookup{file: written.macro.file}
		}
	}
	prefixes := []string{""}
	if imported := r.textOf(importName); imported != "" {
		prefixes = []string{imported, ""}
	}
	if more := r.named("input@path"); more != nil && more.macro != nil {
		listed := spell(r.expanded(r.body(more.macro)))
		prefixes = append(prefixes, strings.FieldsFunc(listed, func(c rune) bool { return c == '{' || c == '}' })...)
	}
	for _, prefix := range prefixes {
		for _, name := range names {
			if found := r.searchAndNote(prefix+name, ""); found.file != nil {
				return found
			}
		}
	}
	return fileLookup{}
}

// findInput also looks beside the file that is being read, since the build may start elsewhere.
func (r *reader) findInput(name string) fileLookup {
	names := []string{name + ".tex", name}
	if path.Ext(name) == ".tex" {
		names = names[1:]
	}
	found := r.find(names...)
	for _, name := range names {
		if found.file == nil && r.origin.owner == author && len(r.open) > 0 {
			found = r.searchAndNote(name, filepath.Dir(r.open[len(r.open)-1].Path))
		}
	}
	return found
}

// inputName reads {name}, or a name that ends at a space or a command.
func (r *reader) inputName() name {
	if r.peek().category == tex.BeginGroup {
		return r.fileName(r.argument())
	}
	var tokens []token
	t := r.nextExpandedNonSpace()
	if t.category == tex.BeginGroup {
		return r.fileName(r.restOfGroup(t))
	}
	quoted := false
	for t.category < tex.Command && t.category.Nesting() == 0 && (quoted || t.category != tex.Space) {
		quoted = quoted != t.is('"')
		tokens = append(tokens, t)
		t = r.nextExpanded()
	}
	r.push(t)
	return r.fileName(tokens)
}

// isGenerated reports whether a name is that of a file that the last run has written for the next.
func isGenerated(name string) bool {
	return slices.Contains([]string{".aux", ".toc", ".lof", ".lot", ".out", ".nav", ".snm", ".ind", ".gls", ".spl"}, path.Ext(name))
}

// isBulk reports whether an installed input is a library that only defines and computes, such as one of PGF's.
func (r *reader) isBulk(file *source.File) bool {
	name := file.Name()
	isGeneric := r.loading != nil && !r.loading.isClass && filepath.Ext(name) == ".tex"
	return isGeneric || strings.HasPrefix(name, "supp-") || strings.HasPrefix(name, "glyphtounicode") || strings.HasPrefix(name, "pgfsys-")
}

// include reads an input.
func (r *reader) include(n name) {
	if n.text == "" || isGenerated(n.text) {
		return
	}
	var found fileLookup
	if !n.unresolved {
		found = r.findInput(n.text)
	}
	if found.file == nil {
		r.noteMissingInput(n)
		return
	}
	owner := author
	if found.installed {
		owner = installation
	} else if found.file.Kind != source.TeX && r.loading != nil || found.file.Host != nil {
		owner = project
	}
	if !r.mayOpen(found.file, n) {
		return
	}
	if found.installed && r.isBulk(found.file) {
		r.recorded(r.recordingsOf(found.file), owner, func() { r.skim(found.file) })
		return
	}
	first := len(r.facts)
	isGuess := r.guesses != r.statement.guesses
	run := func() { r.runFile(found.file, owner) }
	if r.loading != nil { // the file may declare or process the package's options
		run()
	} else {
		r.recorded(r.recordingsOf(found.file), owner, run)
	}
	if isGuess {
		r.doubtFacts(first)
	}
}

// formatOf returns the precompiled preamble that a main file names in a first line "%&name", or "".
func formatOf(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	format, ok := strings.CutPrefix(line, "%&")
	if !ok {
		return ""
	}
	format, _, _ = strings.Cut(strings.TrimSpace(format), " ")
	return format
}

// includeFormat reads the source of a precompiled preamble.
func (r *reader) includeFormat(format string) {
	if found := r.find(format + ".ltx"); found.file != nil && !found.installed {
		r.include(name{text: format + ".ltx"})
	}
}

// mayOpen ends a cycle of inputs.
func (r *reader) mayOpen(file *source.File, n name) bool {
	isCycle := slices.Contains(r.open, file)
	if !isCycle && len(r.open) < maxOpenFiles {
		return true
	}
	r.irregular++
	message := fmt.Sprintf("`%s` is not read: inputs are nested more than %d deep", n.text, maxOpenFiles)
	if isCycle {
		message = fmt.Sprintf("`%s` is not read again: it includes itself", n.text)
	}
	if r.origin.owner >= project {
		r.record(fact{kind: unreadFact, site: n.at, text: message, hides: !isCycle})
	}
	return false
}

func (r *reader) noteMissingInput(n name) {
	isWritten := r.named(writtenPrefix+n.text) != nil || r.named(writtenPrefix+n.text+".tex") != nil
	extension := path.Ext(n.text)
	isPackagesOwn := r.statement.owner != author && n.at.File == nil && (r.statement.owner == installation || n.unresolved)
	if isPackagesOwn || isWritten || extension == ".bbl" || strings.Contains(n.text, "#") {
		return
	}
	isPicture := slices.Contains([]string{".pgf", ".tikz", ".pdf_tex", ".eps_tex", ".pdf_t", ".pstex_t"}, extension)
	f := fact{kind: unreadFact, site: n.at, hides: !isPicture && r.loading == nil}
	switch {
	case n.unresolved || n.text[0] == '|':
		f.text = fmt.Sprintf("cannot work out which file `%s` is", n.text)
	case r.isSettingUp() && !strings.Contains(n.text, "/") && !r.hasInstallation():
		f.kind, f.hides = unsureFact, false
		f.text = fmt.Sprintf("cannot find `%s`, and no TeX installation to look in", n.text)
	default:
		f.text = fmt.Sprintf("cannot find the input `%s`", n.text)
		f.absent = r.loading == nil && !isPicture
	}
	if r.isSettingUp() {
		r.setText(incompleteName, "")
	}
	r.recordSetting(f)
}

func (r *reader) hasInstallation() bool { return r.searchAndNote("latex.ltx", "").file != nil }

// includeChapter reads a file that has an .aux file of its own.
func (r *reader) includeChapter(n name) {
	r.record(fact{kind: beginIncludeFact, names: []name{n}})
	r.include(n)
	r.record(fact{kind: endScopeFact, text: "include"})
}

// importing returns a command like \import{folder}{file}.
func importing(include func(*reader, name)) func(*reader, token) {
	return func(r *reader, t token) {
		r.accept('*')
		dir := r.fileName(r.argument()).text
		if !path.IsAbs(dir) && strings.HasPrefix(t.symbol.name, "sub") {
			dir = r.textOf(importName) + dir
		}
		r.inFolder(dir, func() { include(r, r.fileName(r.argument())) })
	}
}

// subfile returns a command that reads a file whose own inputs start from its folder.
func subfile(include func(*reader, name)) func(*reader, token) {
	return func(r *reader, _ token) {
		n := r.fileName(r.argument())
		dir, base := path.Split(n.text)
		if imported := r.textOf(importName); r.searchEither(imported + n.text) {
			dir = imported + dir
		} else if !r.searchEither(n.text) {
			include(r, n)
			return
		}
		n.text = base
		r.inFolder(dir, func() { include(r, n) })
	}
}

func (r *reader) searchEither(name string) bool {
	return r.searchAndNote(name+".tex", "").file != nil || r.searchAndNote(name, "").file != nil
}

func (r *reader) inFolder(dir string, read func()) {
	outer := r.textOf(importName)
	if dir != "" && !strings.HasSuffix(dir, "/") {
		dir += "/"
	}
	r.setText(importName, dir)
	read()
	r.setText(importName, outer)
}

// addDormantInputs adds the files that are included only where the document is
// switched off. They cite nothing, but their keys are completed and renamed.
func (r *reader) addDormantInputs() {
	known := map[*source.File]bool{}
	var sources []*source.File
	for _, f := range r.facts {
		if f.kind == fileFact && f.origin.owner == author && !known[f.file] {
			known[f.file] = true
			sources = append(sources, f.file)
		}
	}
	for i := 0; i < len(sources); i++ {
		for _, written := range sources[i].TeX().Facts {
			if written.Kind != tex.Input || len(written.Names) == 0 {
				continue
			}
			found := r.search(strings.TrimSuffix(written.Names[0].Text, ".tex")+".tex", "")
			if found.file != nil && !found.installed && !known[found.file] {
				known[found.file] = true
				sources = append(sources, found.file)
				r.facts = append(r.facts, fact{kind: fileFact, file: found.file, origin: origin{owner: author}, isDormant: true})
			}
		}
	}
}
