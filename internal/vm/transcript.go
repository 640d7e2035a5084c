package vm

import (
	"io"

	"bibls/internal/syntax/display"
	"bibls/internal/vm/engine"
)

// A Transcript prints messages as BibTeX does, and keeps its count of them. It
// ignores the writers' errors, so give it ones that remember them.
type Transcript struct {
	Terminal io.Writer
	Log      io.Writer   // may be nil
	Terse    bool        // whether to keep Progress off the terminal
	Engine   engine.Kind // decides the exit status

	worst Severity
	count int // of the worst severity
}

// Add prints a message.
func (t *Transcript) Add(m *Message) {
	if m.Severity > t.worst {
		t.worst, t.count = m.Severity, 0
	}
	if m.Severity == t.worst {
		t.count++
	}
	quiet := m.Kind == Progress && (t.Terse || m.logOnly)
	t.print(m.BibTeX(), !quiet)
}

func (t *Transcript) print(text string, onTerminal bool) {
	if onTerminal {
		_, _ = io.WriteString(t.Terminal, text)
	}
	if t.Log != nil {
		_, _ = io.WriteString(t.Log, text)
	}
}

// Close prints the closing line and returns BibTeX's exit status.
func (t *Transcript) Close() (status int) {
	verb := "were "
	if t.count == 1 {
		verb = "was "
	}
	switch t.worst {
	case Warning:
		t.print("(There "+verb+display.Count(t.count, "warning")+")\n", true)
		if t.Engine.IsPort() {
			return 1
		}
	case Error:
		t.print("(There "+verb+display.Count(t.count, "error message")+")\n", true)
		return 2
	case Fatal:
		t.print("(That was a fatal error)\n", true)
		return 3
	}
	return 0
}
