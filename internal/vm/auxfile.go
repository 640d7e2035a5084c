package vm

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strconv"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/engine"
)

// Files hands [LoadAux] the text of the files that a job names. A style or a
// database is named as in the .aux file, mostly without its extension.
type Files struct {
	Aux, Style, Database func(name string) (string, error)
}

// An Aux is the job that an .aux file describes.
type Aux struct {
	// Program has no commands if the style could not be read.
	Program *Program
	Job     Job
	// Messages come before those of the run.
	Messages []Message
}

// LoadAux reads an .aux file, those it includes, and the style and databases it
// names. Only the failure to read the first is an error; the rest are messages.
func LoadAux(files Files, name string) (*Aux, error) { return LoadAuxFor(engine.Engine{}, files, name) }

// LoadAuxFor is [LoadAux] for any engine.
func LoadAuxFor(e engine.Engine, files Files, name string) (*Aux, error) {
	text, err := files.Aux(name)
	if err != nil {
		return nil, err
	}
	l := &auxLoader{
		engine: e, model: e.Text(), files: files, top: name, spellings: map[string]string{},
		commands: map[string]bool{}, databases: map[string]bool{}, included: map[string]bool{name: true},
	}
	l.Job.announce = true
	l.progress("The top-level auxiliary file: "+name, false)
	l.readFile(name, text, 0)
	l.require(`\citation`, `\citation commands`, "cite keys", len(l.Job.Citations) > 0)
	l.require(`\bibdata`, `\bibdata command`, "database files", len(l.Job.Databases) > 0)
	l.require(`\bibstyle`, `\bibstyle command`, "style file", l.Program != nil)
	if l.Program == nil {
		l.Program = CompileFor(e, "", "")
	}
	return &l.Aux, nil
}

// An auxLoader collects a job from an .aux file and the files that it includes.
type auxLoader struct {
	Aux
	engine    engine.Engine
	model     *bibtext.Model
	files     Files
	top       string            // the name of the first file
	spellings map[string]string // of the cited keys, by their lower case

	commands, databases, included map[string]bool // the names seen so far
}

// An auxReader reads one file. After an error it bails out, and the rest of the line is lost.
type auxReader struct {
	*auxLoader
	cursor
	depth int // of inclusion
	start int // of the argument
	end   int // of the line
}

func (l *auxLoader) readFile(name, text string, depth int) {
	r := &auxReader{auxLoader: l, cursor: cursor{file: name, text: text}, depth: depth}
	for r.at < len(text) {
		attempt(r.readLine)
		r.at = scan.RestOfLine(text, r.at) + 1
	}
}

func (r *auxReader) readLine() {
	r.start, r.end = r.at, r.lineEnd(r.at)
	command, _, found := strings.Cut(r.text[r.at:max(r.at, r.end)], "{")
	if !found {
		return
	}
	r.at += len(command)
	switch command {
	case `\citation`:
		r.commands[command] = true
		r.arguments(",}", r.cite)
	case `\bibdata`:
		r.once(command)
		r.arguments(",}", r.database)
	case `\bibstyle`:
		r.once(command)
		r.arguments("}", r.style)
	case `\@input`:
		r.arguments("}", r.include)
	}
}

// once fails if the job has had the command before.
func (r *auxReader) once(command string) {
	if r.commands[command] {
		r.fail("Illegal, another "+command+" command", "a job has only one "+command)
	}
	r.commands[command] = true
}

// arguments passes each argument to use. An argument ends at one of the bytes in stops.
func (r *auxReader) arguments(stops string, use func(string)) {
	for r.peek() != '}' {
		r.at++
		r.start = r.at
		r.skipTo(stops)
		switch {
		case r.at >= r.end:
			r.fail(`No "}"`, "the argument has no `}` on its line")
		case scan.IsSpace(r.peek()):
			r.fail("White space in argument", "an argument cannot contain white space")
		case r.peek() == '}' && r.at+1 < r.end:
			r.fail(`Stuff after "}"`, "nothing may follow the argument on its line")
		}
		use(r.text[r.start:r.at])
	}
}

func (r *auxReader) cite(key string) {
	folded := r.model.FoldKey(key)
	switch earlier, cited := r.spellings[folded]; {
	case !cited:
		r.spellings[folded] = key
		r.Job.Citations = append(r.Job.Citations, key)
	case key == "*":
		r.fail("Multiple inclusions of entire database\n", `\nocite{*} is used twice`)
	case key != earlier:
		r.fail("Case mismatch error between cite keys "+key+" and "+earlier+"\n", code(key)+" was cited earlier as "+code(earlier))
	}
}

func (r *auxReader) database(name string) {
	file := strings.TrimSuffix(name, ".bib") + ".bib"
	if r.databases[name] {
		r.fail("This database file appears more than once: "+file+"\n", code(file)+" is named twice")
	}
	r.databases[name] = true
	text, err := r.files.Database(name)
	r.checkOpened("database", file, err)
	r.Job.Databases = append(r.Job.Databases, Database{Name: file, Text: text})
}

func (r *auxReader) style(name string) {
	text, err := r.files.Style(name)
	r.checkOpened("style", name+".bst", err)
	r.Program = CompileFor(r.engine, name+".bst", text)
	r.progress("The style file: "+name+".bst", false)
}

func (r *auxReader) include(name string) {
	if !strings.HasSuffix(name, ".aux") {
		r.fail(name+" has a wrong extension", code(name)+" is not an .aux file")
	}
	if r.included[name] {
		r.fail("Already encountered file "+name+"\n", code(name)+" is included twice")
	}
	r.included[name] = true
	text, err := r.files.Aux(name)
	if dir := filepath.Dir(r.top); err != nil && dir != "." && !filepath.IsAbs(name) {
		text, err = r.files.Aux(filepath.ToSlash(filepath.Join(dir, name)))
	}
	r.checkOpened("auxiliary", name, err)
	r.progress("A level-"+strconv.Itoa(r.depth+1)+" auxiliary file: "+name, true)
	r.readFile(name, text, r.depth+1)
}

// checkOpened fails if reading a file gave an error.
func (r *auxReader) checkOpened(kind, name string, err error) {
	wording := "I couldn't open " + kind + " file " + name + "\n"
	switch {
	case errors.Is(err, fs.ErrNotExist):
		r.fail(wording, "the "+kind+" file "+code(name)+" was not found")
	case err != nil:
		r.fail(wording, err.Error())
	}
}

// fail reports an error, in BibTeX's wording and in our own text, and bails out.
func (r *auxReader) fail(wording, text string) {
	message := r.quote(Message{Kind: AuxError, Place: Place{r.file, r.since(r.start)}, wording: wording, Text: text, skipping: "command"})
	r.Messages = append(r.Messages, *message)
	panic(bailout{})
}

func (l *auxLoader) progress(text string, logOnly bool) {
	l.Messages = append(l.Messages, Message{Kind: Progress, Text: text, wording: text, logOnly: logOnly})
}

// require reports an error unless a part of the job was found. The error names
// the command if that is missing, and else the part.
func (l *auxLoader) require(command, commandName, part string, found bool) {
	if found {
		return
	}
	if !l.commands[command] {
		part = commandName
	}
	l.Messages = append(l.Messages, Message{
		Kind: AuxError, Severity: Error, Place: Place{File: l.top},
		Text: "found no " + part, wording: "I found no " + part + "---while reading file " + l.top,
	})
}
