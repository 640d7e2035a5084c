package vm_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/vm"
)

func TestChanges(t *testing.T) {
	const style = `ENTRY {author title note} {} {}
FUNCTION {book} {
  "on " title * "l" change.case$ purify$ write$
  note "l" change.case$ write$
  author #1 "{ll}{, f.}" format.name$ "u" change.case$ write$ newline$ }
READ ITERATE {book}`
	const database = "@book{c, author = {Ina Moss}, title = {{E}bb Tide}, note = {low}}\n"
	result, err := vm.Compile("style.bst", style).Run(t.Context(), everything(database, vm.Options{Provenance: true, Changes: true}))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, run := range result.Runs {
		line := slice(result.BBL, run.Span)
		for _, change := range run.Changes {
			line += "|" + slice(style, change.Token)
		}
		got = append(got, line)
	}
	want := []string{"on ", "Ebb tide|change.case$|purify$", "low", "MOSS|format.name$|change.case$", ", ", "I|format.name$", "."}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
