package lsp

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// object is a JSON object. The tests spell out the wire format, apart from the types that the server uses.
type object = map[string]any

const fullCapabilities = `{
  "window": {"workDoneProgress": true},
  "workspace": {"configuration": true, "workspaceEdit": {"documentChanges": true}},
  "textDocument": {
    "publishDiagnostics": {"relatedInformation": true, "versionSupport": true, "tagSupport": {"valueSet": [1]}},
    "completion": {"completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]}},
    "hover": {"contentFormat": ["markdown", "plaintext"]},
    "signatureHelp": {"signatureInformation": {"documentationFormat": ["markdown"], "parameterInformation": {"labelOffsetSupport": true}}},
    "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
    "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}, "isPreferredSupport": true},
    "rename": {"prepareSupport": true}
  }
}`

type wireDiagnostic struct {
	Range              protocol.Range
	Severity           int
	Code, Message      string
	Tags               []int
	RelatedInformation []struct {
		Location protocol.Location
		Message  string
	}
}

type publication struct {
	URI         string
	Version     *int32
	Diagnostics []wireDiagnostic
}

// A client is an editor on the other end of a server's pipes.
type client struct {
	tb      testing.TB
	dir     string
	server  *server
	conn    jsonrpc2.Conn
	input   io.WriteCloser
	ended   chan error
	buffers map[string]*source.File

	mu        sync.Mutex
	log       bytes.Buffer
	published map[string]publication
	messages  []string
	progress  []string
	applied   []json.RawMessage
	settings  json.RawMessage
	onPublish func(publication)
}

type duplex struct {
	io.Reader
	io.WriteCloser
}

// connect starts a server and sends it nothing yet.
func connect(tb testing.TB, dir string) *client {
	serverIn, clientOut := io.Pipe()
	clientIn, serverOut := io.Pipe()
	c := &client{tb: tb, dir: dir, input: clientOut, ended: make(chan error, 1)}
	c.buffers = map[string]*source.File{}
	c.published = map[string]publication{}
	c.server = newServer(serverIn, serverOut, Options{Log: c})
	go func() {
		c.ended <- c.server.run(context.Background())
		serverOut.Close()
		serverIn.Close()
	}()
	c.conn = jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(duplex{clientIn, clientOut}), jsonrpc2.WithCodec(plainCodec{}))
	c.conn.Go(context.Background(), c.receive)
	tb.Cleanup(func() {
		clientOut.Close()
		<-c.conn.Done()
		if log := c.logged(); bytes.Contains(log, []byte("\tpanic\t")) {
			tb.Errorf("the server logged a panic:\n%s", log)
		}
	})
	return c
}

// start connects and initializes, with dir as the workspace's folder.
func start(tb testing.TB, dir, capabilities string) *client {
	c := connect(tb, dir)
	c.mustCall("initialize", object{"rootUri": uri.File(dir), "capabilities": json.RawMessage(capabilities)}, nil)
	c.notify("initialized", object{})
	c.waitForDiagnostics()
	return c
}

type plainCodec struct{}

func (plainCodec) Marshal(v any) ([]byte, error)      { return json.Marshal(v) }
func (plainCodec) Unmarshal(data []byte, v any) error { return json.Unmarshal(data, v) }

// Write takes the server's log.
func (c *client) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.log.Write(p)
}

func (c *client) logged() []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	return bytes.Clone(c.log.Bytes())
}

