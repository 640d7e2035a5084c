package main

import (
	"encoding/json"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"bibls/internal/syntax/charset"
	"bibls/internal/syntax/display"
)

// writeExact keeps every byte, except on a terminal.
func writeExact(out io.Writer, text string) error {
	if isTerminal(out) {
		text = display.Printable(strings.ReplaceAll(text, "\r\n", "\n"))
	}
	_, err := io.WriteString(out, text)
	return err
}

// printFile prints the text of a file in its encoding, or for reading if out is a terminal.
func printFile(out io.Writer, text string, encoding charset.Encoding) error {
	if isTerminal(out) || encoding == (charset.Encoding{}) {
		return writeExact(out, text)
	}
	data, err := encoding.Encode(text)
	if err == nil {
		_, err = out.Write(data)
	}
	return err
}

// writeJSON prints a subcommand's JSON output. The test of promised names finds the members through its calls.
func writeJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// A palette colours text, or leaves it alone when false.
type palette bool

// The parameters of the escape sequences that a palette takes.
const (
	bold   = "1"
	faint  = "2"
	red    = "1;31"
	green  = "1;32"
	yellow = "1;33"
	blue   = "1;34"
	cyan   = "1;36"
)

// paletteFor colours output to a terminal, unless NO_COLOR or TERM forbid it.
func paletteFor(w io.Writer) palette {
	return palette(isTerminal(w) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb")
}

func (p palette) paint(colour, text string) string {
	if !p {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}
