package dap_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	godap "github.com/google/go-dap"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/model/embedded"
	"bibls/internal/testenv"
)

var files = map[string]string{
	"s.bst": `ENTRY { title year } { n } {}
INTEGERS { count }
FUNCTION {bracket}
{ "[" swap$ * "]" * }
FUNCTION {book}
{ count #1 + 'count :=
  title bracket write$
  year empty$
    { "no year" warning$ }
    'skip$
  if$
  newline$
}
FUNCTION {misc} { "é𝔸" quote$ * title * write$ newline$ }
READ
ITERATE {call.type$}
`,
	"d.bib": `@book{one, title = {One}, year = 1}
@book{two/2,
  title = {Two}}
@misc{three,}
`,
	"job.aux": "\\citation{two/2}\n\\bibstyle{s}\n\\bibdata{d}\n",
}

func standard(t *testing.T) *client {
	return launched(t, files, object{"style": "s.bst", "databases": []string{"d"}})
}

func TestBreakStepAndInspect(t *testing.T) {
	c := standard(t)
	c.setBreakpoints("s.bst", object{"line": 7})
	c.move("configurationDone", "breakpoint book:7:3 []")
	c.move("next", `step book:7:9 ["One"]`)
	c.move("stepIn", `step bracket:4:3 ["One"]`)
	c.move("next", `step bracket:4:7 ["One" "["]`)
	c.move("next", `step bracket:4:13 ["[" "One"]`)
	c.expectScope("Stack", `1 (line 7)="One":string; 2 (line 4)="[":string`)
	var frames []string
	for _, frame := range c.frames() {
		frames = append(frames, fmt.Sprint(frame.Name, " ", frame.Source.Name, ":", frame.Line))
	}
	c.expect("frames", strings.Join(frames, "; "), "bracket s.bst:4; book s.bst:7; ITERATE {call.type$} s.bst:16; @book{one} d.bib:1")
	c.move("stepOut", `step book:7:17 ["[One]"]`)
	c.move("continue", "breakpoint book:7:3 []")
	c.move("next", `step book:7:9 ["Two"]`)
	c.move("next", `step book:7:17 ["[Two]"]`)
	c.move("next", "step book:8:3 []")
	c.expectScope("Fields", `@book=two/2; title="Two":string; crossref=missing crossref:missing; year=missing year:missing`)
	c.expectScope("Entry variables", `sort.key$="":string; n=#0:integer`)
	c.expectScope("Globals", "entry.max$=#500:integer; global.max$=#200000:integer; count=#2:integer")
	c.expectScope("Output", "1=[One]; 2 (unfinished)=[Two]")
	c.move("next", "step book:8:8 [missing year]")
	c.move("next", "step book:9:5 [#1]")
	c.move("next", "step book:10:5 [#1 {…}]")
	c.move("next", "step book:11:3 [#1 {…} 'skip$]")
	c.move("next", "step book:9:7 []")
	c.move("stepOut", "step ITERATE {call.type$}:16:10 []")
}

func TestEvaluateWorksOnACopy(t *testing.T) {
	c := standard(t)
	c.setBreakpoints("s.bst", object{"line": 7, "column": 9})
	c.move("configurationDone", `breakpoint book:7:9 ["One"]`)
	c.expectValue("bracket", `"[One]"`)
	c.expectValue("#7 'count := count cite$", `#7 "one"`)
	c.expectValue("count", "#1")
	c.expectValue(`write$ "x" warning$`, "(empty stack)\nwarning: x\noutput: One")
	c.expectValue(`"é" #1 #1 substring$`, `"<C3>"`)
	c.refused("evaluate", object{"expression": "titel"}, "`titel` is not defined")
	c.refused("evaluate", object{"expression": "#1 +"}, "needs an integer")
	c.refused("evaluate", object{"expression": "{ #1"}, "never closed")
	c.refused("evaluate", object{"expression": "{ #1 } 'skip$ while$"}, "has not ended")
	c.refused("evaluate", object{"expression": "write$", "context": "hover"}, "not a field or a variable")
	c.move("next", `step book:7:17 ["[One]"]`)
}

func TestErrorShowsTheOperands(t *testing.T) {
	c := standard(t)
	c.move("configurationDone", `exception misc:14:40 ["é𝔸"" missing title]`)
	info := c.call("exceptionInfo", object{"threadId": 1}).(*godap.ExceptionInfoResponse).Body
	c.expect("description", info.Description, "`*` needs a string but finds the missing field `title` (in `misc`, for the entry `three`)")
	c.expectValue("pop$", `"é𝔸""`)
	c.move("continue", "exit 2")
	c.expect("console", c.console.String(), "Running s.bst on d.bib\nwarning: no year\nerror: "+info.Description+"\n[One]\n[Two]\n\n")
	c.call("disconnect", nil)
	c.expect("Serve", <-c.served, nil)
}

