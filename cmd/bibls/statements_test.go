package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestOneStepALine holds two habits for which the linter has no rule: the header
// of an if or a switch changes nothing but err and ok, and an assignment does
// not pack several steps into one line.
func TestOneStepALine(t *testing.T) {
	files := token.NewFileSet()
	sources := sourceFiles(t)
	if len(sources) == 0 {
		t.Fatal("found no source files")
	}
	for _, path := range sources {
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if fault := packedStep(node); fault != "" {
				t.Errorf("%s: %s", files.Position(node.Pos()), fault)
			}
		}
	}
}

// sourceFiles returns the module's Go files, without the tests.
func sourceFiles(t *testing.T) []string {
	var paths []string
	err := filepath.WalkDir(filepath.Join("..", ".."), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "node_modules" || entry.Name() == ".git"):
			return filepath.SkipDir
		case strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go"):
			paths = append(paths, path)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// packedStep says what is wrong with a statement, or nothing.
func packedStep(node ast.Node) string {
	switch node := node.(type) {
	case *ast.IfStmt:
		if hasSideEffect(node.Init) {
			return "the header of this if has a side effect"
		}
	case *ast.SwitchStmt:
		if hasSideEffect(node.Init) {
			return "the header of this switch has a side effect"
		}
	case *ast.AssignStmt:
		if len(node.Rhs) > 3 || len(node.Rhs) > 1 && slices.ContainsFunc(node.Rhs, isAppend) {
			return "this assignment does several things"
		}
	}
	return ""
}

func hasSideEffect(header ast.Stmt) bool {
	assignment, ok := header.(*ast.AssignStmt)
	if !ok {
		return header != nil
	}
	return assignment.Tok != token.DEFINE && slices.ContainsFunc(assignment.Lhs, func(target ast.Expr) bool {
		return !isNamed(target, "err", "ok", "_")
	})
}

func isAppend(value ast.Expr) bool {
	call, ok := value.(*ast.CallExpr)
	return ok && isNamed(call.Fun, "append")
}

func isNamed(expression ast.Expr, names ...string) bool {
	identifier, ok := expression.(*ast.Ident)
	return ok && slices.Contains(names, identifier.Name)
}
