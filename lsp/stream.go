package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"bibls/internal/lsp/wire"
)

// A stream frames messages. Unlike the library's, it answers a malformed
// message and reads on, and it keeps no buffer of the largest message's size.
type stream struct {
	in  *bufio.Reader
	log *slog.Logger
	// longText is what [cutText] has taken out of the message that was read last.
	longText string
	// ended is done when nothing more will be read.
	ended context.Context
	end   context.CancelFunc

	writing sync.Mutex
	out     *bufio.Writer
}

func newStream(in io.Reader, out io.Writer, log *slog.Logger) *stream {
	const bufferSize = 64 << 10
	s := &stream{in: bufio.NewReaderSize(in, bufferSize), out: bufio.NewWriterSize(out, bufferSize), log: log}
	s.ended, s.end = context.WithCancel(context.Background())
	return s
}

func (s *stream) Read(context.Context) (jsonrpc2.Message, int64, error) {
	for s.ended.Err() == nil {
		message, size, err := s.readMessage()
		if err == nil {
			return message, int64(size), nil
		}
		refusal, recoverable := errors.AsType[*jsonrpc2.Error](err)
		if !recoverable {
			s.end()
			return nil, 0, err
		}
		s.log.Warn("a malformed message", "error", err)
		if _, err := s.writeFrame(jsonrpc2.AppendResponse(nil, jsonrpc2.ID{}, nil, refusal)); err != nil {
			s.end()
		}
	}
	return nil, 0, io.EOF
}

// readMessage returns a *jsonrpc2.Error for a malformed message, after which the stream can go on.
func (s *stream) readMessage() (message jsonrpc2.Message, size int, err error) {
	body, err := wire.ReadFrame(s.in)
	switch {
	case errors.Is(err, wire.ErrNoLength):
		return nil, 0, jsonrpc2.NewError(jsonrpc2.ParseError, err.Error())
	case errors.Is(err, wire.ErrTooLarge):
		return nil, 0, jsonrpc2.NewError(jsonrpc2.InvalidRequest, err.Error())
	case err != nil:
		return nil, 0, err
	}
	size = len(body)
	body, s.longText = cutText(body)
	message, err = jsonrpc2.DecodeMessage(body)
	switch {
	case err == nil:
		return message, size, nil
	case json.Valid(body):
		return nil, 0, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the message is not a JSON-RPC 2.0 request, notification or response")
	}
	return nil, 0, jsonrpc2.NewError(jsonrpc2.ParseError, "the message is not valid JSON")
}

func (s *stream) Write(_ context.Context, message jsonrpc2.Message) (int64, error) {
	buffer := bodies.Get().(*[]byte)
	defer bodies.Put(buffer)
	*buffer = jsonrpc2.AppendMessage((*buffer)[:0], message)
	return s.writeFrame(*buffer)
}

var bodies = sync.Pool{New: func() any { return new([]byte) }}

func (s *stream) writeFrame(body []byte) (int64, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	fmt.Fprintf(s.out, "Content-Length: %d\r\n\r\n", len(body))
	_, _ = s.out.Write(body) // Flush repeats the error
	return int64(len(body)), s.out.Flush()
}

func (s *stream) Close() error {
	s.end()
	return nil
}

// codec gives the connection the protocol's handling of union types.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error) {
	if raw, ok := v.(protocol.LSPAny); ok && len(raw) > 0 {
		return raw, nil // the library would parse it again
	}
	return protocol.Marshal(v)
}

func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }

// rawJSON encodes one of our own values for a place where the protocol takes anything.
func rawJSON(v any) protocol.LSPAny { return appendJSON(nil, v) }

func appendJSON(buffer []byte, v any) protocol.LSPAny {
	data, err := protocol.AppendMarshal(buffer, v)
	if err != nil {
		panic(err)
	}
	return data
}
