//go:build unix

package dropin

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bibls/internal/testenv"
)

func TestAFileThatShrinksIsAnError(t *testing.T) {
	want := strings.Repeat("x", mapFrom)
	path := filepath.Join(testenv.WriteFiles(t, map[string]string{"big.bib": want}), "big.bib")
	var in inputs
	err := in.use(func() {
		text, err := in.read(path)
		if err != nil || text != want {
			t.Fatalf("read %d bytes, %v", len(text), err)
		}
		if err := os.Truncate(path, 0); err != nil {
			t.Fatal(err)
		}
		t.Errorf("still found %d bytes", strings.Count(text, "x"))
	})
	if !errors.Is(err, errShrunk) {
		t.Errorf("got %v", err)
	}
}
