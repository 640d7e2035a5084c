package vm_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"bibls/internal/vm"
)

// FuzzRun checks that no input makes the interpreter panic or hang, and that the
// walker and the executor agree whenever both finish. The differential tests check that they do finish.
func FuzzRun(f *testing.F) {
	aux := newJob("", "")["job.aux"]
	f.Add(aux, smallStyle, programDatabase)
	for i := range uint64(8) {
		g := generator{rand.New(rand.NewPCG(i, i))}
		f.Add(aux, g.program(), programDatabase)
		f.Add(newJob("", "", g.citations()...)["job.aux"], dumpStyle, g.database())
		f.Add(aux, `ENTRY {a} {} {} READ FUNCTION {f} { "`+g.names()+`" #1 "`+g.nameFormat()+`" format.name$ "`+g.text(9)+
			`" * duplicate$ "t" change.case$ write$ duplicate$ width$ top$ #9 text.prefix$ purify$ write$ newline$ } EXECUTE {f}`, "")
	}
	f.Fuzz(func(t *testing.T, aux, style, database string) {
		j := job{"job.aux": aux, "style.bst": style, "data.bib": database}
		options := vm.Options{Steps: 200_000, Memory: 4 << 20, EntryMax: 20, GlobalMax: 40}
		first, executed := j.ours(t, options)
		options.Provenance = true
		second, walked := j.ours(t, options)
		checkRuns(t, walked)
		// The two count steps and memory differently, so a limit may stop just one of them.
		if first.Status != 3 && second.Status != 3 {
			if diff := resultDiff(walked, executed); diff != "" {
				t.Error(diff)
			}
		}
	})
}

// FuzzEngines checks that no text makes a built-in of another engine panic, or lose track of provenance.
func FuzzEngines(f *testing.F) {
	for _, s := range setups {
		f.Add(s.words, int8(2), int8(3))
	}
	f.Add("{\\\xe6\x97 a}\xf0, \xe3\x80 and \xc3", int8(-2), int8(1))
	f.Fuzz(func(t *testing.T, text string, start, length int8) {
		style := fmt.Sprintf(`ENTRY {title} {} {} FUNCTION {book} {
			title #%d #%d substring$ title * 'sort.key$ := sort.key$ "u" change.case$ write$ title "t" change.case$ purify$ write$
			title #%[2]d text.prefix$ write$ sort.key$ #1 "{f.~}{vv~}{ll~}" format.name$ add.period$ write$ newline$
			title width$ title text.length$ + title chr.to.int$ + top$ } READ ITERATE {book} SORT`, start, length)
		for _, s := range setups {
			_, result := newJob(style, "@book{a, title = {"+text+"}}\n").oursFor(t, s.engine, vm.Options{EntryMax: 20, Provenance: true})
			checkRuns(t, result)
		}
	})
}
