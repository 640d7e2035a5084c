package lsp

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// wireDoc takes a string or markup.
type wireDoc struct{ Value string }

func (d *wireDoc) UnmarshalJSON(data []byte) error {
	type markup wireDoc
	if json.Unmarshal(data, &d.Value) == nil {
		return nil
	}
	return json.Unmarshal(data, (*markup)(d))
}

func (s *script) hover(args []string) {
	var hover *struct {
		Contents wireDoc
		Range    protocol.Range
	}
	if s.ask("textDocument/hover", s.at(args), &hover) && hover != nil {
		s.printf("%s\n%s", s.quote(uri.URI(s.uri(args[0])), hover.Range), hover.Contents.Value)
	}
}

func (s *script) signature(args []string) {
	var help *struct {
		ActiveParameter int
		Signatures      []struct {
			Label      string
			Parameters []struct{ Label json.RawMessage }
		}
	}
	if !s.ask("textDocument/signatureHelp", s.at(args), &help) || help == nil {
		return
	}
	label, parameters := help.Signatures[0].Label, help.Signatures[0].Parameters
	var active [2]int
	if help.ActiveParameter < len(parameters) && json.Unmarshal(parameters[help.ActiveParameter].Label, &active) == nil {
		label = label[:active[0]] + "«" + label[active[0]:active[1]] + "»" + label[active[1]:]
	}
	s.printf("%s", label)
}

type wireCompletions struct {
	IsIncomplete bool
	Items        []wireCompletion
}

type wireCompletion struct {
	Label, Detail, FilterText string
	Documentation             wireDoc
	TextEdit                  protocol.TextEdit
}

func (s *script) complete(args []string) {
	var list wireCompletions
	s.ask("textDocument/completion", s.at(args), &list)
	shown := 10
	if len(args) > 2 {
		shown, _ = strconv.Atoi(args[2])
	}
	for _, item := range list.Items[:min(shown, len(list.Items))] {
		s.printf("%s  %s", item.Label, item.Detail)
	}
	if len(list.Items) > shown {
		s.printf("and more")
	}
	if list.IsIncomplete {
		s.printf("incomplete")
	}
}

func (s *script) accept(args []string) {
	var list wireCompletions
	s.ask("textDocument/completion", s.at(args), &list)
	i := slices.IndexFunc(list.Items, func(item wireCompletion) bool { return item.Label == args[2] })
	if i < 0 {
		s.printf("not offered")
		return
	}
	item := list.Items[i]
	s.printf("%s becomes %s", s.quote(uri.URI(s.uri(args[0])), item.TextEdit.Range), item.TextEdit.NewText)
	if item.Documentation.Value != "" {
		s.printf("doc: %s", item.Documentation.Value)
	}
}

func (s *script) printLocations(method string, params object) {
	var places []protocol.Location
	s.ask(method, params, &places)
	for _, at := range places {
		s.printf("%s", s.describeLocation(at))
	}
}

func (s *script) definition(args []string) { s.printLocations("textDocument/definition", s.at(args)) }

func (s *script) references(args []string) {
	params := s.at(args)
	params["context"] = object{"includeDeclaration": true}
	s.printLocations("textDocument/references", params)
}

func (s *script) highlights(args []string) {
	var highlights []protocol.DocumentHighlight
	s.ask("textDocument/documentHighlight", s.at(args), &highlights)
	for _, h := range highlights {
		s.printf("%s %s", s.describe(args[0], h.Range), []string{"", "text", "read", "write"}[h.Kind])
	}
}

func (s *script) calls(method string, args []string) {
	var items []json.RawMessage
	if !s.ask("textDocument/prepareCallHierarchy", s.at(args), &items) || len(items) == 0 {
		return
	}
	var calls []struct {
		From, To   struct{ Name string }
		FromRanges []protocol.Range
	}
	s.ask(method, object{"item": items[0]}, &calls)
	for _, call := range calls {
		sites := convert(call.FromRanges, func(r protocol.Range) string { return s.describe(args[0], r) })
		s.printf("%s at %s", call.From.Name+call.To.Name, strings.Join(sites, ", "))
	}
}

