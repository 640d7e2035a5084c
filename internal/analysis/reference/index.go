package reference

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/spell"
	"bibls/internal/vm/builtin"
)

// A Section is a list of articles on names of one kind.
type Section struct {
	Title    string
	Articles []Article
}

// An Index holds every article.
type Index struct {
	Functions, Variables, Commands Section
	Diagnostics                    []Section
}

// NewIndex returns the articles on the .bst language, on the rules of each kind of file, and on those for any file.
func NewIndex(languageOf func(source.Kind) *ide.Language, anyFile ...*diag.Rule) *Index {
	index := &Index{
		Functions: Section{"Built-in functions", articlesOn(builtin.Functions[:], Function)},
		Variables: Section{"Built-in variables and fields", articlesOn(builtin.Variables, Variable)},
		Commands:  Section{"Commands", articlesOn(builtin.Commands, Command)},
	}
	for _, k := range fileKinds {
		index.Diagnostics = append(index.Diagnostics, k.section(languageOf(k.kind).Rules))
	}
	index.Diagnostics = append(index.Diagnostics, fileKind{files: "any file"}.section(anyFile))
	return index
}

func (k fileKind) section(rules []*diag.Rule) Section {
	var articles []Article
	for _, rule := range rules {
		articles = append(articles, k.article(rule))
	}
	slices.SortFunc(articles, func(a, b Article) int { return strings.Compare(a.Name, b.Name) })
	return Section{"Diagnostics in " + k.files, articles}
}

func articlesOn[T any](table []T, article func(*T) Article) []Article {
	articles := make([]Article, len(table))
	for i := range table {
		articles[i] = article(&table[i])
	}
	return articles
}

// Sections returns all the sections.
func (x *Index) Sections() []Section {
	return append([]Section{x.Commands, x.Functions, x.Variables}, x.Diagnostics...)
}

// Find returns the articles on a name in any case: more than one if a code
// serves several kinds of file. The final $ may be left off, since it needs
// quoting in a shell.
func (x *Index) Find(name string) ([]Article, error) {
	var found []Article
	var names []string
	for _, section := range x.Sections() {
		for _, article := range section.Articles {
			names = append(names, article.Name)
			if strings.EqualFold(article.Name, name) || strings.EqualFold(article.Name, name+"$") {
				found = append(found, article)
			}
		}
	}
	if found != nil {
		return found, nil
	}
	advice := "'bibls explain' lists them all"
	for _, typed := range []string{name + "$", name} {
		if nearest, ok := spell.Nearest(typed, slices.Values(names)); ok {
			advice = "did you mean " + nearest + "?"
		}
	}
	return nil, fmt.Errorf("%q is not a built-in, a command or a diagnostic code; %s", name, advice)
}
