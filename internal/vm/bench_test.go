package vm_test

import (
	"testing"

	"bibls/internal/testenv"
	"bibls/internal/vm"
)

var benchmarkStyles = []string{"plain", "ACM-Reference-Format"}

func BenchmarkCompile(b *testing.B) {
	for _, name := range benchmarkStyles {
		style := testenv.TeXFile(b, name+".bst")
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				vm.Compile(name, style)
			}
		})
	}
}

func BenchmarkRun(b *testing.B) {
	tugboat := testenv.TeXFile(b, "tugboat.bib")
	oneCited := everything(tugboat, vm.Options{})
	oneCited.Citations = []string{"Beeton:TB2-2-42"}
	for _, test := range []struct {
		name string
		job  vm.Job
	}{
		{"one entry", everything("@article{k, author = {Ina Moss}, title = {On Slack Water}, journal = {Tides}, year = 1998}", vm.Options{})},
		{"one of tugboat", oneCited},
		{"tugboat", everything(tugboat, vm.Options{})},
		{"tugboat with provenance", everything(tugboat, vm.Options{Provenance: true})},
	} {
		for _, name := range benchmarkStyles {
			program := vm.Compile(name, testenv.TeXFile(b, name+".bst"))
			b.Run(test.name+"/"+name, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := program.Run(b.Context(), test.job); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
