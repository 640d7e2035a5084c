package dropin

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"bibls/internal/analysis/model/texpath"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/engine"
)

// setUpEngine completes the engine with what the environment and the installation
// say. It returns the lines that the program prints about that.
func (c *Command) setUpEngine(ctx context.Context) (report string) {
	c.finder.Program = c.Engine.Kind.String()
	switch c.Engine.Kind {
	case engine.BibTeX8:
		if c.Engine.Bits == 0 {
			return c.readCSF(ctx)
		}
	case engine.BibTeXu:
		c.Engine = toolchain.WithLocale(c.Engine)
	case engine.UpBibTeX, engine.PBibTeX:
		name := cmp.Or(c.Kanji, os.Getenv("PTEX_KANJI_ENC"), "default")
		kanji, ok := engine.ParseKanji(name)
		if !ok {
			return fmt.Sprintf("Bad kanji encoding %q.\n", name)
		}
		c.Engine.Kanji = kanji
	}
	return ""
}

// readCSF reads the character set of BibTeX8. As in that program, its faults do not
// count as errors of the job.
func (c *Command) readCSF(ctx context.Context) (report string) {
	name := toolchain.CSFileOf(ctx, &c.finder, c.Call)
	if name == "" { // No TeX is installed.
		c.Engine.Bits = 8
		return ""
	}
	text, err := c.search(ctx, texpath.CharacterSet, name)
	if err != nil {
		return "Error: cannot open CS file: " + name + "\n"
	}
	c.Engine.CSF = text
	report = "The 8-bit codepage and sorting file: " + name + "\n"
	_, faults := bibtext.ParseCSF(text)
	for _, fault := range faults {
		report += fmt.Sprintf("Error: %s\nContext: line %04d: of CS file %s\n", fault.Text, fault.Line, name)
	}
	return report
}

// decoded makes a function that reads a file return the text that the engine sees in it.
func (c *Command) decoded(read func(name string) (string, error)) func(string) (string, error) {
	return func(name string) (string, error) {
		data, err := read(name)
		text, badLine := c.Engine.Read(data)
		if badLine > 0 {
			fmt.Fprintf(c.Stderr, "%s: line %d of %s is not in the encoding %s; see -kanji\n", c.Engine.Kind, badLine, name, c.Engine.Kanji)
		}
		return text, err
	}
}

// An outputWriter writes text as an engine prints it.
type outputWriter struct {
	io.Writer
	model *bibtext.Model
}

func (w outputWriter) Write(text []byte) (int, error) {
	return io.WriteString(w.Writer, w.model.Output(string(text)))
}