func TestWarningsAndBranches(t *testing.T) {
	c := standard(t)
	c.call("setExceptionBreakpoints", object{"filters": []string{"warnings"}})
	c.setBreakpoints("s.bst", object{"line": 9}, object{"line": 10})
	c.move("configurationDone", "breakpoint book:10:5 []")
	c.expectValue("cite$", `"one"`)
	c.move("continue", "breakpoint book:9:7 []")
	c.move("continue", `exception book:9:17 ["no year"]`)
	c.move("continue", "exit 2")
}

func TestConditions(t *testing.T) {
	for condition, key := range map[string]string{
		"key == TWO/2":               "two/2",
		"type != book":               "three",
		`key = "t*" && type == book`: "two/2",
		"key == four, three":         "three",
		`key == [o]ne, \*, t??/?`:    "two/2",
		"count #1 =":                 "two/2",
	} {
		c := standard(t)
		c.setBreakpoints("s.bst", object{"line": 16, "condition": condition})
		c.move("configurationDone", "breakpoint ITERATE")
		c.expectValue("cite$", `"`+key+`"`)
	}
	c := standard(t)
	bound := c.setBreakpoints("s.bst", object{"line": 6, "condition": "yaer empty$"}, object{"line": 7, "condition": "title"})
	if bound[0].Verified || !strings.Contains(bound[0].Message, "`yaer` is not defined") {
		t.Errorf("a misspelt condition: %+v", bound[0])
	}
	c.move("configurationDone", "breakpoint book:7:3")
	if !strings.Contains(c.console.String(), "the condition `title` fails: it leaves no integer") {
		t.Errorf("a condition without an integer: %s", &c.console)
	}
}

func TestFunctionAndEntryBreakpoints(t *testing.T) {
	c := launched(t, files, object{"aux": "job"})
	bound := c.setBreakpoints("d.bib", object{"line": 1}, object{"line": 3})
	c.expect("uncited", bound[0].Message, `the entry "one" is not cited in this run`)
	c.expect("line", bound[1].Line, 2)
	response := c.call("setFunctionBreakpoints", object{"breakpoints": []object{{"name": "Bracket"}, {"name": "newline$"}, {"name": "nope"}}})
	c.expect("unknown", response.(*godap.SetFunctionBreakpointsResponse).Body.Breakpoints[2].Message, `s.bst does not define "nope"`)
	c.move("configurationDone", "breakpoint ITERATE {call.type$}:16:10")
	c.move("continue", `function breakpoint bracket:4:3 ["Two"]`)
	c.move("continue", "function breakpoint book:12:3")
	c.move("continue", "exit 0")
}

func TestGoingBack(t *testing.T) {
	c := standard(t)
	c.setBreakpoints("s.bst", object{"line": 7, "column": 9, "logMessage": "{cite$} has {}"})
	c.move("configurationDone", "exception misc:14:40")
	said := c.console.String()
	if !strings.Contains(said, "\"one\" has \"One\"\n\"two/2\" has \"Two\"\n") {
		t.Errorf("the log is missing: %s", said)
	}
	c.move("stepBack", `step misc:14:34 ["é𝔸""]`)
	c.setBreakpoints("s.bst", object{"line": 7, "column": 17})
	c.move("reverseContinue", `breakpoint book:7:17 ["[Two]"]`)
	c.move("stepBack", `step book:7:9 ["Two"]`)
	c.move("reverseContinue", `breakpoint book:7:17 ["[One]"]`)
	c.move("reverseContinue", "entry ITERATE")
	c.move("stepBack", "step ITERATE")
	c.setBreakpoints("s.bst")
	c.move("continue", "exception misc:14:40")
	c.expect("nothing is said twice", c.console.String(), said)
}

func TestPauseInAnEndlessLoop(t *testing.T) {
	loop := map[string]string{"loop.bst": "ENTRY {title}{}{} FUNCTION {spin} { { #1 } {} while$ } READ EXECUTE {spin}"}
	c := launched(t, loop, object{"style": "loop", "stopOnEntry": true})
	c.move("configurationDone", "entry EXECUTE {spin}:1:70 []")
	c.move("stepIn", "step spin")
	c.call("continue", object{"threadId": 1})
	c.refused("stackTrace", object{"threadId": 1}, "not stopped")
	c.move("pause", "pause spin")
	c.call("continue", object{"threadId": 1})
	c.call("terminate", nil)
	c.await("terminated")
	c.in.Close()
	c.expect("Serve", <-c.served, nil)
}