type wireSymbol struct {
	Name, Detail, ContainerName string
	Range                       protocol.Range
	Location                    *protocol.Location
	Children                    []wireSymbol
}

func (s *script) printSymbols(symbols []wireSymbol, indent string) {
	for _, symbol := range symbols {
		if symbol.Location != nil {
			s.printf("%s  %s  %s", symbol.Name, s.describeLocation(*symbol.Location), symbol.ContainerName)
			continue
		}
		s.printf("%s%s  %d-%d  %s", indent, symbol.Name, symbol.Range.Start.Line+1, symbol.Range.End.Line+1, symbol.Detail)
		s.printSymbols(symbol.Children, indent+"  ")
	}
}

func (s *script) outline(args []string) {
	var symbols []wireSymbol
	s.ask("textDocument/documentSymbol", s.opened(args[0]), &symbols)
	s.printSymbols(symbols, "")
}

func (s *script) symbols(args []string) {
	var symbols []wireSymbol
	s.ask("workspace/symbol", object{"query": args[0]}, &symbols)
	s.printSymbols(symbols, "")
}

func (s *script) folds(args []string) {
	var folds []protocol.FoldingRange
	s.ask("textDocument/foldingRange", s.opened(args[0]), &folds)
	for _, fold := range folds {
		s.printf("%d-%d %s", fold.StartLine+1, fold.EndLine+1, fold.Kind)
	}
}

func (s *script) selections(args []string) {
	params := s.at(args)
	params["positions"] = []any{params["position"]}
	var selections []*protocol.SelectionRange
	if s.ask("textDocument/selectionRange", params, &selections) {
		for selection := selections[0]; selection != nil; selection = selection.Parent {
			s.printf("%s", s.describe(args[0], selection.Range))
		}
	}
}

func (s *script) links(args []string) {
	var links []struct {
		Range  protocol.Range
		Target string
	}
	s.ask("textDocument/documentLink", s.opened(args[0]), &links)
	for _, link := range links {
		s.printf("%s %s", s.describe(args[0], link.Range), link.Target)
	}
}

func (s *script) lenses(args []string) {
	var lenses []struct {
		Range   protocol.Range
		Command json.RawMessage
	}
	s.ask("textDocument/codeLens", s.opened(args[0]), &lenses)
	for _, lens := range lenses {
		s.printf("line %d: %s", lens.Range.Start.Line+1, lens.Command)
	}
}

func (s *script) hints(args []string) {
	var hints []struct {
		Position protocol.Position
		Label    string
	}
	s.ask("textDocument/inlayHint", s.at(args), &hints)
	for _, hint := range hints {
		before := protocol.Range{Start: protocol.Position{Line: hint.Position.Line}, End: hint.Position}
		s.printf("%s %s", s.describe(args[0], before), hint.Label)
	}
}

// tokens prints the tokens of each line on one.
func (s *script) tokens(args []string) {
	method := "textDocument/semanticTokens/full"
	if len(args) > 1 {
		method = "textDocument/semanticTokens/range"
	}
	var tokens struct{ Data []uint32 }
	s.ask(method, s.at(args), &tokens)
	var at protocol.Position
	for token := range slices.Chunk(tokens.Data, 5) {
		if token[0] > 0 || len(s.output) == 0 {
			at = protocol.Position{Line: at.Line + token[0]}
			s.printf("%d:", at.Line+1)
		}
		at.Character += token[1]
		end := protocol.Position{Line: at.Line, Character: at.Character + token[2]}
		text := " " + s.quote(uri.URI(s.uri(args[0])), protocol.Range{Start: at, End: end}) + tokenLegend.TokenTypes[token[3]]
		for bit, modifier := range tokenLegend.TokenModifiers {
			if token[4]&(1<<bit) != 0 {
				text += "." + modifier
			}
		}
		s.output[len(s.output)-1] += text
	}
}
