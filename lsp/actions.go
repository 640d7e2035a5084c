package lsp

import (
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
)

const fixAllKind = protocol.CodeActionKindSourceFixAll + ".bibls"

var (
	refactoringKinds = []protocol.CodeActionKind{
		ide.Rewrite: protocol.CodeActionKindRefactorRewrite,
		ide.Extract: protocol.CodeActionKindRefactorExtract,
		ide.Inline:  protocol.CodeActionKindRefactorInline,

		ide.ToggleComment: protocol.CodeActionKindRefactorRewrite + ".toggleComment",
	}
	actionKinds = append([]protocol.CodeActionKind{protocol.CodeActionKindQuickFix, fixAllKind}, refactoringKinds...)
)

// maxFixedFindings bounds the menu for a selection that spans many findings.
const maxFixedFindings = 30

func (c *call) codeActions(params *protocol.CodeActionParams) (any, error) {
	offers, err := c.offers(params)
	if slices.ContainsFunc(offers, offer.needsRereading) {
		c.reread()
		offers, err = c.offers(params)
	}
	asked := c.snapshot.Buffer(pathOf(params.TextDocument.URI))
	actions := convert(offers, func(o offer) protocol.CodeAction { return c.codeAction(asked, o) })
	if c.client.TextDocument.CodeAction.CodeActionLiteralSupport == nil {
		return convert(actions, asCommand), err
	}
	return actions, err
}

// An offer is a code action before its changes have become an edit.
type offer struct {
	protocol.CodeAction
	changes []source.Change
}

// needsRereading reports whether an offer rests on an outdated file, or is a fix
// such as a merge, which must reach every document. Actions are asked for at each
// move of the cursor, so the disk is not read again for the others.
func (o offer) needsRereading() bool {
	if *o.Kind == protocol.CodeActionKindQuickFix && len(o.changes) > 1 {
		return true
	}
	return slices.ContainsFunc(o.changes, func(change source.Change) bool {
		file := change.File.Original()
		return !file.Open && file.OnDisk() && !file.IsCurrent()
	})
}

// codeAction keeps an action that cannot be applied in the menu, to tell the user what to do first.
func (c *call) codeAction(asked *source.File, o offer) protocol.CodeAction {
	action := o.CodeAction
	var err error
	action.Edit, err = c.workspaceEdit(asked, o.changes)
	if err != nil {
		argument := rawJSON(refusedEdit{err.Error()})
		action.Command = protocol.Command{Title: action.Title, Command: applyCommand, Arguments: []protocol.LSPAny{argument}}
	}
	return action
}

func (c *call) offers(params *protocol.CodeActionParams) (actions []offer, err error) {
	q, err := c.queryRange(params.TextDocument.URI, &params.Range)
	if err != nil {
		return nil, err
	}
	only := params.Context.Only
	// Kinds form a tree, and asking for "refactor" asks for "refactor.inline" too.
	wanted := func(kind protocol.CodeActionKind) bool {
		return len(only) == 0 || slices.ContainsFunc(only, func(asked protocol.CodeActionKind) bool {
			return asked == "" || strings.HasPrefix(string(kind)+".", string(asked)+".")
		})
	}
	add := func(title string, kind protocol.CodeActionKind, changes ...source.Change) {
		actions = append(actions, offer{protocol.CodeAction{Title: title, Kind: &kind}, changes})
	}
	if wanted(protocol.CodeActionKindQuickFix) {
		actions = append(actions, c.quickFixes(q)...)
		actions = append(actions, c.cleanUpActions(q)...)
	}
	if slices.ContainsFunc(refactoringKinds, wanted) {
		refactorings, err := runFeature(c, q, nil, q.Refactor)
		if err != nil {
			return nil, err
		}
		for _, refactoring := range refactorings {
			kind := refactoringKinds[refactoring.Kind]
			if wanted(kind) && (refactoring.Kind != ide.ToggleComment || len(only) > 0) {
				add(refactoring.Title, kind, refactoring.Changes...)
			}
		}
	}
	if wanted(protocol.CodeActionKindRefactorExtract) {
		actions = append(actions, c.copyStyleActions(q)...)
	}
	// This takes a deep check, which is too much for the request that follows every move of the cursor.
	if len(only) > 0 && wanted(fixAllKind) {
		change, count := check.FixAll(c.ctx, c.snapshot, q.File)
		if count > 0 {
			add(fmt.Sprintf("Apply all safe fixes (%d)", count), fixAllKind, change)
		}
	}
	return actions, nil
}

func (c *call) quickFixes(q query) (actions []offer) {
	findings := check.At(c.ctx, c.snapshot, q.File, q.Span)
	for _, finding := range findings[:min(len(findings), maxFixedFindings)] {
		for _, fix := range check.Fixes(c.ctx, c.snapshot, q.File, finding) {
			action := protocol.CodeAction{
				Title:       fix.Title,
				Kind:        new(protocol.CodeActionKindQuickFix),
				Diagnostics: []protocol.Diagnostic{c.diagnostic(q.File, finding)},
			}
			if fix.Command != nil {
				action.Command = c.editorCommand(q.File, fix.Title, *fix.Command)
			}
			if (fix.Preferred || fix.Safe) && c.client.TextDocument.CodeAction.IsPreferredSupport {
				action.IsPreferred = new(true)
			}
			actions = append(actions, offer{action, fix.Changes})
		}
	}
	return actions
}

// asCommand serves a client that takes only commands for actions.
func asCommand(action protocol.CodeAction) protocol.Command {
	if action.Edit == nil {
		return action.Command
	}
	return protocol.Command{Title: action.Title, Command: applyCommand, Arguments: []protocol.LSPAny{rawJSON(action.Edit)}}
}

// editorCommandParams is the argument of the commands that the editor runs itself.
type editorCommandParams struct {
	URI          string   `json:"uri"`
	Keys         []string `json:"keys,omitempty"`
	Database     string   `json:"database,omitempty"`
	Bibliography string   `json:"bibliography,omitempty"`
}

func (c *call) editorCommand(file *source.File, title string, command diag.Command) protocol.Command {
	argument := editorCommandParams{string(c.uriOf(file)), command.Keys, command.Database, command.Bibliography}
	return protocol.Command{Title: title, Command: command.Name, Arguments: []protocol.LSPAny{rawJSON(argument)}}
}

func (c *call) lenses(params *protocol.CodeLensParams) (any, error) {
	q, err := c.queryRange(params.TextDocument.URI, nil)
	lenses, err := runFeature(c, q, err, q.Lenses)
	return convert(lenses, func(lens ide.Lens) protocol.CodeLens {
		return protocol.CodeLens{Range: c.rangeOf(q.File, lens.Span), Command: c.editorCommand(q.File, lens.Title, lens.Command)}
	}), err
}
