package bibedit

import (
	"context"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/citekey"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/values"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// maxDetailedBytes is the size up to which a file's outline also lists the fields.
const maxDetailedBytes = 256 << 10

func outline(_ context.Context, r ide.Request) ([]ide.Symbol, error) {
	v := viewOf(r)
	var symbols []ide.Symbol
	catalog.Summaries.Read(v.Snapshot, v.db(), v.File, func(summaries []catalog.Summary) {
		for i, item := range v.tree.All() {
			start := v.tree.Start(i)
			switch {
			case item.Body.Start == 0: // free text, or an item without its opening brace
			case item.Kind == bib.Entry:
				symbol := entrySymbol(item, start)
				symbol.Detail = string(summaries[i])
				if v.File.Text.Len() <= maxDetailedBytes {
					symbol.Children = fieldSymbols(item, start, ide.KindField)
				}
				symbols = append(symbols, symbol)
			case item.Kind == bib.String:
				defined := fieldSymbols(item, start, ide.KindString)
				if len(defined) == 1 {
					defined[0].Span = extent(item).Shift(start)
				}
				symbols = append(symbols, defined...)
			case item.Kind == bib.Preamble:
				symbols = append(symbols, itemSymbol(item, start, "@preamble", item.Type, ide.KindKeyword))
			}
		}
	})
	return symbols, nil
}

// extent returns the span of an item without the blank lines that an unclosed one runs into.
func extent(item *bib.Item) syntax.Span {
	return syntax.Span{End: max(len(strings.TrimRight(item.Text, values.Spaces)), item.Key.End)}
}

func itemSymbol(item *bib.Item, start int, name string, nameSpan syntax.Span, kind ide.Kind) ide.Symbol {
	return ide.Symbol{Name: name, Kind: kind, Span: extent(item).Shift(start), NameSpan: nameSpan.Shift(start)}
}

// entrySymbol names an entry by its key, or else by its type: editors reject a blank name.
func entrySymbol(item *bib.Item, start int) ide.Symbol {
	if key := item.Slice(item.Key); strings.TrimSpace(key) != "" {
		return itemSymbol(item, start, key, item.Key, ide.KindEntry)
	}
	return itemSymbol(item, start, "@"+item.Slice(item.Type), item.Type, ide.KindEntry)
}

func fieldSymbols(item *bib.Item, start int, kind ide.Kind) []ide.Symbol {
	var symbols []ide.Symbol
	for _, field := range item.Fields {
		value := field.ValueSpan()
		if len(field.Value) == 1 {
			value = field.Value[0].Content()
		}
		symbols = append(symbols, ide.Symbol{
			Name: item.Slice(field.Name), Detail: values.Squeeze(shortened(item.Slice(value))), Kind: kind,
			Span: field.Span().Shift(start), NameSpan: field.Name.Shift(start),
		})
	}
	return symbols
}

// search finds entries by key, author, title and year, and strings by name and
// text. Editors filter the results by name again, so each name holds all of that.
func search(_ context.Context, r ide.Request, query string, limit int) []ide.Symbol {
	v := viewOf(r)
	var symbols []ide.Symbol
	anyEntry := citekey.Query{Text: query, Limit: limit, Only: v.File, Relevance: func(database.Ref) int { return 0 }}
	for _, hit := range citekey.Search(v.Snapshot, []*workspace.Project{v.project}, anyEntry) {
		symbol := entrySymbol(hit.Entry.Item(), hit.Entry.Start())
		symbol.Detail = "@" + hit.Entry.Type()
		if summary := hit.Work().String(); summary != "" {
			symbol.Name += " — " + summary
		}
		symbols = append(symbols, symbol)
	}
	prepared := match.NewQuery(query)
	for def := range v.db().Strings() {
		if def.Ref.File() != v.File {
			continue
		}
		if _, ok := prepared.Score(stringTarget(def.Name, def.Value)); !ok {
			continue
		}
		symbol := ide.Symbol{
			Name: def.Name + " — " + shortened(def.Value), Detail: "@string", Kind: ide.KindString,
			Span: def.Ref.Locate(def.Field.Span()).Span, NameSpan: def.Location().Span,
		}
		if scan.EqualFold(def.Name, query) {
			symbols = append([]ide.Symbol{symbol}, symbols...)
		} else if len(symbols) < limit {
			symbols = append(symbols, symbol)
		}
	}
	return symbols[:min(len(symbols), limit)]
}
