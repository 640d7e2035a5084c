package lsp

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/testenv"
	"bibls/syntax"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata")

// TestScripts runs the scripts that testdata/README.md describes.
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatal("no scripts", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(strings.TrimPrefix(filepath.ToSlash(path), "testdata/"), ".txtar"), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			files := map[string]string{}
			for _, file := range archive.Files {
				files[file.Name] = string(file.Data)
			}
			want := string(archive.Comment)
			got := runScript(t, testenv.WriteFiles(t, files), want)
			if got != want && *update {
				archive.Comment = []byte(got)
				if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
					t.Fatal(err)
				}
			} else if got != want {
				t.Errorf("%s (-want +got):\n%s", path, cmp.Diff(strings.Split(want, "\n"), strings.Split(got, "\n")))
			}
		})
	}
}

// A script is a client that prints what it is told.
type script struct {
	*client
	output []string
}

// runScript returns the script with the output that its commands gave.
func runScript(t *testing.T, dir, text string) string {
	const indent = "    "
	s := new(script)
	var result strings.Builder
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, indent) {
			continue
		}
		result.WriteString(line)
		command, isCommand := strings.CutPrefix(line, "> ")
		if !isCommand {
			continue
		}
		words := splitWords(t, command)
		if words[0] == "client" {
			s.client = start(t, dir, strings.Replace(words[1], "minimal", "{}", 1))
			continue
		}
		if s.client == nil {
			s.client = start(t, dir, fullCapabilities)
		}
		run, known := scriptCommands[words[0]]
		if !known {
			t.Fatalf("unknown command %s", words[0])
		}
		s.output = nil
		run(s, words[1:])
		for _, printed := range s.output {
			for line := range strings.SplitSeq(printed, "\n") {
				// An empty line gets a dot, so that no line of a test ends in blanks.
				if line = strings.TrimRight(line, " \r"); line == "" {
					line = "."
				}
				result.WriteString(indent + line + "\n")
			}
		}
	}
	return result.String()
}

var word = regexp.MustCompile(`'(?:[^']|'')*'|"(?:[^"\\]|\\.)*"|\S+`)

func splitWords(t *testing.T, line string) []string {
	words := word.FindAllString(line, -1)
	for i, w := range words {
		var err error
		switch w[0] {
		case '\'':
			words[i] = strings.ReplaceAll(w[1:len(w)-1], "''", "'")
		case '"':
			if words[i], err = strconv.Unquote(w); err != nil {
				t.Fatalf("%s: %v", w, err)
			}
		}
	}
	return words
}

func (s *script) printf(format string, args ...any) {
	text := strings.ReplaceAll(fmt.Sprintf(format, args...), string(uri.File(s.dir)), "$DIR")
	s.output = append(s.output, strings.ReplaceAll(text, s.dir, "$DIR"))
}

// ask prints the server's error, if there is one.
func (s *script) ask(method string, params, result any) bool {
	err := s.call(method, params, result)
	if err != nil {
		s.printf("error: %v", err)
	}
	return err == nil
}

func (s *script) json(text string) json.RawMessage {
	return json.RawMessage(strings.ReplaceAll(text, "$DIR", string(uri.File(s.dir))))
}

// opened opens a file if need be, and returns the parameters that name it.
func (s *script) opened(name string) object {
	if s.buffers[name] == nil {
		s.open(name, "", testenv.Read(s.tb, filepath.Join(s.dir, name)))
	}
	return object{"textDocument": s.document(name)}
}

// place finds a marked piece of a buffer.
func (s *script) place(name, marked string) protocol.Range {
	s.opened(name)
	marked = strings.Replace(marked, "‸", "«»", 1)
	if !strings.Contains(marked, "«") {
		marked = "«" + marked + "»"
	}
	before, rest, _ := strings.Cut(marked, "«")
	inside, after, _ := strings.Cut(rest, "»")
	at := strings.Index(s.buffers[name].Text.String(), before+inside+after)
	if at < 0 {
		s.tb.Fatalf("%s does not hold %q", name, before+inside+after)
	}
	return s.server.mapperOf(s.buffers[name]).rangeOf(syntax.Span{End: len(inside)}.Shift(at + len(before)))
}

// at returns the parameters for FILE PLACE, or for all of FILE.
func (s *script) at(args []string) object {
	params := s.opened(args[0])
	within := protocol.Range{End: protocol.Position{Line: 1 << 30}}
	if len(args) > 1 {
		within = s.place(args[0], args[1])
	}
	params["range"], params["position"] = within, within.Start
	return params
}

// quote returns the text of a range, shortened to its ends if it has several lines.
func (s *script) quote(address uri.URI, r protocol.Range) string {
	file := s.file(address)
	lines := strings.Split(file.Text.Slice(s.server.mapperOf(file).span(r)), "\n")
	if len(lines) > 1 {
		return "«" + strings.TrimSpace(lines[0]) + " … " + strings.TrimSpace(lines[len(lines)-1]) + "»"
	}
	return "«" + lines[0] + "»"
}

// describe returns LINE:COLUMN and the text of a range.
func (s *script) describe(name string, r protocol.Range) string {
	return fmt.Sprintf("%d:%d %s", r.Start.Line+1, r.Start.Character+1, s.quote(uri.URI(s.uri(name)), r))
}

func (s *script) describeLocation(at protocol.Location) string {
	return fmt.Sprintf("%s:%d:%d %s", s.name(at.URI), at.Range.Start.Line+1, at.Range.Start.Character+1, s.quote(at.URI, at.Range))
}
