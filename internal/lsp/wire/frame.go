// Package wire holds what the language server and the debug adapter have in
// common: the framing of messages, and the paths in URIs.
package wire

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/lazy"
)

// maxMessageSize leaves room for the escapes in a file of the greatest size.
const maxMessageSize = 2 * source.MaxSize

// After these errors, [ReadFrame] can go on with the next message.
var (
	ErrNoLength = errors.New("the message has no valid Content-Length header")
	ErrTooLarge = fmt.Errorf("the message is larger than the limit of %d MiB", maxMessageSize>>20)
)

// lengthHeader need not start its line, so that the stream finds the next message after a broken one.
var lengthHeader = lazy.Regexp(`(?i)content-length:[ \t]*(\d{1,18})\s*$`)

// ReadFrame returns the body of the next message.
func ReadFrame(in *bufio.Reader) ([]byte, error) {
	length := -1
	empty := true // blank lines before the first header are skipped
	for {
		line, err := in.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil, err
		}
		if match := lengthHeader().FindSubmatch(line); match != nil {
			length, _ = strconv.Atoi(string(match[1])) // 18 digits always fit
		}
		if strings.TrimSpace(string(line)) != "" {
			empty = false
		} else if !empty {
			break
		}
	}
	switch {
	case length < 0:
		return nil, ErrNoLength
	case length > maxMessageSize:
		return nil, ErrTooLarge
	}
	body := make([]byte, length)
	_, err := io.ReadFull(in, body)
	return body, err
}