func TestBadRequestsAreRefusedAndTheAdapterGoesOn(t *testing.T) {
	c := connect(t, files)
	c.refused("launch", object{}, "must be initialize")
	c.call("initialize", object{"linesStartAt1": false, "columnsStartAt1": false, "pathFormat": "uri"})
	for want, launch := range map[string]object{
		"nothing to run":                  {},
		`cannot find the style "nope"`:    {"style": "nope"},
		`cannot find the database "nope"`: {"style": "s", "databases": []string{"nope"}},
		`"databases" takes a list`:        {"style": "s", "databases": "d"},
		"nope.aux":                        {"aux": "nope"},
	} {
		launch["cwd"] = c.dir
		c.refused("launch", launch, want)
	}
	c.refused("next", object{"threadId": 1}, "not stopped")
	c.refused("goto", object{}, "does not support")
	if err := godap.WriteBaseMessage(c.in, []byte("{")); err != nil {
		t.Fatal(err)
	}

	// Breakpoints that come before the launch wait for it.
	address := string(uri.File(c.source("s.bst")["path"].(string)))
	c.call("setBreakpoints", object{"source": object{"path": address}, "breakpoints": []object{{"line": 2}}})
	c.expect("another file", c.setBreakpoints("job.aux", object{"line": 0})[0].Verified, false)
	c.call("launch", object{"cwd": c.dir, "style": "s", "database": "@book{inline, title = {T}}"})
	changed := c.await("breakpoint").(*godap.BreakpointEvent).Body.Breakpoint
	c.expect("bound", fmt.Sprint(changed.Verified, changed.Line), "true 3")
	c.move("configurationDone", `breakpoint bracket:3:2 ["T"]`)
	outdated := c.call("variables", object{"variablesReference": 99}).(*godap.VariablesResponse)
	c.expect("variables of another stop", len(outdated.Body.Variables), 0)
	frames := c.frames()
	c.expect("path", frames[0].Source.Path, address)
	content := c.call("source", object{"sourceReference": frames[3].Source.SourceReference}).(*godap.SourceResponse).Body.Content
	c.expect("the inline database", content, "@book{inline, title = {T}}")

	if _, err := io.WriteString(c.in, "no header\r\n\r\n"); err != nil {
		t.Fatal(err)
	}
	if err := <-c.served; errors.Unwrap(err) == nil {
		t.Errorf("a broken stream must end Serve with an error that holds the cause; got %v", err)
	}
}

func TestRunWithoutDebugging(t *testing.T) {
	c := launched(t, files, object{"style": "s", "databases": []string{"d"}, "noDebug": true, "stopOnEntry": true})
	c.setBreakpoints("s.bst", object{"line": 7})
	c.move("configurationDone", "exit 2")
}

func TestTutorial(t *testing.T) {
	style := strings.NewReplacer(`{ " and " } { ", " }`, `{ " and " } 'skip$`, `{ "{ff }{vv~}{ll}{, jj}" }`, `{ "{vv~}{ll}{, f.}{, jj}" }`)
	c := launched(t, map[string]string{
		"mine.bst":   style.Replace(embedded.Style),
		"bibls.toml": "style = 'mine'\ndatabases = ['refs']",
		"refs.bib":   "@misc{trio, author = {Ina Moss and Teo Brook and Rui Fenn}, title = {Slack Water}, year = 2022}",
	}, object{"style": "mine.bst"})
	c.move("configurationDone", "exception name.list")
	c.expectValue("skip$", `"Moss, I.Brook, T."`)
	c.move("stepBack", "step name.list")
	c.expectValue("duplicate$ position", `"Moss, I." #2`)
	c.move("stepIn", "step next.name")
}

// format.type pushes nothing for a thesis without a type, so output.check takes the line being written.
func TestVancouverFaultLeadsToItsCause(t *testing.T) {
	testenv.TeXPath(t, "vancouver.bst")
	thesis := "@mastersthesis{k, author = {Ina Moss}, title = {Tides}, school = {S}, year = 2020}"
	c := launched(t, nil, object{"style": "vancouver", "database": thesis})
	c.move("configurationDone", "exception output.nonnull")
	c.call("setFunctionBreakpoints", object{"breakpoints": []object{{"name": "format.type"}}})
	c.move("reverseContinue", "function breakpoint format.type")
	before := len(c.scope("Stack"))
	c.expectValue("type", "missing type")
	c.move("stepOut", "step phdthesis")
	c.expect("values that format.type has pushed", len(c.scope("Stack"))-before, 0)
}
