package lsp

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"

	"bibls/internal/lsp/wire"
)

func frame(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

func request(id int, method, params string) string {
	return frame(fmt.Sprintf(`{"jsonrpc":"2.0","id":%d,"method":%q,"params":%s}`, id, method, params))
}

func notification(method, params string) string {
	return frame(fmt.Sprintf(`{"jsonrpc":"2.0","method":%q,"params":%s}`, method, params))
}

// converse feeds a server raw bytes, and returns "ID:CODE" for each response; the code of a result is 0.
func converse(t *testing.T, input ...string) (responses []string, err error) {
	var out bytes.Buffer
	err = Serve(t.Context(), strings.NewReader(strings.Join(input, "")), &out, Options{})
	frames := &stream{in: bufio.NewReader(&out), log: newLogger(Options{})}
	for {
		body, end := wire.ReadFrame(frames.in)
		if end != nil {
			return responses, err
		}
		var response struct {
			ID    json.RawMessage
			Error struct{ Code int }
		}
		if err := json.Unmarshal(body, &response); err != nil {
			t.Fatal(err)
		}
		responses = append(responses, fmt.Sprintf("%s:%d", response.ID, response.Error.Code))
	}
}

func TestLifecycle(t *testing.T) {
	initialize := request(1, "initialize", `{"capabilities":{}}`)
	shutdown := request(9, "shutdown", "null")
	exit := notification("exit", "null")
	wrongChange := notification("textDocument/didChange", `{"textDocument":1}`)
	fromLua := request(1, "initialize", `{"capabilities":{"window":[]},"initializationOptions":[]}`)
	for name, test := range map[string]struct {
		input []string
		want  string
		err   error
	}{
		"orderly":               {[]string{initialize, shutdown, exit, request(2, "x", "{}")}, "1:0 9:0", nil},
		"exit without shutdown": {[]string{initialize, exit}, "1:0", ErrNoShutdown},
		"the client vanishes":   {[]string{initialize, "Content-Length: 99\r\n\r\n{"}, "1:0", ErrNoShutdown},
		"too early": {[]string{request(2, "textDocument/hover", "{}"), notification("textDocument/didOpen", "{}"), exit},
			"2:-32002", ErrNoShutdown},
		"twice, and too late": {[]string{initialize, initialize, shutdown, request(2, "textDocument/hover", "{}"), exit},
			"1:0 1:-32600 9:0 2:-32600", nil},
		"unknown methods":    {[]string{initialize, request(2, "$/x", "{}"), notification("$/x", "{}"), shutdown}, "1:0 2:-32601 9:0", nil},
		"wrong parameters":   {[]string{request(1, "initialize", "[1]"), initialize, wrongChange, shutdown}, "1:-32602 1:0 9:0", nil},
		"Lua's empty tables": {[]string{fromLua, shutdown}, "1:0 9:0", nil},
		"malformed messages": {[]string{frame(`{"jsonrpc":`), frame(`[1]`), "Content-Length: x\r\n\r\n{}", initialize, shutdown},
			"null:-32700 null:-32600 null:-32700 1:0 9:0", nil},
	} {
		responses, err := converse(t, test.input...)
		if got := strings.Join(responses, " "); got != test.want || !errors.Is(err, test.err) {
			t.Errorf("%s: got %s and %v, want %s and %v", name, got, err, test.want, test.err)
		}
	}
}

func codeOf(err error) jsonrpc2.Code {
	if coded, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		return coded.Code
	}
	return 0
}

func init() {
	requests["test/panic"] = func(*call, []byte) (any, error) { panic("on purpose") }
	requests["test/wait"] = func(c *call, _ []byte) (any, error) {
		<-c.ctx.Done()
		return "finished", nil
	}
}

func TestAFailedRequestLeavesTheServerRunning(t *testing.T) {
	c := start(t, t.TempDir(), "{}")
	hover := func(address any) error {
		start := object{"line": 0, "character": 0}
		return c.call("textDocument/hover", object{"textDocument": object{"uri": address}, "position": start}, nil)
	}
	got := []jsonrpc2.Code{
		codeOf(c.call("test/panic", nil, nil)), codeOf(hover(7)), codeOf(hover("untitled:1")), codeOf(hover(c.uri("absent.bib"))),
	}
	if want := []jsonrpc2.Code{-32603, -32602, -32602, -32803}; !slices.Equal(got, want) {
		t.Errorf("codes %v, want %v", got, want)
	}
	if !bytes.Contains(c.logged(), []byte("on purpose")) {
		t.Error("the panic is not in the log")
	}
	c.log.Reset()
	c.mustCall("shutdown", nil, nil)
}

func TestCancellation(t *testing.T) {
	c := start(t, t.TempDir(), "{}")
	answer := make(chan error)
	go func() { answer <- c.call("test/wait", nil, nil) }()
	c.eventually("the request runs", func() bool {
		for id := range c.server.cancels.Range {
			number, _ := id.(jsonrpc2.ID).Number()
			c.notify("$/cancelRequest", object{"id": number})
			return true
		}
		return false
	})
	if err := <-answer; codeOf(err) != -32800 {
		t.Errorf("the answer is %v", err)
	}
}

func TestAVanishingClientEndsTheRequestsInFlight(t *testing.T) {
	input := request(1, "initialize", "{}") + request(2, "test/wait", "{}")
	if err := Serve(t.Context(), strings.NewReader(input), io.Discard, Options{}); !errors.Is(err, ErrNoShutdown) {
		t.Errorf("Serve returns %v", err)
	}
}
