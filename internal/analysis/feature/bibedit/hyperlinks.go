package bibedit

import (
	"cmp"
	"context"
	"net/url"
	"regexp"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/lazy"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func links(ctx context.Context, r ide.Request) ([]ide.Link, error) {
	v := viewOf(r)
	var all []ide.Link
	for i, item := range v.tree.All() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if item.Kind != bib.Entry {
			continue
		}
		ref := v.refAt(i)
		for n := range item.Fields {
			for _, link := range v.linksOf(ref, item, &item.Fields[n]) {
				link.Span = link.Span.Shift(ref.Start())
				all = append(all, link)
			}
		}
	}
	return all, nil
}

// A linker finds the links in the text of a value. Their spans count from its start.
type linker func(text string) []ide.Link

// linksOf returns a field's links, with spans in the item. A value that is put
// together from strings is one link as a whole.
func (v view) linksOf(ref database.Ref, item *bib.Item, field *bib.Field) []ide.Link {
	find, isAddress := v.linkerFor(ref, scan.Lower(item.Slice(field.Name)))
	if isAddress && isComposed(field) {
		found := find(v.db().Value(ref, field))
		if len(found) == 0 {
			return nil
		}
		found[0].Span = field.ValueSpan()
		return found[:1]
	}
	var all []ide.Link
	for _, part := range field.Value {
		for _, link := range find(item.Slice(part.Content())) {
			link.Span = link.Span.Shift(part.Content().Start)
			all = append(all, link)
		}
	}
	return all
}

// linkerFor returns the linker for a field, and whether the whole field is an address, and not prose that may hold some.
func (v view) linkerFor(ref database.Ref, field string) (find linker, isAddress bool) {
	switch field {
	case "doi":
		return doiLinks, true
	case "url":
		return webLinks, true
	case "file", "pdf", "local-url":
		return func(text string) []ide.Link { return fileLinks(text, v.Snapshot.Dir(v.File.Path)) }, true
	case "arxiv", "arxivid":
		return archiveLinker("arxiv"), true
	case "pmid":
		return archiveLinker("pubmed"), true
	case "eprint":
		archive, _ := v.db().Field(ref, "eprinttype")
		if archive == "" {
			archive, _ = v.db().Field(ref, "archiveprefix")
		}
		return archiveLinker(cmp.Or(scan.Lower(archive), "arxiv")), true
	}
	return proseLinks, false
}

// unescape undoes what people and programs write to get an address past TeX.
func unescape(address string) string {
	whole := syntax.Span{End: len(address)}
	return withoutBraces.Replace(values.Unescape(address, whole, values.Escapes(address, whole)))
}

var withoutBraces = strings.NewReplacer("{", "", "}", "")

var doiPattern = lazy.Regexp(`10\.\d{4,9}(\.\d+)*/\S+`)

func doiLinks(text string) []ide.Link {
	var all []ide.Link
	for _, at := range doiPattern().FindAllStringIndex(text, -1) {
		span := trimAddress(text, syntax.Span{Start: at[0], End: at[1]})
		doi := unescape(text[span.Start:span.End])
		// A DOI that is part of an address has percent escapes.
		if decoded, err := url.PathUnescape(doi); err == nil && strings.Contains(text[:span.Start], "://") {
			doi = decoded
		}
		all = append(all, webLink(span, (&url.URL{Scheme: "https", Host: "doi.org", Path: "/" + doi}).String()))
	}
	return all
}

func webLink(span syntax.Span, address string) ide.Link {
	return ide.Link{Span: span, URL: address, Tooltip: address}
}

// webLinks finds addresses. Only these schemes count, since an editor may run others as commands.
func webLinks(text string) []ide.Link {
	var all []ide.Link
	for done := 0; ; {
		n := strings.Index(text[done:], "://")
		if n < 0 {
			return all
		}
		colon := done + n
		span := syntax.Span{Start: colon, End: colon}
		for _, scheme := range []string{"http", "https", "ftp"} {
			if start := colon - len(scheme); start >= done && scan.EqualFold(text[start:colon], scheme) {
				span.Start = start
			}
		}
		span = trimAddress(text, syntax.Span{Start: span.Start, End: len(text)})
		if span.Start < colon && span.End > colon+len("://") {
			all = append(all, webLink(span, unescape(text[span.Start:span.End])))
		}
		done = max(span.End, colon+1)
	}
}

// trimAddress ends an address at a blank, at a bracket that it did not open, and
// before the punctuation of a sentence.
func trimAddress(text string, span syntax.Span) syntax.Span {
	inAngles := strings.HasSuffix(text[:span.Start], "<")
	depth := 0
	for i := span.Start; i < span.End; i++ {
		char := text[i]
		depth += oneIf(char == '{' || char == '(') - oneIf(char == '}' || char == ')')
		if depth < 0 || char <= ' ' || char == '"' || char == '>' && inAngles {
			span.End = i
		}
	}
	span.End = span.Start + len(strings.TrimRight(text[span.Start:span.End], ".,;:"))
	return span
}

const arxivID = `(\d{4}\.\d{4,5}|[a-z-]+(?:\.[A-Z]{2})?/\d{7})(v\d+)?`

// archives has the address and the form of an identifier, by biblatex's name for the archive.
var archives = map[string]struct {
	prefix string
	id     func() *regexp.Regexp
}{
	"arxiv":       {"https://arxiv.org/abs/", lazy.Regexp(`^(?i:arxiv:)?(` + arxivID + `)(\s|$)`)},
	"pubmed":      {"https://pubmed.ncbi.nlm.nih.gov/", lazy.Regexp(`^(\d+)$`)},
	"jstor":       {"https://www.jstor.org/stable/", lazy.Regexp(`^([\w./]+)$`)},
	"hdl":         {"https://hdl.handle.net/", lazy.Regexp(`^([\w.]+/[\w./-]+)$`)},
	"googlebooks": {"https://books.google.com/books?id=", lazy.Regexp(`^([\w-]+)$`)},
}

func archiveLinker(name string) linker {
	return func(text string) []ide.Link {
		id, span := values.Trim(text)
		if archive, known := archives[name]; known {
			if found := archive.id().FindStringSubmatch(id); found != nil {
				return []ide.Link{webLink(span, archive.prefix+found[1])}
			}
		}
		return webLinks(text)
	}
}

var arxivInProse = lazy.Regexp(`arXiv: ?(` + arxivID + `)`)

// proseLinks finds addresses in any text, or else a preprint as in "arXiv preprint arXiv:2101.00001".
func proseLinks(text string) []ide.Link {
	all := webLinks(text)
	if len(all) == 0 && strings.Contains(text, "arXiv:") {
		for _, at := range arxivInProse().FindAllStringSubmatchIndex(text, -1) {
			all = append(all, webLink(syntax.Span{Start: at[0], End: at[1]}, archives["arxiv"].prefix+text[at[2]:at[3]]))
		}
	}
	return all
}
