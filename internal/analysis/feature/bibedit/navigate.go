package bibedit

import (
	"context"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

func definition(_ context.Context, r ide.Request) ([]source.Location, error) {
	c := cursorOf(r)
	if name, ok := c.stringName(); ok {
		return c.stringDefinition(c.item.Slice(name)), nil
	}
	return nil, nil
}

func occurrences(_ context.Context, r ide.Request, thisFileOnly bool) ([]ide.Occurrence, error) {
	c := cursorOf(r)
	name, ok := c.stringName()
	switch {
	case !ok:
		return nil, nil
	case thisFileOnly:
		return stringOccurrences(c.File, c.tree, c.item.Slice(name)), nil
	}
	found, _ := c.stringEverywhere(c.item.Slice(name))
	return found, nil
}

func prepareRename(_ context.Context, r ide.Request) (*syntax.Span, error) {
	c := cursorOf(r)
	name, ok := c.stringName()
	if !ok {
		return nil, nil
	}
	if err := c.canRenameString(c.item.Slice(name)); err != nil {
		return nil, err
	}
	return new(c.inFile(name)), nil
}

func rename(_ context.Context, r ide.Request, newName string) ([]source.Change, error) {
	c := cursorOf(r)
	if name, ok := c.stringName(); ok {
		return c.renameString(c.item.Slice(name), newName)
	}
	return nil, nil
}
