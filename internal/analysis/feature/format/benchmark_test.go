package format

import (
	"os/exec"
	"path/filepath"
	"testing"

	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

// BenchmarkTugboat reads, formats and verifies a database of 3.8 MB.
func BenchmarkTugboat(b *testing.B) {
	path := testenv.TeXPath(b, "tugboat.bib")
	b.ReportAllocs()
	for b.Loop() {
		snapshot := workspace.New(workspace.Options{}).Snapshot()
		file, err := snapshot.File(path)
		if err == nil {
			_, err = File(snapshot, file)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkBesideBibtool times both programs on that database, from start to exit.
func BenchmarkBesideBibtool(b *testing.B) {
	path, bibls := testenv.TeXPath(b, "tugboat.bib"), filepath.Join(b.TempDir(), "bibls.exe")
	testenv.BuildBibls(b, bibls)
	for _, program := range []struct{ name, path, argument string }{
		{"bibls", bibls, "fmt"},
		{"bibtool", testenv.Tool(b, "bibtool"), "-q"},
	} {
		b.Run(program.name, func(b *testing.B) {
			for b.Loop() {
				if err := exec.Command(program.path, program.argument, path).Run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
