package vm_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"strings"
	"testing"
	"testing/fstest"

	"bibls/vm"
)

func job(style string) fstest.MapFS {
	return fstest.MapFS{
		"paper.aux":  {Data: []byte("\\citation{*}\n\\bibstyle{titles}\n\\bibdata{./refs}\n")},
		"refs.bib":   {Data: []byte("@book{moss, title = {On Slack Water}}\n@book{fenn}\n")},
		"titles.bst": {Data: []byte(style)},
	}
}

func ExampleRun() {
	files := job(`ENTRY {title} {} {}
		FUNCTION {book} { cite$ ": " * write$ title write$ newline$ }
		READ
		ITERATE {call.type$}`)
	result, err := vm.Run(context.Background(), files, "paper", vm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result.BBL)
	for _, message := range result.Messages {
		fmt.Printf("%s for %s, in %s: %s\n", message.Severity, message.Entry, message.Places[0].Function, message.Text)
	}
	// Output:
	// moss: On Slack Water
	// fenn:
	// error for fenn, in book: `write$` needs a string but finds the missing field `title`
}

func TestRunEndsEarly(t *testing.T) {
	files := job("ENTRY {title} {} {} FUNCTION {book} { {#1} {} while$ } READ ITERATE {book}")
	result, err := vm.Run(t.Context(), files, "paper.aux", vm.Options{Steps: 1000})
	if err != nil || result.Status != 3 || !strings.HasSuffix(result.Terminal, "(That was a fatal error)\n") {
		t.Errorf("got %+v, %v", result, err)
	}
	if _, err := vm.Run(t.Context(), files, "other", vm.Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing job gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := vm.Run(ctx, files, "paper", vm.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled job gives %v", err)
	}
}
