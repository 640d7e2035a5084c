package latex

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

func init() {
	command("documentclass documentstyle", setsUp, (*reader).documentClass)
	command("LoadClass LoadClassWithOptions", setsUp, loader(".cls"))
	command("usepackage RequirePackage RequirePackageWithOptions", setsUp, loader(".sty"))
	command("PassOptionsToPackage", defines, passing(".sty"))
	command("PassOptionsToClass", defines, passing(".cls"))
	command("AtEndOfPackage AtEndOfClass", 0, func(r *reader, _ token) {
		code := r.argument()
		if r.loading != nil {
			r.loading.atEnd = append(r.loading.atEnd, code)
		}
	})
	command("bibls@once", 0, func(r *reader, _ token) { r.includeOnce(r.text()) })
	test("bibls@ifoptions", func(r *reader) truth {
		given := r.optionsOf(r.text())
		return truthOf(!slices.ContainsFunc(spellItems(r.argument()), func(option string) bool { return !slices.Contains(given, option) }))
	})
}

// A loading is a class or a package that is being read.
type loading struct {
	name, file string
	isClass    bool
	// inFile is false in the hooks that it has left for later.
	inFile bool
	// declared are its options, and fallback is the code for any other.
	declared []string
	fallback []token
	atEnd    [][]token
	// family and prefix are the names that it has chosen for its keys and their variables.
	family, prefix string
}

// optionsOf returns the options that a class or package has been given so far.
func (r *reader) optionsOf(file string) []string {
	return spellItems(r.tokenize(r.textOf("opt@" + file)))
}

func (r *reader) addOptions(file string, options []string) {
	if len(options) > 0 || r.named("opt@"+file) == nil {
		r.setText("opt@"+file, strings.Join(append(r.optionsOf(file), options...), ","))
	}
}

func passing(extension string) func(*reader, token) {
	return func(r *reader, _ token) {
		options := spellItems(r.expanded(r.argument()))
		for _, n := range r.fileNames(r.argument()) {
			r.addOptions(n.text+extension, options)
		}
	}
}

// loadArguments reads [options]{names}[date].
func (r *reader) loadArguments() (options []string, names []name) {
	list, _ := r.optional()
	guesses := r.guesses
	options = spellItems(r.expanded(list))
	r.guesses = guesses // the package is loaded whatever they are
	if r.peek().category == tex.BeginGroup || r.peek().symbol != nil {
		names = r.fileNames(r.argument())
	}
	r.optional()
	return options, names
}

func loader(extension string) func(*reader, token) {
	return func(r *reader, t token) {
		options, names := r.loadArguments()
		if strings.HasSuffix(t.symbol.name, "WithOptions") && r.loading != nil {
			options = r.optionsOf(r.loading.file)
		}
		for _, n := range names {
			if r.phase != body {
				r.load(n, extension, options)
			}
		}
	}
}

func (r *reader) documentClass(token) {
	options, names := r.loadArguments()
	switch {
	case len(names) == 0 || r.loading != nil:
	case r.phase == body || names[0].text == "subfiles":
		r.skipPreamble()
	default:
		r.phase = preamble
		r.irregular++
		r.setText("@classoptionslist", strings.Join(options, ","))
		r.load(names[0], ".cls", options)
	}
}

// load reads a class or a package, unless that has been done.
func (r *reader) load(n name, extension string, options []string) {
	file := n.text + extension
	if r.isUsable(r.symbol("ver@"+file)) == yes && n.text != "fontenc" || strings.Contains(n.text, "#") {
		return
	}
	r.addOptions(file, options)
	r.setText("ver@"+file, "")
	// The options of a local copy, such as sty/natbib, are passed to it under its plain name.
	base := path.Base(n.text)
	if base != n.text {
		r.addOptions(base+extension, r.optionsOf(file))
		r.setText("ver@"+base+extension, "")
	}
	l := &loading{name: base, file: base + extension, isClass: extension == ".cls", inFile: true}
	kind := packageFact
	if l.isClass {
		kind = classFact
	}
	r.recordSetting(fact{kind: kind, names: []name{{text: base, at: n.at}}, options: r.optionsOf(l.file)})
	var found fileLookup
	if !n.unresolved {
		found = r.find(file)
	}
	switch {
	case found.file == nil:
		r.noteMissingPackage(n, l)
	case r.mayOpen(found.file, n):
		owner := project
		if found.installed {
			owner = installation
		}
		currentName, currentExtension := r.symbol("@currname"), r.symbol("@currext")
		outerName, outerExtension := r.current(currentName), r.current(currentExtension)
		r.recorded(r.recordingsOf(found.file), owner, func() { r.runPackage(l, found.file, owner) })
		r.assign(currentName, outerName, true)
		r.assign(currentExtension, outerExtension, true)
		if l.isClass && found.installed {
			r.noteUnbuiltClass(n)
		}
	}
}

// noteUnbuiltClass is for a project that has the source of an installed class. Its build makes its own version from that.
func (r *reader) noteUnbuiltClass(n name) {
	if r.searchAndNote(n.text+".dtx", r.dir).file != nil {
		text := fmt.Sprintf("the class `%s` is not yet made from %s.dtx, so the installed one is read in its place", n.text, n.text)
		r.setText(incompleteName, "")
		r.recordSetting(fact{kind: unreadFact, site: n.at, text: text})
	}
}

// runPackage keeps the categories and groups that a package changes from reaching its caller.
func (r *reader) runPackage(l *loading, file *source.File, owner owner) {
	outer, budget := r.frame, r.budget
	categories := *r.categoriesInForce()
	r.frame = frame{loading: l, origin: origin{owner, file.Name()}, groupFloor: len(r.groups)}
	r.setCategories(tex.PackageCategories)
	r.setText("@currname", l.name)
	r.setText("@currext", l.file[len(l.name)+1:])
	if special := specialPackages[l.file]; special != nil {
		r.beginCode()
		special(r, file)
	} else {
		r.runFile(file, owner)
	}
	for i := 0; i < len(l.atEnd) && r.total >= 0; i++ {
		r.beginCode()
		r.run(l.atEnd[i])
	}
	r.closeGroups(r.groupFloor)
	r.setCategories(categories)
	r.frame, r.budget = outer, budget
}

// includeOnce reads a file that belongs to a package, if it is there.
func (r *reader) includeOnce(file string) {
	if r.named("ver@"+file) == nil {
		r.setText("ver@"+file, "")
		if r.find(file).file != nil {
			r.include(name{text: file})
		}
	}
}

func (r *reader) noteMissingPackage(n name, l *loading) {
	what := "package"
	if l.isClass {
		what = "class"
	}
	f := fact{kind: unreadFact, site: n.at, text: fmt.Sprintf("cannot find the %s `%s`", what, n.text)}
	switch {
	case n.unresolved:
		f.text = fmt.Sprintf("cannot work out which %s `%s` is", what, n.text)
	case isWellKnown(l.file):
		r.record(fact{kind: unsureFact})
		return
	case !r.hasInstallation():
		f.text += ", and no TeX installation to look in"
		if !l.isClass && l.name == n.text {
			f.kind = unsureFact
		}
	}
	first := len(r.facts)
	r.recordSetting(f)
	// What the installation asks for under a condition is mostly for another engine.
	if r.origin.owner == installation {
		r.facts[first].kind, r.facts[first].text = unsureFact, ""
	} else if l.isClass || l.name != n.text {
		r.setText(incompleteName, "")
	}
}
