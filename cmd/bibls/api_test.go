package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/pflag"

	"bibls/internal/analysis/languages"
	"bibls/internal/testenv"
)

// TestWhatIsPromised lists the exported Go names, commands, flags, diagnostic codes, settings, members of JSON, and
// the commands of the server and the editors. A line may be added to the list, with -update, but never changed or removed.
func TestWhatIsPromised(t *testing.T) {
	code := newLoader(t)
	got := slices.Concat(code.settings(), code.commandLineJSON(), code.protocolExtensions(), vscodeNames(t), neovimNames(t))
	for _, dir := range []string{"syntax", "syntax/bib", "syntax/bst", "vm", "analysis", "lsp", "lsp/dap"} {
		for _, name := range exportedIn(t, dir) {
			got = append(got, "go "+dir+": "+name)
		}
	}
	for _, command := range newRootCommand().Commands() {
		got = append(got, "command "+command.Name())
		command.Flags().VisitAll(func(flag *pflag.Flag) { got = append(got, "command "+command.Name()+" --"+flag.Name) })
	}
	for _, code := range languages.Codes() {
		got = append(got, "code "+code)
	}
	slices.Sort(got)
	got = slices.Compact(got)

	const path = "testdata/promised.txt"
	want := strings.Split(strings.TrimSpace(testenv.Read(t, path)), "\n")
	broken := slices.ContainsFunc(want, func(line string) bool { return line != "" && !slices.Contains(got, line) })
	if *update && !broken {
		if err := os.WriteFile(path, []byte(strings.Join(got, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if difference := cmp.Diff(want, got); difference != "" {
		t.Errorf("%s (-promised +found):\n%s", path, difference)
	}
}

func exportedIn(t *testing.T, dir string) (names []string) {
	for _, file := range parseFolder(t, token.NewFileSet(), dir) {
		ast.FileExports(file)
		ast.Inspect(file, func(node ast.Node) bool {
			declared := declaredBy(node)
			names = append(names, declared...)
			_, isFunction := node.(*ast.FuncDecl)
			return declared == nil && !isFunction
		})
	}
	return names
}

func declaredBy(node ast.Node) (names []string) {
	switch node := node.(type) {
	case *ast.FuncDecl:
		receiver := ""
		if node.Recv != nil {
			receiver = strings.TrimPrefix(types.ExprString(node.Recv.List[0].Type), "*") + "."
		}
		if receiver == "" || ast.IsExported(receiver) {
			names = append(names, receiver+node.Name.Name+strings.TrimPrefix(types.ExprString(node.Type), "func"))
		}
	case *ast.ValueSpec:
		for _, name := range node.Names {
			names = append(names, name.Name)
		}
	case *ast.TypeSpec:
		names = append(names, "type "+node.Name.Name)
		if structure, ok := node.Type.(*ast.StructType); ok {
			for _, field := range structure.Fields.List {
				typ := types.ExprString(field.Type)
				if field.Names == nil {
					names = append(names, fmt.Sprintf("%s embeds %s", node.Name.Name, typ))
				}
				for _, name := range field.Names {
					names = append(names, fmt.Sprintf("%s.%s %s", node.Name.Name, name.Name, typ))
				}
			}
		}
	}
	return names
}
