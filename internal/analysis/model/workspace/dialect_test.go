package workspace

import (
	"testing"

	"bibls/internal/analysis/model/schema"
)

func TestSignsOfBiblatexAreItsOwnTypes(t *testing.T) {
	for _, name := range biblatexTypes {
		if schema.Biblatex().Type(name) == nil || schema.Standard().Type(name) != nil {
			t.Errorf("@%s is not a type that only biblatex has", name)
		}
	}
}
