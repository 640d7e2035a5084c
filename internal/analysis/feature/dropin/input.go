package dropin

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"unsafe"

	"bibls/internal/vm"
)

// mapFrom is the size from which mapping a file is faster than copying it.
const mapFrom = 1 << 20

var errShrunk = errors.New("a file was cut short while it was being read")

// inputs reads files as they are, since BibTeX knows no encodings.
type inputs struct{ mapped [][]byte }

// use calls work, during which the texts that read returns are valid. If a mapped
// file shrinks meanwhile, reading it causes a memory fault, which becomes errShrunk.
func (in *inputs) use(work func()) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		for _, data := range in.mapped {
			unmap(data)
		}
		in.mapped = nil
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }: // a fault in a mapping
			err = errShrunk
		default:
			panic(cause)
		}
	}()
	work()
	return nil
}

func (in *inputs) read(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	tooLarge := fmt.Errorf("%s is larger than 1 GiB", path)
	if info.Size() > vm.MaxInput {
		return "", tooLarge
	}
	if info.Size() >= mapFrom {
		if data, err := mapFile(file, int(info.Size())); err == nil {
			in.mapped = append(in.mapped, data)
			return unsafe.String(&data[0], len(data)), nil
		}
	}
	var text strings.Builder
	text.Grow(int(info.Size()))
	// A device has no size, and may have no end.
	n, err := io.Copy(&text, io.LimitReader(file, vm.MaxInput+1))
	if n > vm.MaxInput {
		return "", tooLarge
	}
	return text.String(), err
}
