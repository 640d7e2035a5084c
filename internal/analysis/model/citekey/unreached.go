package citekey

import (
	"fmt"

	"bibls/internal/analysis/model/source"
)

// RenameWarning says where the key may be cited although a rename cannot change it there. It is "" if there is no such place.
func (k Key) RenameWarning() string {
	if k.IsDuplicate() {
		return ""
	}
	_, projects := k.connected()
	for _, project := range projects {
		if project.Document == nil || project.Document.Kind == source.Aux {
			continue
		}
		if parts := project.UnreadParts(); len(parts) > 0 {
			return fmt.Sprintf("the rename may have missed citations of `%s`, since a part of the document was not read (%s: %s)",
				k.Text, parts[0].At.FileLine(), parts[0].Message)
		}
		for _, citation := range project.Citations {
			if citation.Indirect && project.Database().SameKey(citation.Key, k.Text) {
				return fmt.Sprintf("`%s` is still cited at %s, where a macro makes the key", k.Text, citation.Location.FileLine())
			}
		}
	}
	return ""
}
