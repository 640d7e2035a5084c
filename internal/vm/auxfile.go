package vm

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strconv"
	"strings"

	"bibls/internal/syntax/scan"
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
func LoadAux(files Files, name string) (*Aux, error) {
	text, err := files.Aux(name)
	if err != nil {
		return nil, err
	}
	l := &auxLoader{files: files, top: name, seen: map[[2]string]bool{{`\@input`, name}: true}, spellings: map[string]string{}}
	l.Job.announce = true
	l.progress("The top-level auxiliary file: "+name, false)
	l.readFile(name, text, 0)
	l.require(`\citation`, `\citation commands`, "cite keys", len(l.Job.Citations) > 0)
	l.require(`\bibdata`, `\bibdata command`, "database files", len(l.Job.Databases) > 0)
	l.require(`\bibstyle`, `\bibstyle command`, "style file", l.Program != nil)
	if l.Program == nil {
		l.Program = Compile("", "")
	}
	return &l.Aux, nil
}

type auxLoader struct {
	Aux
	files     Files
	top       string
	seen      map[[2]string]bool // commands, alone and with an argument
	spellings map[string]string  // of the cited keys, by their lower case
}

// An auxReader reads one file. A method that returns false has reported an
// error, and the rest of the line is lost.
type auxReader struct {
	*auxLoader
	cursor
	depth      int
	start, end int // of the argument, and of the line
}

func (l *auxLoader) readFile(name, text string, depth int) {
	r := &auxReader{auxLoader: l, cursor: cursor{file: name, text: text}, depth: depth}
	for ; r.at < len(text); r.at = scan.RestOfLine(text, r.at) + 1 {
		r.start, r.end = r.at, r.lineEnd(r.at)
		command, _, found := strings.Cut(text[r.at:max(r.at, r.end)], "{")
		if found {
			r.at += len(command)
			r.command(command)
		}
	}
}

func (r *auxReader) command(name string) {
	switch name {
	case `\citation`:
		r.first(name, "")
		r.arguments(",}", r.cite)
	case `\bibdata`, `\bibstyle`:
		switch {
		case !r.first(name, ""):
			r.fail("Illegal, another "+name+" command", "a job has only one "+name)
		case name == `\bibdata`:
			r.arguments(",}", r.database)
		default:
			r.arguments("}", r.style)
		}
	case `\@input`:
		r.arguments("}", r.include)
	}
}

// first reports whether a command is met for the first time with an argument.
// The empty argument stands for any.
func (l *auxLoader) first(command, argument string) bool {
	seen := l.seen[[2]string{command, argument}]
	l.seen[[2]string{command, argument}] = true
	return !seen
}

// arguments passes each argument to use, until that fails.
func (r *auxReader) arguments(stops string, use func(string) bool) {
	for ok := true; ok && r.peek() != '}'; {
		r.at++
		r.start = r.at
		switch r.skipTo(stops); {
		case r.at >= r.end:
			ok = r.fail(`No "}"`, "the argument has no `}` on its line")
		case scan.IsSpace(r.peek()):
			ok = r.fail("White space in argument", "an argument cannot contain white space")
		case r.peek() == '}' && r.at+1 < r.end:
			ok = r.fail(`Stuff after "}"`, "nothing may follow the argument on its line")
		default:
			ok = use(r.text[r.start:r.at])
		}
	}
}

func (r *auxReader) cite(key string) bool {
	folded := scan.Lower(key)
	switch earlier, cited := r.spellings[folded]; {
	case !cited:
		r.spellings[folded] = key
		r.Job.Citations = append(r.Job.Citations, key)
	case key == "*":
		return r.fail("Multiple inclusions of entire database\n", `\nocite{*} is used twice`)
	case key != earlier:
		return r.fail("Case mismatch error between cite keys "+key+" and "+earlier+"\n",
			code(key)+" was cited earlier as "+code(earlier))
	}
	return true
}

func (r *auxReader) database(name string) bool {
	file := strings.TrimSuffix(name, ".bib") + ".bib"
	if !r.first(`\bibdata`, name+",") {
		return r.fail("This database file appears more than once: "+file+"\n", code(file)+" is named twice")
	}
	text, err := r.files.Database(name)
	if err != nil {
		return r.cannotOpen("database", file, err)
	}
	r.Job.Databases = append(r.Job.Databases, Database{Name: file, Text: text})
	return true
}

func (r *auxReader) style(name string) bool {
	text, err := r.files.Style(name)
	if err != nil {
		return r.cannotOpen("style", name+".bst", err)
	}
	r.Program = Compile(name+".bst", text)
	r.progress("The style file: "+name+".bst", false)
	return true
}

func (r *auxReader) include(name string) bool {
	if !strings.HasSuffix(name, ".aux") {
		return r.fail(name+" has a wrong extension", code(name)+" is not an .aux file")
	}
	if !r.first(`\@input`, name) {
		return r.fail("Already encountered file "+name+"\n", code(name)+" is included twice")
	}
	text, err := r.files.Aux(name)
	if dir := filepath.Dir(r.top); err != nil && dir != "." && !filepath.IsAbs(name) {
		text, err = r.files.Aux(filepath.ToSlash(filepath.Join(dir, name)))
	}
	if err != nil {
		return r.cannotOpen("auxiliary", name, err)
	}
	r.progress("A level-"+strconv.Itoa(r.depth+1)+" auxiliary file: "+name, true)
	r.readFile(name, text, r.depth+1)
	return true
}

func (r *auxReader) cannotOpen(kind, name string, err error) bool {
	text := err.Error()
	if errors.Is(err, fs.ErrNotExist) {
		text = "the " + kind + " file " + code(name) + " was not found"
	}
	return r.fail("I couldn't open "+kind+" file "+name+"\n", text)
}

func (r *auxReader) fail(wording, text string) bool {
	message := r.quote(Message{Kind: AuxError, Place: Place{r.file, r.since(r.start)}, wording: wording, Text: text, skipping: "command"})
	r.Messages = append(r.Messages, *message)
	return false
}

func (l *auxLoader) progress(text string, logOnly bool) {
	l.Messages = append(l.Messages, Message{Kind: Progress, Text: text, wording: text, logOnly: logOnly})
}

// require reports that a command is missing, or else what it should have given.
func (l *auxLoader) require(command, commandName, yield string, yielded bool) {
	if yielded {
		return
	}
	if l.first(command, "") {
		yield = commandName
	}
	l.Messages = append(l.Messages, Message{
		Kind: AuxError, Severity: Error, Place: Place{File: l.top},
		Text: "found no " + yield, wording: "I found no " + yield + "---while reading file " + l.top,
	})
}
