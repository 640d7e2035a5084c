package latex

import (
	"html"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

// auxFacts maps the commands of an .aux file to facts.
var auxFacts = map[tex.Kind]factKind{tex.Cite: citeFact, tex.Databases: databasesFact, tex.Style: styleFact, tex.Package: packageFact}

// readAux reads an .aux file, and those that it includes, as a document.
func readAux(files document.Files, main *source.File) *document.Document {
	dir := files.Dir(main.Path)
	var facts []fact
	seen := map[*source.File]bool{}
	var read func(*source.File)
	read = func(file *source.File) {
		seen[file] = true
		facts = append(facts, fact{kind: fileFact, file: file, origin: origin{owner: author}})
		for _, written := range file.TeX().Facts {
			f := fact{kind: auxFacts[written.Kind], names: namesOf(written.Names, file), origin: origin{owner: author}}
			for _, option := range written.Options {
				f.options = append(f.options, option.Text)
			}
			if written.Kind != tex.Input {
				facts = append(facts, f)
				continue
			}
			for _, n := range f.names {
				if included, err := files.File(source.Join(dir, n.text)); err == nil && !seen[included] {
					read(included)
				}
			}
		}
	}
	read(main)
	a := assemble(main, dir, facts)
	a.bibliographies()
	return a.Document
}

// completeFromBuild adds what the last build's .aux and .bcf files know. However old,
// they supply what the sources do not say. If they are newer than the sources, they also settle what is uncertain.
func (a *assembler) completeFromBuild(files document.Files) {
	aux := files.Aux(a.Main)
	if aux == nil {
		return
	}
	built := *readAux(files, aux).Bibliographies[0]
	if built.System == document.Biber {
		if control, err := files.File(strings.TrimSuffix(aux.Path, filepath.Ext(aux.Path)) + ".bcf"); err == nil {
			addControlFile(&built, control, source.Location{File: aux})
		}
	}
	for _, citation := range built.Citations {
		a.BuiltKeys = append(a.BuiltKeys, citation.Key)
	}
	if len(a.Bibliographies) > 1 {
		return
	}
	own := a.Bibliographies[0]
	isFresh := isNewer(aux, slices.Concat(a.Sources, a.Support))
	settles := isFresh && own.Uncertain && built.System != document.NoSystem
	hasUnresolved := slices.ContainsFunc(own.Databases, func(ref document.FileRef) bool { return ref.Unresolved })
	if len(built.Databases) > 0 && (settles || hasUnresolved || len(own.Databases) == 0) {
		own.Databases = a.asWritten(built.Databases, own.Databases)
	}
	if settles || own.Style.Unresolved || own.System == document.NoSystem {
		own.System = built.System
		own.Style = a.asWritten([]document.FileRef{built.Style}, []document.FileRef{own.Style})[0]
	}
	own.Uncertain = own.Uncertain && !settles
	if isFresh {
		addMissedCitations(own, built.Citations)
	}
}

// asWritten gives the names from a build their places in the sources, where they have one.
func (a *assembler) asWritten(built, own []document.FileRef) []document.FileRef {
	refs := slices.Clone(built)
	for i := range refs {
		if j := slices.IndexFunc(own, func(ref document.FileRef) bool { return ref.Name == refs[i].Name }); j >= 0 {
			refs[i] = own[j]
		}
		refs[i].Dir, refs[i].Uncertain = a.dir, false
	}
	return refs
}

func addMissedCitations(own *document.Bibliography, built []document.Citation) {
	cited := map[string]bool{}
	for _, citation := range own.Citations {
		cited[citation.Key] = true
	}
	for _, citation := range built {
		if !cited[citation.Key] {
			cited[citation.Key] = true
			citation.Indirect, citation.Uncertain = true, true
			own.Citations = append(own.Citations, citation)
		}
	}
}

// isNewer reports whether a file was saved after all of some others. An open buffer may have changed since.
func isNewer(file *source.File, others []*source.File) bool {
	const shortestBuild = time.Second // a checkout writes its files closer together, in any order
	info, err := os.Stat(file.Path)
	return err == nil && !slices.ContainsFunc(others, func(other *source.File) bool {
		otherInfo, err := os.Stat(other.Path)
		return other.Open || err != nil || info.ModTime().Sub(otherInfo.ModTime()) < shortestBuild
	})
}

// addControlFile adds the databases and keys of a .bcf file, in which biblatex writes one element a line.
func addControlFile(built *document.Bibliography, control *source.File, at source.Location) {
	for line := range strings.Lines(control.Contents()) {
		tag, rest, _ := strings.Cut(strings.TrimSpace(line), ">")
		text, _, _ := strings.Cut(rest, "</")
		switch {
		case strings.HasPrefix(tag, "<bcf:datasource "):
			ref := document.FileRef{Name: html.UnescapeString(text), At: at, Exact: true, Pattern: strings.Contains(tag, `glob="true"`)}
			built.Databases = append(built.Databases, ref)
		case strings.HasPrefix(tag, "<bcf:citekey "):
			built.Citations = append(built.Citations, document.Citation{Key: html.UnescapeString(text), Location: at})
		}
	}
}
