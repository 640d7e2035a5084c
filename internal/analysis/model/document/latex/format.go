package latex

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"bibls/internal/analysis/model/kernel"
	"bibls/internal/analysis/model/source"
)

// formatFiles are those from which the format takes its commands and characters.
var formatFiles = strings.Fields(`latex.ltx fontmath.ltx utf8.def ot1enc.def t1enc.def ts1enc.def
	ot1enc.dfu t1enc.dfu ts1enc.dfu omsenc.dfu`)

type hasKnownVersion bool

// otherKernel returns the files of the installed kernel, if that is not the one
// which package kernel describes. Whatever they seem to define may exist.
func (r *reader) otherKernel() []*source.File {
	main, _ := r.files.Input(formatFiles[0], "")
	if main == nil || source.Derived(main, func() hasKnownVersion { return hasKnownVersion(versionOf(main) == kernel.Version()) }) {
		return nil
	}
	var files []*source.File
	for _, name := range formatFiles {
		if file, _ := r.files.Input(name, ""); file != nil {
			files = append(files, file)
		}
	}
	return files
}

// versionOf returns the date with which a latex.ltx names its release.
func versionOf(format *source.File) string {
	_, rest, _ := strings.Cut(format.Contents(), `def\fmtversion`)
	_, rest, _ = strings.Cut(rest, "{")
	version, _, _ := strings.Cut(rest, "}")
	return version
}

var characterDeclaration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\\DeclareUnicodeCharacter\s*\{([0-9A-F]+)\}`)
})

// addedCharacters returns the characters that some files set up, and that package kernel lacks.
func addedCharacters(files []*source.File) map[rune]bool {
	added := map[rune]bool{}
	for _, file := range files {
		for _, match := range characterDeclaration().FindAllStringSubmatch(file.Contents(), -1) {
			code, _ := strconv.ParseInt(match[1], 16, 32) // a number too large stands for no character
			_, known := kernel.Character(rune(code))
			added[rune(code)] = !known
		}
	}
	return added
}
