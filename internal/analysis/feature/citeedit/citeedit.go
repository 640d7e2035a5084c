// Package citeedit holds the editing features of citation keys, which are the
// same in documents and in databases. Package citekey finds the answers, and
// this one turns them into results for an editor.
package citeedit

import (
	"context"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/citekey"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// WithKeys adds the features of keys to the editor for a kind of file. The two
// functions find the key under the cursor, and the place where one is being
// typed. Where they find none, the request goes to the base editor.
func WithKeys(base ide.Editor, keyAt func(ide.Request) (citekey.Key, bool), slotAt func(ide.Request) (citekey.Slot, bool)) ide.Editor {
	editor := base
	editor.Complete = either(slotAt, complete, base.Complete)
	editor.Hover = either(keyAt, hover, base.Hover)
	editor.Definition = either(keyAt, definition, base.Definition)
	editor.PrepareRename = either(keyAt, prepareRename, base.PrepareRename)
	editor.RenameWarning = either(keyAt, renameWarning, nil)
	editor.Occurrences = func(ctx context.Context, r ide.Request, thisFileOnly bool) ([]ide.Occurrence, error) {
		if key, ok := keyAt(r); ok {
			return occurrences(key, thisFileOnly), nil
		}
		if base.Occurrences == nil {
			return nil, nil
		}
		return base.Occurrences(ctx, r, thisFileOnly)
	}
	editor.Rename = func(ctx context.Context, r ide.Request, newName string) ([]source.Change, error) {
		if key, ok := keyAt(r); ok && !isForeign(key) {
			return key.Rename(newName)
		}
		if base.Rename == nil {
			return nil, nil
		}
		return base.Rename(ctx, r, newName)
	}
	return editor
}

// either returns a feature that uses answer where find succeeds, and elsewhere fallback, which may be nil.
func either[Found, Result any](
	find func(ide.Request) (Found, bool),
	answer func(context.Context, ide.Request, Found) (Result, error),
	fallback ide.Feature[Result],
) ide.Feature[Result] {
	return func(ctx context.Context, r ide.Request) (none Result, err error) {
		if found, ok := find(r); ok {
			return answer(ctx, r, found)
		}
		if fallback == nil {
			return none, nil
		}
		return fallback(ctx, r)
	}
}

func definition(_ context.Context, _ ide.Request, key citekey.Key) ([]source.Location, error) {
	return key.Definition(), nil
}

func occurrences(key citekey.Key, thisFileOnly bool) []ide.Occurrence {
	var all []ide.Occurrence
	for _, o := range key.Occurrences(thisFileOnly) {
		role := ide.Use
		if o.Declares {
			role = ide.Declaration
		}
		all = append(all, ide.Occurrence{Location: o.At, Role: role})
	}
	return all
}

func prepareRename(_ context.Context, _ ide.Request, key citekey.Key) (*syntax.Span, error) {
	if isForeign(key) {
		return nil, nil
	}
	if err := key.CheckRenamable(); err != nil {
		return nil, err
	}
	return &key.At.Span, nil
}

func renameWarning(_ context.Context, _ ide.Request, key citekey.Key) (string, error) {
	return key.RenameWarning(), nil
}

// isForeign reports whether a document cites a key that no entry has. The document
// may define it itself, and then another language server can rename it.
func isForeign(key citekey.Key) bool {
	return key.At.File.Kind != source.Bib && len(key.Declarations()) == 0
}
