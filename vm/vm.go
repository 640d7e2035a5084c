// Package vm runs BibTeX jobs in memory. Its output and its messages are those
// of BibTeX 0.99d, byte for byte, also on broken input.
//
// The interpreter is implemented in bibls/internal/vm.
package vm

import (
	"context"
	"io/fs"
	"path"
	"strings"

	"bibls/internal/vm"
	"bibls/syntax"
)

// Options tune a run. A zero stands for the default.
type Options struct {
	// MinCrossrefs is how many entries must cross-reference an uncited one to bring
	// it into the list. The default is 2.
	MinCrossrefs int
	// Steps bounds the work for one entry or one EXECUTE, roughly in tokens. The
	// default is 100 million.
	Steps int
	// Memory bounds the bytes that the style may fill. The default is 256 MiB.
	Memory int
}

// A Result is what a job wrote.
type Result struct {
	BBL string
	// Terminal is what "bibtex -terse" prints, and Status its exit status.
	Terminal string
	Status   int
	// Messages holds the same messages in precise form.
	Messages []Message
}

// A Message is a warning, an error, or something that the style printed.
type Message struct {
	Severity string // "note", "warning", "error" or "fatal"
	Text     string
	Entry    string // the key of the entry concerned, if any
	// Places holds the failing token of the style and then its callers, or else the
	// place in a database or an .aux file. It may be empty.
	Places []Place
}

// A Place is a span of bytes in a file, which is named as in the job.
type Place struct {
	File     string
	Span     syntax.Span
	Function string // for a running token, the function or command it stands in
}

// Run runs the job in the file job.aux. That file, and the files that it names,
// are read from files. Nothing is written.
//
// Faults of the input and exhausted budgets are messages in the result. There is
// an error only if the job's own file cannot be read or the context ends.
func Run(ctx context.Context, files fs.FS, job string, options Options) (*Result, error) {
	aux, err := vm.LoadAux(vm.Files{
		Aux: reader(files, ".aux"), Style: reader(files, ".bst"), Database: reader(files, ".bib"),
	}, strings.TrimSuffix(job, ".aux")+".aux")
	if err != nil {
		return nil, err
	}
	var result Result
	var terminal strings.Builder
	transcript := vm.Transcript{Terminal: &terminal, Terse: true}
	aux.Job.Options = vm.Options{MinCrossrefs: options.MinCrossrefs, Steps: options.Steps, Memory: options.Memory}
	output, err := aux.Program.Run(ctx, aux.Job)
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	for _, message := range append(aux.Messages, output.Messages...) {
		transcript.Add(&message)
		if message.Kind != vm.Progress {
			result.Messages = append(result.Messages, convert(&message, aux.Program.Name))
		}
	}
	result.Status = transcript.Close()
	result.BBL, result.Terminal = output.BBL, terminal.String()
	return &result, nil
}

func reader(files fs.FS, extension string) func(string) (string, error) {
	return func(name string) (string, error) {
		data, err := fs.ReadFile(files, path.Clean(strings.TrimSuffix(name, extension)+extension))
		return string(data), err
	}
}

func convert(m *vm.Message, style string) Message {
	message := Message{Severity: m.Severity.String(), Text: m.Text, Entry: m.Entry}
	switch {
	case len(m.Chain) > 0:
		for _, frame := range m.Chain {
			message.Places = append(message.Places, Place{style, frame.Token, frame.Function})
		}
	case m.Token != syntax.Span{}:
		message.Places = []Place{{File: style, Span: m.Token}}
	case m.Place.File != "":
		message.Places = []Place{{File: m.Place.File, Span: m.Place.Span}}
	}
	return message
}
