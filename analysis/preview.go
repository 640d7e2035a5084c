package analysis

import (
	"context"

	"bibls/internal/analysis/feature/preview"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/job"
)

// PreviewOptions override what the documents and bibls.toml say. The zero value overrides nothing.
type PreviewOptions struct {
	// Style is a style's name or path.
	Style string
	// Keys are the entries to list. By default they are those that the document
	// cites, or all those of a database.
	Keys []string
	// Format is "text", which is the default, "markdown", "html" or "bbl".
	Format string
	// Bibliography names one of the lists of a document that has several: "main",
	// or a family of multibib, a chapter or a unit. By default it is the first.
	Bibliography string
	// Engine is a program of the BibTeX family, such as "upbibtex" or "bibtex8 -c cp1251.csf".
	Engine string
}

// A ReferenceList is the result of a preview.
type ReferenceList struct {
	Content string
	// Style names the style that was used and StyleSource says why it was.
	// StyleFile is its path, and empty for the built-in one.
	Style, StyleSource, StyleFile string
	// Notice says where the list is not what the document would show, if anywhere.
	Notice string
	// Messages are what BibTeX would report, the most severe first.
	Messages []Message
}

// A Message is an error, a warning or a note from the run of a style.
type Message struct {
	// Place is where to fix it. It is zero if there is no such place.
	Place
	// Severity is "error", "warning" or "information".
	Severity string
	Message  string
	// Chain leads from the running token of the style out to the command. Each
	// note's Message names the function that its place is in.
	Chain []Note
}

// Preview returns the reference list for some files: any databases, at most one
// style, and at most one .tex or .aux file. What they leave open comes from the
// documents nearby, or else from the built-in style and sample entries. A style
// that is named but cannot be found is an error.
func Preview(ctx context.Context, paths []string, options PreviewOptions) (ReferenceList, error) {
	w, err := languages.NewWorkspace(map[string]any{"engine": options.Engine})
	if err != nil {
		return ReferenceList{}, err
	}
	j, err := job.Open(w, paths, job.Target{Style: options.Style, Keys: options.Keys, Bibliography: options.Bibliography})
	if err != nil {
		return ReferenceList{}, err
	}
	result, err := preview.Run(ctx, j, preview.Options{Format: preview.Format(options.Format)})
	if err != nil {
		return ReferenceList{}, err
	}
	list := ReferenceList{Content: result.Content, Style: result.Style.Name, StyleSource: result.Style.Source, Notice: result.Notice}
	if file := result.Style.File; file.OnDisk() {
		list.StyleFile = shortName(file)
	}
	for _, m := range append(preview.SettingFaults(j), result.Messages...) {
		message := Message{Place: newPlace(m.Location, shortName), Severity: m.Severity.String(), Message: m.Text}
		for _, frame := range m.Chain {
			message.Chain = append(message.Chain, Note{newPlace(frame.Location, shortName), frame.Name})
		}
		list.Messages = append(list.Messages, message)
	}
	return list, nil
}
