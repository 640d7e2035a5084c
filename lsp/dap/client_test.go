package dap_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	godap "github.com/google/go-dap"

	"bibls/internal/testenv"
	"bibls/lsp/dap"
)

type object = map[string]any

// A client talks to the adapter through pipes, and decodes every message with go-dap.
type client struct {
	t        *testing.T
	dir      string
	in       io.WriteCloser
	messages chan godap.Message
	served   chan error
	seq      int
	lastSeen int
	events   []godap.EventMessage // not yet waited for
	console  strings.Builder
}

func connect(t *testing.T, files map[string]string) *client {
	requests, in := io.Pipe()
	replies, out := io.Pipe()
	c := &client{t: t, dir: testenv.WriteFiles(t, files), in: in, messages: make(chan godap.Message, 1<<15), served: make(chan error, 1)}
	go func() {
		c.served <- dap.Serve(t.Context(), requests, out)
		out.Close()
	}()
	go func() {
		defer close(c.messages)
		for reader := bufio.NewReader(replies); ; {
			message, err := godap.ReadProtocolMessage(reader)
			if err != nil {
				return
			}
			c.messages <- message
		}
	}()
	t.Cleanup(func() { in.Close() })
	return c
}

// launched returns a client that has launched and may now set breakpoints.
func launched(t *testing.T, files map[string]string, launch object) *client {
	c := connect(t, files)
	c.call("initialize", object{"adapterID": "bibls", "supportsVariableType": true})
	c.await("initialized")
	launch["cwd"] = c.dir
	c.call("launch", launch)
	return c
}

func (c *client) next() godap.Message {
	c.t.Helper()
	select {
	case message, ok := <-c.messages:
		if !ok {
			c.t.Fatal("the adapter has closed the connection")
		}
		c.lastSeen++
		if message.GetSeq() != c.lastSeen {
			c.t.Fatalf("message %d has the number %d", c.lastSeen, message.GetSeq())
		}
		if output, ok := message.(*godap.OutputEvent); ok {
			c.console.WriteString(output.Body.Output)
		} else if event, ok := message.(godap.EventMessage); ok {
			c.events = append(c.events, event)
		}
		return message
	case <-time.After(time.Minute):
		c.t.Fatal("the adapter says nothing")
		return nil
	}
}

func (c *client) request(command string, arguments any) godap.ResponseMessage {
	c.t.Helper()
	c.seq++
	data, _ := json.Marshal(object{"seq": c.seq, "type": "request", "command": command, "arguments": arguments})
	if err := godap.WriteBaseMessage(c.in, data); err != nil {
		c.t.Fatal(err)
	}
	for {
		if response, ok := c.next().(godap.ResponseMessage); ok {
			if got := response.GetResponse(); got.RequestSeq != c.seq || got.Command != command {
				c.t.Fatalf("%s is answered by %+v", command, got)
			}
			return response
		}
	}
}

func (c *client) call(command string, arguments any) godap.ResponseMessage {
	c.t.Helper()
	response := c.request(command, arguments)
	if !response.GetResponse().Success {
		c.t.Fatalf("%s fails: %s", command, response.GetResponse().Message)
	}
	return response
}

func (c *client) refused(command string, arguments any, want string) {
	c.t.Helper()
	if got := c.request(command, arguments).GetResponse(); got.Success || !strings.Contains(got.Message, want) {
		c.t.Errorf("%s %v: got %+v, want a failure with %q", command, arguments, got, want)
	}
}

// await returns the next event of one of these names.
func (c *client) await(names ...string) godap.EventMessage {
	c.t.Helper()
	for {
		for len(c.events) > 0 {
			event := c.events[0]
			c.events = c.events[1:]
			if slices.Contains(names, event.GetEvent().Event) {
				return event
			}
		}
		c.next()
	}
}

func (c *client) source(name string) object { return object{"path": filepath.Join(c.dir, name)} }

func (c *client) setBreakpoints(name string, breakpoints ...object) []godap.Breakpoint {
	c.t.Helper()
	response := c.call("setBreakpoints", object{"source": c.source(name), "breakpoints": breakpoints})
	return response.(*godap.SetBreakpointsResponse).Body.Breakpoints
}

// move sends a request, and checks where the run stops: "reason function:line:column [stack]", or "exit N".
func (c *client) move(command, want string) {
	c.t.Helper()
	c.call(command, object{"threadId": 1})
	if slices.ContainsFunc(c.events, func(e godap.EventMessage) bool { return e.GetEvent().Event == "stopped" }) {
		c.t.Fatalf("the stop comes before the response to %s", command)
	}
	var got string
	switch event := c.await("stopped", "exited").(type) {
	case *godap.ExitedEvent:
		got = fmt.Sprint("exit ", event.Body.ExitCode)
		c.await("terminated")
	case *godap.StoppedEvent:
		var values []string
		for _, v := range slices.Backward(c.scope("Stack")) {
			values = append(values, v.Value)
		}
		top := c.frames()[0]
		got = fmt.Sprintf("%s %s:%d:%d %v", event.Body.Reason, top.Name, top.Line, top.Column, values)
	}
	if !strings.HasPrefix(got, want) {
		c.t.Fatalf("after %s:\n got %s\nwant %s", command, got, want)
	}
}

func (c *client) frames() []godap.StackFrame {
	c.t.Helper()
	return c.call("stackTrace", object{"threadId": 1}).(*godap.StackTraceResponse).Body.StackFrames
}

func (c *client) scope(name string) []godap.Variable {
	c.t.Helper()
	for _, scope := range c.call("scopes", object{"frameId": 1}).(*godap.ScopesResponse).Body.Scopes {
		if scope.Name == name {
			return c.call("variables", object{"variablesReference": scope.VariablesReference}).(*godap.VariablesResponse).Body.Variables
		}
	}
	c.t.Fatalf("there is no scope %s", name)
	return nil
}

// expectScope compares a scope with "name=value:type; ...".
func (c *client) expectScope(name, want string) {
	c.t.Helper()
	var got []string
	for _, v := range c.scope(name) {
		got = append(got, strings.TrimSuffix(v.Name+"="+v.Value+":"+v.Type, ":"))
	}
	c.expect(name, strings.Join(got, "; "), want)
}

func (c *client) expectValue(expression, want string) {
	c.t.Helper()
	response := c.call("evaluate", object{"expression": expression, "context": "repl"})
	c.expect(expression, response.(*godap.EvaluateResponse).Body.Result, want)
}

func (c *client) expect(what string, got, want any) {
	c.t.Helper()
	if got != want {
		c.t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}
