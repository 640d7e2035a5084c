package lsp

import (
	"fmt"

	"go.lsp.dev/protocol"

	"bibls/internal/analysis/model/source"
)

// saveAsUTF8 converts the file on disk, since the editor's buffer may have lost the characters that it could not decode.
func (c *call) saveAsUTF8(params *uriParams) (any, error) {
	saved, err := source.Read(pathOf(params.URI))
	if err != nil {
		return nil, err
	}
	saved = c.snapshot.InNamedEncoding(saved)
	if saved.Encoding.Misread {
		return nil, fmt.Errorf("the encoding of %s cannot be told: name it in the setting `encoding` first", saved.Name())
	}
	if err := saved.CheckChangeable(); err != nil {
		return nil, err
	}
	if err := saved.SaveAsUTF8(); err != nil {
		return nil, err
	}
	c.diskChanged([]string{saved.Path})
	message := fmt.Sprintf("bibls: %s is now saved as UTF-8. Close it and open it again, so that the editor keeps it so.", saved.Name())
	c.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: protocol.MessageTypeInfo, Message: message})
	return nil, nil
}
