package citecheck

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

var undefinedCitation = &rule{
	Rule: diag.Rule{
		Code:     "undefined-citation",
		Severity: diag.Warning,
		Summary:  "A cited key is in none of the document's databases.",
		Doc: "Keys that the document defines with `\\bibitem`, and biblatex's aliases in `ids`, count as defined. " +
			"BibTeX finds an entry whatever the case of its key, but fails if one document cites it in two ways. " +
			"Biber needs the exact case.",
		Example: "\\documentclass{article}\n\\cite{nowhere}\n\\bibliography{refs}\n",
	},
	check: undefinedCitations,
	fixes: nearestKeys,
}

func undefinedCitations(projects []*workspace.Project, file *source.File) []diag.Diagnostic {
	// A citation can belong to several bibliographies, as under chapterbib, and one of them will do.
	valid := map[syntax.Span]bool{}
	reported := map[syntax.Span]bool{}
	var found []diag.Diagnostic
	for _, project := range projects {
		firsts := map[database.Ref]workspace.Citation{}
		for _, citation := range project.Citations {
			d, faulty := checkCitation(project, citation, firsts)
			switch {
			case citation.Location.File != file:
			case !faulty:
				valid[d.Span] = true
			case !reported[d.Span]:
				reported[d.Span] = true
				found = append(found, d)
			}
		}
	}
	return slices.DeleteFunc(found, func(d diag.Diagnostic) bool { return valid[d.Span] })
}

// checkCitation reports whether a citation is faulty. It keeps the first citation of each entry in firsts.
func checkCitation(project *workspace.Project, c workspace.Citation, firsts map[database.Ref]workspace.Citation) (diag.Diagnostic, bool) {
	d := diag.Diagnostic{Span: c.Location.Span}
	if c.Key == "*" || len(project.Missing) > 0 || len(project.Databases) == 0 {
		return d, false
	}
	db := project.Database()
	ref, defined := db.Resolve(c.Key)
	if !defined {
		d.Message = fmt.Sprintf("no entry has the key `%s`", c.Key)
		if c.Uncertain || project.Bibliography.Uncertain {
			d.Severity = diag.Information
		}
		return d, !project.HasOwnKey(c.Key)
	}
	first, cited := firsts[ref]
	if !cited {
		firsts[ref] = c
	}
	if !cited || first.Key == c.Key || !db.SameKey(first.Key, c.Key) {
		return d, false
	}
	d.Message = fmt.Sprintf("BibTeX refuses `%s`, since the entry is already cited as `%s`", c.Key, first.Key)
	d.Related = []diag.Related{{Location: first.Location, Message: "the first citation"}}
	return d, true
}

// nearestKeys offers the key that an undefined citation was probably meant to be.
func nearestKeys(projects []*workspace.Project, file *source.File, span syntax.Span) []diag.Fix {
	if !file.Kind.IsDocument() {
		return nil
	}
	key := file.Text.Slice(span)
	if strings.HasPrefix(key, `\`) { // the finding stands on a macro that makes the key
		return nil
	}
	for _, project := range projects {
		db := project.Database()
		near, ok := db.NearestKey(key)
		if !ok {
			continue
		}
		// BibTeX holds a document to the spelling of its first citation.
		if i := slices.IndexFunc(project.Citations, func(c workspace.Citation) bool { return db.SameKey(c.Key, near) }); i >= 0 {
			near = project.Citations[i].Key
		}
		change := source.Change{File: file, Edits: []syntax.Edit{{Span: span, New: near}}}
		return []diag.Fix{{Title: "Write " + near, Changes: []source.Change{change}, Safe: db.SameKey(key, near), Preferred: true}}
	}
	return nil
}