func (c *client) receive(ctx context.Context, message *jsonrpc2.Request) (any, error) {
	var params struct {
		publication
		Message string
		Value   struct{ Kind string }
		Edit    json.RawMessage
	}
	_ = json.Unmarshal(message.Params(), &params) // some have none
	if message.IsCall() {
		jsonrpc2.Async(ctx) // the pipes have no buffer, so an answer must not hold up the reading
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	switch message.Method() {
	case "textDocument/publishDiagnostics":
		c.published[params.URI] = params.publication
		if c.onPublish != nil {
			c.onPublish(params.publication)
		}
	case "window/showMessage":
		c.messages = append(c.messages, params.Message)
	case "$/progress":
		c.progress = append(c.progress, params.Value.Kind)
	case "workspace/applyEdit":
		c.applied = append(c.applied, params.Edit)
		return object{"applied": true}, nil
	case "workspace/configuration":
		return []json.RawMessage{c.settings}, nil
	}
	return nil, nil
}

func (c *client) call(method string, params, result any) error {
	_, err := c.conn.Call(context.Background(), method, params, result)
	return err
}

func (c *client) mustCall(method string, params, result any) {
	c.tb.Helper()
	if err := c.call(method, params, result); err != nil {
		c.tb.Fatalf("%s: %v", method, err)
	}
}

func (c *client) notify(method string, params any) {
	c.tb.Helper()
	if err := c.conn.Notify(context.Background(), method, params); err != nil {
		c.tb.Fatalf("%s: %v", method, err)
	}
}

// roundTrip returns once the server has taken all that was sent, and we all that it had sent.
func (c *client) roundTrip() { _ = c.call("$/nothing", nil, nil) }

// waitForDiagnostics waits until the server has nothing more to publish.
func (c *client) waitForDiagnostics() {
	c.roundTrip()
	c.eventually("the diagnostics are final", func() bool {
		if c.server.busy.Load() > 0 {
			return false
		}
		snapshot := c.server.workspace.Snapshot()
		for _, doc := range c.server.documents.byPath.Range {
			if doc.(*document).finished.Load() != snapshot {
				return false
			}
		}
		return true
	})
	c.roundTrip()
}

func (c *client) eventually(what string, holds func() bool) {
	c.tb.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			c.tb.Fatalf("waited in vain until %s\n%s", what, c.logged())
		}
	}
}

// uri returns the address of a file in the folder. A name with a colon is one already.
func (c *client) uri(name string) string {
	if scheme, _, found := bytes.Cut([]byte(name), []byte(":")); found && len(scheme) > 1 {
		return name
	}
	return string(uri.File(filepath.Join(c.dir, name)))
}

func (c *client) name(address uri.URI) string {
	if name, err := filepath.Rel(c.dir, pathOf(address)); err == nil && filepath.IsLocal(name) {
		return filepath.ToSlash(name)
	}
	return filepath.Base(pathOf(address))
}

func (c *client) document(name string) object { return object{"uri": c.uri(name)} }

// file returns the client's buffer, or else what is on disk.
func (c *client) file(address uri.URI) *source.File {
	if buffer := c.buffers[c.name(address)]; buffer != nil {
		return buffer
	}
	data, err := os.ReadFile(pathOf(address))
	if err != nil {
		c.tb.Fatal(err)
	}
	return source.New(pathOf(address), source.Other, string(data))
}

func (c *client) open(name, language, text string) {
	c.buffers[name] = source.New(name, source.Other, text)
	c.buffers[name].Version = 1
	c.notify("textDocument/didOpen", object{"textDocument": object{"uri": c.uri(name), "languageId": language, "version": 1, "text": text}})
}

func (c *client) close(name string) {
	delete(c.buffers, name)
	c.notify("textDocument/didClose", object{"textDocument": c.document(name)})
}

func (c *client) edit(name string, at protocol.Range, text string) {
	old := c.buffers[name]
	next := old.Edit(syntax.Edit{Span: c.server.mapperOf(old).span(at), New: text})
	next.Version++
	c.buffers[name] = next
	c.notify("textDocument/didChange", object{
		"textDocument":   object{"uri": c.uri(name), "version": next.Version},
		"contentChanges": []object{{"range": at, "text": text}},
	})
}

func (c *client) diagnostics(name string) []wireDiagnostic {
	c.waitForDiagnostics()
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.published[c.uri(name)].Diagnostics
}
