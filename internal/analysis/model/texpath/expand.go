package texpath

import (
	"os"
	"os/user"
	"slices"
	"strings"
)

// installation is the element that stands for the trees that kpsewhich knows. No path can have this byte.
const installation = "\x00"

// Limits that end a variable that names itself, and braces that multiply.
const (
	maxExpansions = 1000
	maxElements   = 10000
)

// An expander turns the text of a search path into its elements.
type expander struct {
	windows    bool
	variable   func(name string) string
	expansions int
}

// elements expands the default, variables, braces and tildes in a path. The
// elements use forward slashes, and keep the // that asks for subfolders.
func (e *expander) elements(path string) []string {
	if !e.windows {
		path = strings.ReplaceAll(path, ":", ";")
	}
	elements := e.expand(withDefault(path))
	for i, element := range elements {
		elements[i] = strings.TrimPrefix(element, indexed) // the tree itself will do
	}
	return elements
}

// indexed starts an element that restricts kpathsea to its index of a tree.
const indexed = "!!"

// expand is elements for a path that has no default. It keeps the mark of an indexed tree.
func (e *expander) expand(path string) []string {
	if e.windows {
		path = strings.ReplaceAll(e.variables(path), `\`, "/")
	} else {
		path = strings.ReplaceAll(e.variables(path), ":", ";")
	}
	var elements []string
	expanded, _ := alternatives(path, false)
	for _, element := range expanded {
		element, isIndexed := strings.CutPrefix(element, indexed)
		element = expandTilde(element)
		if !e.windows && strings.HasPrefix(element, "//") { // on Windows, a network share
			element = "/" + strings.TrimLeft(element, "/")
		}
		if isIndexed {
			element = indexed + element
		}
		if element != "" {
			elements = append(elements, element)
		}
	}
	return elements
}

// replaceDefault puts other elements in the place of those that withDefault added.
func replaceDefault(elements, others []string) []string {
	i := slices.Index(elements, installation)
	if i < 1 {
		return elements
	}
	return slices.Replace(elements, i-1, i+1, others...)
}

// withDefault puts the default path at one extra separator: a leading one, else
// a trailing one, else the first doubled one.
func withDefault(path string) string {
	const fallback = ".;" + installation
	switch {
	case path == "" || path[0] == ';':
		return fallback + path
	case strings.HasSuffix(path, ";"):
		return path + fallback
	}
	return strings.Replace(path, ";;", ";"+fallback+";", 1)
}

// variables expands $NAME and ${NAME}.
func (e *expander) variables(text string) string {
	return os.Expand(text, func(name string) string {
		e.expansions++
		if e.expansions > maxExpansions {
			return ""
		}
		return e.variables(e.variable(name))
	})
}

// alternatives reads text up to its end, or up to the closing brace if it is nested, and
// returns the elements that it stands for. In x{A,B}{1,2} the first group varies fastest.
func alternatives(text string, nested bool) (elements []string, rest string) {
	stops := "{;"
	if nested {
		stops = "{;,}"
	}
	current := []string{""}
	for {
		end := strings.IndexAny(text, stops)
		if end < 0 {
			return append(elements, product(current, text)...), ""
		}
		stop := text[end]
		current = product(current, text[:end])
		text = text[end+1:]
		switch stop {
		case '{':
			var group []string
			group, text = alternatives(text, true)
			current = product(current, group...)
		case '}':
			return append(elements, current...), text
		default:
			elements = append(elements, current...)
			current = []string{""}
		}
	}
}

// product joins each head to each tail.
func product(heads []string, tails ...string) []string {
	var all []string
	for _, tail := range tails {
		for _, head := range heads[:min(len(heads), maxElements-len(all))] {
			all = append(all, head+tail)
		}
	}
	return all
}

// expandTilde replaces a leading ~ or ~user by that home folder, or by the
// current folder if there is none.
func expandTilde(element string) string {
	if !strings.HasPrefix(element, "~") {
		return element
	}
	name, _, _ := strings.Cut(element[1:], "/")
	home := "."
	if name == "" {
		if dir, err := os.UserHomeDir(); err == nil {
			home = dir
		}
	} else if account, err := user.Lookup(name); err == nil {
		home = account.HomeDir
	}
	if rest := element[1+len(name):]; rest != "" {
		return strings.TrimRight(home, `/\`) + rest
	}
	return home
}
