package bstprobe

import (
	"slices"
	"strings"
	"testing"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
	"bibls/internal/vm"
)

func TestTraceLeadsToTheByteAsItIsWritten(t *testing.T) {
	for _, name := range []string{"abbrv", "alpha", "plainnat", "IEEEtran", "apacite", "apsrev4-2"} {
		style := Of(workspace.StyleOf(source.New(name+".bst", source.Bst, testenv.TeXFile(t, name+".bst"))))
		entry := Entry{Type: "book", Fields: []vm.Field{
			{Name: "author", Value: " Velra,\n   Odo and Brask, Quirin"},
			{Name: "title", Value: "Moss   on\r\n\tslate" + strings.Repeat(" and  more", 12) + ` Z\"o`},
		}}
		output := style.Run(t.Context(), entry).Output
		trace := style.Trace(t.Context(), entry)
		for at := range len(output) {
			origin, ok := trace.Origin(at)
			if !ok || !strings.ContainsAny(output[at:at+1], `QMZqmz\"`) {
				continue
			}
			written := entry.Fields[origin.Field].Value[origin.Offset:][:1]
			if !strings.EqualFold(written, output[at:at+1]) || !slices.Contains(trace.Printed(origin), at) {
				t.Errorf("%s: %q at %d is traced to %q, printed at %v", name, output[at], at, written, trace.Printed(origin))
			}
		}
		if len(trace.Printed(Origin{0, strings.Index(entry.Fields[0].Value, "Q")})) == 0 {
			t.Errorf("%s: the initial is not found in the output", name)
		}
	}
}
