package latex

import (
	"strings"

	"bibls/internal/analysis/model/kernel"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

// skimmed are the names that a file seems to define, whether or not that code runs.
type skimmed struct {
	names map[string]bool
	hash  uint64
	// setsStyle is set if the file calls \bibliographystyle anywhere.
	setsStyle bool
}

func namesDefinedIn(file *source.File) skimmed {
	return source.Derived(file, func() skimmed { return skimText(file.Contents()) })
}

// skimText finds each command that follows one whose name speaks of defining.
func skimText(text string) skimmed {
	found := skimmed{names: map[string]bool{}}
	categories := tex.PackageCategories
	if strings.Contains(text, "Expl") {
		categories['_'], categories[':'] = tex.Letter, tex.Letter
	}
	lexer := tex.Lexer{Source: text, Categories: &categories}
	for lexer.Offset < len(lexer.Source) {
		lexer.SkipText()
		t := lexer.Next()
		if t.Name == "bibliographystyle" {
			next := new(lexer).Next()
			found.setsStyle = found.setsStyle || next.Category == tex.BeginGroup || next.Name == "expandafter"
		}
		if t.Category != tex.Command || !isDefiner(t.Name) {
			continue
		}
		for _, name := range definedNames(t.Name, lexer) {
			if !found.names[name] {
				found.names[name] = true
				found.hash += hashText(name)
			}
		}
	}
	return found
}

var definerWords = []string{"def", "new", "let", "provide", "Declare", "New", "Provide", "Let", "cs_set", "cs_gset", "declare"}

func isDefiner(name string) bool {
	if strings.HasPrefix(name, "if") || strings.HasPrefix(name, "@if") || strings.HasSuffix(name, "default") {
		return false
	}
	for _, word := range definerWords {
		if strings.Contains(name, word) {
			return name != "newline" && name != "newpage" && name != "newblock" && !strings.HasSuffix(name, "undefined")
		}
	}
	return false
}

// definedNames reads what follows a defining command: \name, {\name}, \csname name or {name}.
func definedNames(definer string, lexer tex.Lexer) []string {
	t := lexer.Next()
	isName := false
	for t.Category == tex.Space || t.Category == tex.BeginGroup || t.Char == '*' || t.Name == "csname" || t.Name == "expandafter" {
		isName = isName || t.Category == tex.BeginGroup || t.Name == "csname"
		t = lexer.Next()
	}
	if t.Category == tex.Command {
		return []string{t.Name}
	}
	start := t.Start
	for t.Category == tex.Letter {
		t = lexer.Next()
	}
	name := lexer.Source[start:t.Start]
	switch {
	case !isName || name == "" || t.Category != tex.EndGroup && t.Name != "endcsname":
		return nil
	case strings.Contains(strings.ToLower(definer), "environ") || strings.Contains(definer, "theorem"):
		return []string{name, "end" + name}
	case t.Name == "endcsname" || strings.HasPrefix(definer, "cs") || strings.Contains(definer, "name"):
		return []string{name}
	}
	return nil
}

// skim takes a file's public names for defined, without running it.
func (r *reader) skim(file *source.File) {
	r.record(fact{kind: fileFact, file: file})
	defined := meaning{origin: origin{installation, file.Name()}}.sealed()
	for name := range namesDefinedIn(file).names {
		s := r.symbol(name)
		_, inKernel := kernel.Lookup(name)
		if !inKernel && !strings.ContainsAny(name, "@:_") && !strings.HasPrefix(name, "if") && r.lookup(s) == s.builtin {
			r.global = true
			r.define(s, defined)
		}
	}
}
