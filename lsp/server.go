// Package lsp is the language server. It speaks the protocol and leaves all
// knowledge of BibTeX to the analysis. The protocol is implemented here. The
// features live in internal/analysis/feature, and internal/analysis/languages
// says which of them serve each kind of file.
//
// Messages are taken one at a time, in wire order. A notification is applied
// before the next message is read. A request takes the snapshot of that moment
// and then runs beside later messages, until it is done or cancelled.
// Diagnostics come from one goroutine for each open document, and one for the
// other files of their projects.
package lsp

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/workspace"
)

// Options configure a server. The zero value is valid.
type Options struct {
	// Version is told to the client.
	Version string
	// Log receives warnings and errors, and if Verbose is set a line for each message.
	Log     io.Writer
	Verbose bool
}

// ErrNoShutdown is the error of a client that exits or vanishes without a shutdown request.
var ErrNoShutdown = errors.New("the client left without a shutdown request")

// Serve serves one client until it exits, in ends or ctx is cancelled.
func Serve(ctx context.Context, in io.Reader, out io.Writer, options Options) error {
	return newServer(in, out, options).run(ctx)
}

// A phase is a stage of the protocol's life cycle.
type phase uint8

const (
	uninitialized phase = iota
	running
	shutDown
)

// A server serves one client.
type server struct {
	version   string
	log       *slog.Logger
	stream    *stream
	conn      jsonrpc2.Conn
	workspace *workspace.Workspace

	// lifetime ends at shutdown, and with it all work in the background.
	lifetime context.Context
	stop     context.CancelFunc
	busy     atomic.Int32 // counts that work
	cancels  sync.Map     // of requests in flight, by id

	progressTokens atomic.Int64

	// These change only while no other message is being taken.
	phase  phase
	client capabilities
	roots  []string

	documents documents
	unopened  unopenedFiles
	disk      diskWatcher
	settings  clientSettings
}

func newServer(in io.Reader, out io.Writer, options Options) *server {
	s := &server{version: options.Version, log: newLogger(options), workspace: languages.DefaultWorkspace()}
	s.lifetime, s.stop = context.WithCancel(context.Background())
	s.stream = newStream(in, out, s.log)
	s.conn = jsonrpc2.NewConn(s.stream, jsonrpc2.WithCodec(codec{}))
	return s
}

func newLogger(options Options) *slog.Logger {
	if options.Log == nil {
		return slog.New(slog.DiscardHandler)
	}
	level := slog.LevelWarn
	if options.Verbose {
		level = slog.LevelDebug
	}
	return slog.New(slog.NewTextHandler(options.Log, &slog.HandlerOptions{Level: level}))
}

func (s *server) run(ctx context.Context) error {
	defer s.stop()
	s.conn.Go(ctx, s.handle)
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-s.conn.Done():
	}
	if err := s.conn.Err(); err != nil {
		s.log.Warn("the connection broke", "error", err)
	}
	if s.phase != shutDown {
		return ErrNoShutdown
	}
	return nil
}

func (s *server) handle(ctx context.Context, message *jsonrpc2.Request) (result any, err error) {
	method := strings.Clone(message.Method()) // the library reuses the message's memory
	isRequest := message.IsCall()
	start := time.Now()
	defer func() {
		if value := recover(); value != nil {
			result, err = nil, s.panicked(method, value)
		}
		s.log.Debug(method, "took", time.Since(start), "error", err)
		if err != nil && !isRequest {
			// The connection would end on a notification's error.
			s.log.Warn("a notification was dropped", "method", method, "error", err)
			err = nil
		}
	}()
	if !isRequest {
		return nil, s.notified(method, message.Params())
	}
	handler, known := requests[method]
	switch {
	case s.phase == uninitialized && method == protocol.MethodInitialize:
		return s.initialize(message.Params())
	case s.phase == uninitialized:
		return nil, jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case s.phase == shutDown:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has been shut down")
	case method == protocol.MethodInitialize:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server is initialized already")
	case method == protocol.MethodShutdown:
		s.phase = shutDown
		s.stop()
		return nil, nil
	case !known:
		return nil, jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "no such method: %s", method)
	default:
		return s.answer(ctx, message, handler)
	}
}

func (s *server) notified(method string, params []byte) error {
	if method == protocol.MethodExit {
		s.stream.end()
	}
	if handler, known := notifications[method]; known && s.phase == running {
		return handler(s, params)
	}
	return nil
}

func (s *server) answer(ctx context.Context, message *jsonrpc2.Request, handler requestHandler) (any, error) {
	// The library recycles its own context, so work must not derive from it.
	work, cancel := context.WithCancel(context.Background())
	defer cancel()
	defer context.AfterFunc(s.stream.ended, cancel)()
	id := message.ID()
	s.cancels.Store(id, cancel)
	defer s.cancels.Delete(id)
	c := s.newCall(work, s.workspace.Snapshot())

	jsonrpc2.Async(ctx) // from here on, the next message may be taken
	result, err := handler(c, message.Params())
	_, hasCode := errors.AsType[*jsonrpc2.Error](err)
	switch {
	case work.Err() != nil:
		return nil, protocol.ErrRequestCancelled
	case err != nil && !hasCode:
		return nil, jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed), err.Error())
	}
	return result, err
}

func (s *server) cancelRequest(params *protocol.CancelParams) error {
	var id jsonrpc2.ID
	switch token := params.ID.(type) {
	case protocol.Integer:
		id = jsonrpc2.NewNumberID(int64(token))
	case protocol.String:
		id = jsonrpc2.NewStringID(string(token))
	}
	if cancel, ok := s.cancels.Load(id); ok {
		cancel.(context.CancelFunc)()
	}
	return nil
}

// panicked logs a recovered panic, and returns the error for the client.
func (s *server) panicked(doing string, value any) error {
	s.log.Error("panic", "in", doing, "fault", value, "stack", string(debug.Stack()))
	return jsonrpc2.Errorf(jsonrpc2.InternalError, "internal error in %s: %v", doing, value)
}

// withRecover runs work outside a request, where a panic would end the server.
func (s *server) withRecover(doing string, work func()) {
	defer func() {
		if value := recover(); value != nil {
			_ = s.panicked(doing, value) // there is nobody to answer
		}
	}()
	work()
}

// spawn runs work that ends by itself in the background.
func (s *server) spawn(doing string, work func()) {
	s.busy.Add(1)
	go func() {
		defer s.busy.Add(-1)
		s.withRecover(doing, work)
	}()
}

func (s *server) notify(method string, params any) {
	if err := s.conn.Notify(context.Background(), method, params); err != nil {
		s.log.Debug("not sent", "method", method, "error", err)
	}
}

// ask sends a request to the client. It must not be called while a message is being taken.
func (s *server) ask(method string, params, result any) error {
	const timeout = 30 * time.Second // so that a client that never answers holds nothing up
	ctx, cancel := context.WithTimeout(s.lifetime, timeout)
	defer cancel()
	_, err := s.conn.Call(ctx, method, params, result)
	if err != nil && s.lifetime.Err() == nil {
		s.log.Warn("the client refused a request", "method", method, "error", err)
	}
	return err
}

// askInBackground sends a request whose answer does not matter. A refusal is only logged.
func (s *server) askInBackground(method string, params any) {
	s.spawn(method, func() { _ = s.ask(method, params, nil) })
}

func (s *server) warnUser(message string) {
	s.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: protocol.MessageTypeWarning, Message: "bibls: " + message})
}
