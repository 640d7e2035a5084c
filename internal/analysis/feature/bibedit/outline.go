package bibedit

import (
	"context"
	"strings"

	"bibls/internal/analysis/feature/bibedit/keys"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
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
			case item.Body.Start == 0:
			case item.Kind == bib.Entry:
				symbol := entrySymbol(item, start, string(summaries[i]))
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
				symbols = append(symbols, ide.Symbol{Name: "@preamble", Kind: ide.KindKeyword, Span: extent(item).Shift(start), NameSpan: item.Type.Shift(start)})
			}
		}
	})
	return symbols, nil
}

// extent returns the span of an item without the blank lines that an unclosed one runs into.
func extent(item *bib.Item) syntax.Span {
	return syntax.Span{End: max(len(strings.TrimRight(item.Text, values.Spaces)), item.Key.End)}
}

func entrySymbol(item *bib.Item, start int, summary string) ide.Symbol {
	symbol := ide.Symbol{Name: item.Slice(item.Key), Detail: summary, Kind: ide.KindEntry, Span: extent(item).Shift(start), NameSpan: item.Key.Shift(start)}
	if strings.TrimSpace(symbol.Name) == "" {
		symbol.Name, symbol.NameSpan = "@"+item.Slice(item.Type), item.Type.Shift(start)
	}
	return symbol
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
// text. Editors match the query against names once more, so these hold it all.
func search(_ context.Context, r ide.Request, query string, limit int) []ide.Symbol {
	v := viewOf(r)
	var symbols []ide.Symbol
	for _, hit := range keys.Search(v.Snapshot, []*workspace.Project{v.project}, v.File, query, limit, func(database.Ref) int { return 0 }) {
		symbol := entrySymbol(hit.Entry.Item(), hit.Entry.Start(), "@"+scan.Lower(hit.Entry.Item().Slice(hit.Entry.Item().Type)))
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
		if _, ok := prepared.Score(match.NewTarget(def.Name, shortened(def.Value), "")); !ok {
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
