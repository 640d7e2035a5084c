package main

import (
	"encoding/json"
	"go/ast"
	"go/constant"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"bibls/internal/testenv"
)

// This file finds the promised names that are not Go's: those in JSON, in settings and in the editors.

// A loader type-checks packages from source. It reads their imports from the compiler's output.
type loader struct {
	t        *testing.T
	files    *token.FileSet
	importer types.Importer
	info     types.Info
}

func newLoader(t *testing.T) *loader {
	output, err := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", ".").Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	compiled := map[string]string{}
	for line := range strings.Lines(string(output)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[path] = file
	}
	l := &loader{t: t, files: token.NewFileSet(), info: types.Info{Types: map[ast.Expr]types.TypeAndValue{}}}
	l.importer = importer.ForCompiler(l.files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	return l
}

// load calls visit for each node of the package in a folder of the repository.
func (l *loader) load(dir string, visit func(ast.Node)) *types.Package {
	files := parseFolder(l.t, l.files, dir)
	loaded, err := (&types.Config{Importer: l.importer}).Check("bibls/"+dir, l.files, files, &l.info)
	if err != nil {
		l.t.Fatal(err)
	}
	for _, file := range files {
		for node := range ast.Preorder(file) {
			visit(node)
		}
	}
	return loaded
}

// parseFolder parses the package in a folder of the repository, without its tests.
func parseFolder(t *testing.T, positions *token.FileSet, dir string) (files []*ast.File) {
	paths, _ := filepath.Glob(filepath.Join("..", "..", dir, "*.go"))
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	return files
}

// settings lists the keys of bibls.toml and of the editor's settings.
func (l *loader) settings() []string {
	config := l.load("internal/analysis/model/config", func(ast.Node) {})
	return members("setting ", config.Scope().Lookup("Settings").Type())
}

// commandLineJSON lists the members of all that is passed to writeJSON. The name of a file starts with its subcommand's.
func (l *loader) commandLineJSON() (names []string) {
	l.load("cmd/bibls", func(node ast.Node) {
		call, ok := node.(*ast.CallExpr)
		if !ok || types.ExprString(call.Fun) != "writeJSON" {
			return
		}
		file := filepath.Base(l.files.Position(call.Pos()).Filename)
		command := file[:strings.IndexAny(file, "_.")]
		names = append(names, members("json "+command+": ", l.info.TypeOf(call.Args[1]))...)
	})
	return names
}

// protocolExtensions lists the server's own commands, requests and notifications, with the members of their JSON.
func (l *loader) protocolExtensions() (names []string) {
	server := l.load("lsp", func(node ast.Node) {
		switch node := node.(type) {
		case *ast.KeyValueExpr: // an entry in a table of handlers
			name := l.ownName(node.Key)
			wrapper, ok := node.Value.(*ast.CallExpr)
			if name == "" || !ok {
				return
			}
			handler := l.info.TypeOf(wrapper.Args[0]).(*types.Signature) // its receiver is the first parameter
			names = append(names, "lsp "+name)
			names = append(names, members("lsp "+name+" takes: ", handler.Params().At(1).Type())...)
			names = append(names, members("lsp "+name+" returns: ", handler.Results().At(0).Type())...)
		case *ast.CallExpr: // a message to the client
			method, ok := node.Fun.(*ast.SelectorExpr)
			if !ok || method.Sel.Name != "notify" && method.Sel.Name != "ask" {
				return
			}
			if name := l.ownName(node.Args[0]); name != "" {
				names = append(names, "lsp "+name)
				names = append(names, members("lsp "+name+" sends: ", l.info.TypeOf(node.Args[1]))...)
			}
		}
	})
	return append(names, members("editor command takes: ", server.Scope().Lookup("editorCommandParams").Type())...)
}

// ownName returns the value of a constant such as "bibls.preview", and "" for any other expression.
func (l *loader) ownName(expression ast.Expr) string {
	value := l.info.Types[expression].Value
	if value == nil || value.Kind() != constant.String || !strings.HasPrefix(constant.StringVal(value), "bibls") {
		return ""
	}
	return constant.StringVal(value)
}

// members lists the path and the JSON type of each member of a type, at any depth. The protocol's own types are not entered.
func members(prefix string, typ types.Type) (names []string) {
	structure, ok := elementOf(typ).Underlying().(*types.Struct)
	if !ok || strings.HasPrefix(elementOf(typ).String(), "go.lsp.dev/") {
		return nil
	}
	for i := range structure.NumFields() {
		field := structure.Field(i)
		key, _, _ := strings.Cut(reflect.StructTag(structure.Tag(i)).Get("json"), ",")
		switch {
		case key == "" && field.Embedded():
			names = append(names, members(prefix, field.Type())...)
			continue
		case key == "-" || !field.Exported():
			continue
		case key == "":
			key = field.Name()
		}
		names = append(names, prefix+key+" "+jsonType(field.Type()))
		names = append(names, members(prefix+key+".", field.Type())...)
	}
	return names
}

// elementOf looks through pointers, slices and maps.
func elementOf(typ types.Type) types.Type {
	if container, ok := typ.Underlying().(interface{ Elem() types.Type }); ok {
		return elementOf(container.Elem())
	}
	return typ
}

func jsonType(typ types.Type) string {
	switch typ := typ.Underlying().(type) {
	case *types.Pointer:
		return jsonType(typ.Elem())
	case *types.Slice:
		return "[]" + jsonType(typ.Elem())
	case *types.Basic:
		if typ.Info()&types.IsNumeric != 0 {
			return "number"
		}
		return typ.Name()
	}
	return "object"
}

// vscodeNames lists the commands, settings and launch attributes in the extension's manifest.
func vscodeNames(t *testing.T) (names []string) {
	type schema struct{ Properties map[string]any }
	var manifest struct {
		Contributes struct {
			Commands      []struct{ Command string }
			Configuration schema
			Debuggers     []struct{ ConfigurationAttributes struct{ Launch schema } }
		}
	}
	if err := json.Unmarshal([]byte(testenv.Read(t, "../../editors/vscode/package.json")), &manifest); err != nil {
		t.Fatal(err)
	}
	for _, command := range manifest.Contributes.Commands {
		names = append(names, "vscode command "+command.Command)
	}
	for name := range manifest.Contributes.Configuration.Properties {
		names = append(names, "vscode setting "+name)
	}
	for _, debugger := range manifest.Contributes.Debuggers {
		for name := range debugger.ConfigurationAttributes.Launch.Properties {
			names = append(names, "vscode launch "+name)
		}
	}
	return names
}

// neovimNames lists the commands that the plugin defines, and the options of its setup function.
func neovimNames(t *testing.T) (names []string) {
	find := func(prefix, file, pattern string) {
		text := testenv.Read(t, "../../editors/nvim/lua/bibls/"+file)
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			names = append(names, prefix+match[1])
		}
	}
	find("neovim command ", "init.lua", `command\('(\w+)'`)
	find("neovim option ", "options.lua", `(?m)^---@field (\w+)`)
	return names
}
