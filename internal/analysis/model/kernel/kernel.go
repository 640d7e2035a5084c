// Package kernel knows what pdfLaTeX defines before any class or package is
// loaded: the names of its commands, where they work, and which characters it reads.
//
// The facts are in kernel.txt, which the test makes by asking a real pdfLaTeX
// (go test -update). Names that only code can write, such as those with an @, are left out.
package kernel

import (
	_ "embed"
	"strconv"
	"strings"
	"sync"
)

//go:embed kernel.txt
var table string

// DefaultEncoding is the font encoding of a document that chooses none.
const DefaultEncoding = "OT1"

// A Command is what is known about one of the kernel's commands.
type Command struct {
	// MathOnly is set if LaTeX stops on the command outside a formula.
	MathOnly bool
	// Encodings, if there are any, are the only font encodings in which the kernel provides the command.
	Encodings []string
}

type facts struct {
	commands   map[string]Command
	characters map[rune][]string
}

// load reads the table. Each line starts with the kind of its facts.
var load = sync.OnceValue(func() facts {
	all := facts{commands: map[string]Command{" ": {}}, characters: map[rune][]string{}}
	for line := range strings.Lines(table) {
		words := strings.Fields(line)
		switch kind := words[0]; kind {
		case "commands", "math":
			for _, name := range words[1:] {
				all.commands[name] = Command{MathOnly: kind == "math"}
			}
		case "text":
			all.commands[words[1]] = Command{Encodings: words[2:]}
		case "characters":
			for _, code := range words[1:] {
				all.characters[parseCode(code)] = nil
			}
		case "character":
			all.characters[parseCode(words[1])] = words[2:]
		}
	}
	return all
})

func parseCode(hex string) rune {
	code, _ := strconv.ParseInt(hex, 16, 32) // the table is generated
	return rune(code)
}

// Version returns the date of the release of LaTeX that the facts are about.
func Version() string {
	_, rest, _ := strings.Cut(table, "version ")
	version, _, _ := strings.Cut(rest, "\n")
	return version
}

// Lookup finds a command by its name, without the backslash.
func Lookup(name string) (Command, bool) {
	command, ok := load().commands[name]
	return command, ok
}

// Character reports whether the kernel sets up a character beyond ASCII. It also
// returns the commands that print it and that the default font encoding lacks.
func Character(char rune) (needs []string, ok bool) {
	needs, ok = load().characters[char]
	return needs, ok
}
