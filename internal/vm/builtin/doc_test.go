package builtin_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bibls/internal/testenv"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
	"bibls/internal/vm/engine"
)

func allDocs() map[string]builtin.Doc {
	docs := map[string]builtin.Doc{}
	for _, f := range builtin.Functions {
		docs[f.Name] = f.Doc()
	}
	for _, c := range builtin.Commands {
		docs[c.Name] = c.Doc()
	}
	for _, v := range builtin.Variables {
		docs[v.Name] = v.Doc()
	}
	return docs
}

func TestEveryNameIsExplained(t *testing.T) {
	for name, doc := range allDocs() {
		if doc.Summary == "" || len(doc.Traps) == 0 || len(doc.Examples) == 0 {
			t.Errorf("%s needs a summary, a trap and an example", name)
		}
		for _, e := range doc.Examples {
			if !strings.Contains(e.Code+e.Style, name) {
				t.Errorf("an example of %s does not use it", name)
			}
			if e.Leaves+e.Writes+e.Says == "" {
				t.Errorf("an example of %s shows no result", name)
			}
		}
	}
}

// A runner runs a style on a database, and returns the .bbl file and the log.
type runner func(t *testing.T, kind engine.Kind, style, database string) (bbl, log string)

func TestExamplesHoldInOurInterpreter(t *testing.T) { checkExamples(t, runInterpreter) }

func TestExamplesHoldInBibTeX(t *testing.T) { checkExamples(t, runBibTeX) }

// The markers that a Code example prints around its own messages.
const (
	begun    = "example begins\n"
	ended    = "example ends\n"
	verified = "stack verified\n"
)

func checkExamples(t *testing.T, run runner) {
	for name, doc := range allDocs() {
		kind := engine.BibTeX
		if f := builtin.Lookup(name); f != nil && f.Engines != nil {
			kind = f.Engines[0]
		}
		for _, e := range doc.Examples {
			style := e.Style
			if style == "" {
				style = wrap(e, doc.Database != "")
			}
			bbl, log := run(t, kind, style+"\n", doc.Database+"\n")
			if bbl != e.Writes {
				t.Errorf("%s: %s\nwrote %q, want %q", name, style, bbl, e.Writes)
			}
			if !logAgrees(e, log) {
				t.Errorf("%s: %s\nwant it to leave `%s` and say %q, but the log is\n%s", name, style, e.Leaves, e.Says, log)
			}
		}
	}
}

var (
	literal   = regexp.MustCompile(`"[^"]*"|#-?\d+`)
	complaint = regexp.MustCompile(`Warning--|---line`)
)

// wrap makes a style that runs the example and then compares the stack with
// what it should leave. A value of another type, or one too many or too few,
// draws a complaint from the interpreter itself.
func wrap(e builtin.Example, perEntry bool) string {
	var compare strings.Builder
	for _, want := range slices.Backward(literal.FindAllString(e.Leaves, -1)) {
		fmt.Fprintf(&compare, "%s = 'skip$ { \"wrong value\" warning$ } if$\n", want)
	}
	command := "EXECUTE"
	if perEntry {
		command = "ITERATE"
	}
	say := func(line string) string { return `"` + strings.TrimSpace(line) + "\" top$\n" }
	return "ENTRY { author note title } { } { }\nINTEGERS { n }\nSTRINGS { s }\nFUNCTION {book} { \"a book\" }\n" +
		"FUNCTION {example} {\n" + say(begun) + e.Code + "\n" + say(ended) + compare.String() + say(verified) + "}\n" +
		"READ\n" + command + " {example}"
}

func logAgrees(e builtin.Example, log string) bool {
	if e.Style != "" {
		return !complaint.MatchString(log)
	}
	_, log, _ = strings.Cut(log, begun)
	said, rest, _ := strings.Cut(log, ended)
	if e.Says == "" && said != "" {
		return false
	}
	return strings.HasPrefix(said, e.Says) && strings.HasPrefix(rest, verified) && !complaint.MatchString(rest)
}

func runInterpreter(t *testing.T, kind engine.Kind, style, database string) (bbl, log string) {
	job := vm.Job{Citations: []string{"*"}, Databases: []vm.Database{{Name: "data.bib", Text: database}}}
	result, err := vm.CompileFor(engine.Engine{Kind: kind}, "style.bst", style).Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	for _, message := range result.Messages {
		log += message.BibTeX()
	}
	return result.BBL, log
}

func runBibTeX(t *testing.T, kind engine.Kind, style, database string) (bbl, log string) {
	run := testenv.EngineJob(t, testenv.JobFiles(style, database), kind.String(), "-terse")
	return run.BBL, run.Terminal
}
