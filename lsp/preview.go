package lsp

import (
	"cmp"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/feature/preview"
	"bibls/internal/analysis/feature/stylecopy"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// The commands behind an editor's preview. docs/reference/protocol.md describes them.
const (
	previewCommand = "bibls.preview"
	stylesCommand  = "bibls.styles"
	sourceCommand  = "bibls.source"
)

type previewParams struct {
	URI          uri.URI            `json:"uri"`
	Style        string             `json:"style"`
	Bibliography string             `json:"bibliography"`
	Keys         []string           `json:"keys"`
	Format       preview.Format     `json:"format"`
	Scope        job.Scope          `json:"scope"`
	Position     *protocol.Position `json:"position"`
	Database     string             `json:"database"`
	Limit        int                `json:"limit"`
	Provenance   bool               `json:"provenance"`
}

type previewResult struct {
	Content        string           `json:"content"`
	Format         preview.Format   `json:"format"`
	Style          string           `json:"style"`
	StyleURI       uri.URI          `json:"styleUri"`
	StyleSource    string           `json:"styleSource"`
	CanCopyStyle   bool             `json:"canCopyStyle,omitzero"`
	Bibliography   string           `json:"bibliography,omitempty"`
	Bibliographies []string         `json:"bibliographies,omitempty"`
	Stale          bool             `json:"stale"`
	Notice         string           `json:"notice,omitempty"`
	Total          int              `json:"total"`
	Messages       []previewMessage `json:"messages"`
	Entries        []previewEntry   `json:"entries,omitzero"`
	Origins        []previewOrigin  `json:"origins,omitzero"`
	Writers        [][]previewFrame `json:"writers,omitzero"`
}

type previewMessage struct {
	Severity string             `json:"severity"`
	Message  string             `json:"message"`
	Key      string             `json:"key,omitempty"`
	Location *protocol.Location `json:"location,omitempty"`
	Chain    []previewFrame     `json:"chain,omitempty"`
}

type previewFrame struct {
	Name     string            `json:"name"`
	Location protocol.Location `json:"location"`
}

type previewEntry struct {
	Key      string             `json:"key"`
	Label    string             `json:"label"`
	Citation string             `json:"citation,omitempty"`
	Location *protocol.Location `json:"location,omitempty"`
	Runs     []previewRun       `json:"runs"`
}

type previewRun struct {
	Text   string   `json:"text"`
	Marks  []string `json:"marks,omitempty"`
	Link   string   `json:"link,omitempty"`
	Origin *int     `json:"origin,omitempty"`
	Writer *int     `json:"writer,omitempty"`
}

type previewOrigin struct {
	Kind     string             `json:"kind"`
	Label    string             `json:"label"`
	Location *protocol.Location `json:"location,omitempty"`
	Chain    []previewFrame     `json:"chain"`
	Changes  []previewChange    `json:"changes,omitempty"`
}

type previewChange struct {
	Builtin  string            `json:"builtin"`
	Name     string            `json:"name"`
	Location protocol.Location `json:"location"`
}

func (p *previewParams) options() preview.Options {
	return preview.Options{Format: p.Format, Limit: p.Limit, Provenance: p.Provenance}
}

// previewJob checks the arguments of a preview, and finds its style and entries.
func (c *call) previewJob(params *previewParams) (*job.Job, error) {
	file, err := c.previewedFile(params.URI)
	if err != nil {
		return nil, err
	}
	target := job.Target{
		Files: []*source.File{file}, Style: params.Style, Dir: c.snapshot.Dir(file.Path),
		Bibliography: params.Bibliography, Database: params.Database, Keys: params.Keys, Scope: params.Scope,
	}
	if params.Position != nil {
		target.Offset = c.mapper(file).offsetOf(*params.Position)
	} else if params.Scope == job.Cursor && len(params.Keys) == 0 && file.Kind != source.Bst {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, `the scope "cursor" needs a position`)
	}
	if err := cmp.Or(params.Scope.Check(), params.options().Check()); err != nil {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, err.Error())
	}
	return job.Resolve(c.snapshot, target)
}

func (c *call) preview(params *previewParams) (*previewResult, error) {
	j, err := c.previewJob(params)
	if err != nil {
		return nil, err
	}
	result, err := preview.Run(c.ctx, j, params.options())
	if err != nil {
		return nil, err
	}
	converted := c.previewResult(result, params.Provenance)
	converted.Bibliography = validText(j.Bibliography)
	converted.Bibliographies = convert(j.Bibliographies, validText)
	converted.CanCopyStyle = stylecopy.CanCopy(c.snapshot, j.Project) && j.Style.File == j.Project.Style.File
	return &converted, nil
}

// previewedFile is like file, but also finds the embedded files.
func (c *call) previewedFile(address uri.URI) (*source.File, error) {
	if address == "" {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, "the argument has no uri")
	}
	if file := job.Embedded(string(address)); file != nil {
		return file, nil
	}
	return c.file(address)
}

func (c *call) previewResult(result *preview.Result, withProvenance bool) previewResult {
	converted := previewResult{
		Content: validText(result.Content), Format: result.Format, Stale: result.Stale, Notice: result.Notice, Total: result.Total,
		Style: result.Style.Name, StyleURI: c.uriOf(result.Style.File), StyleSource: result.Style.Source,
		Messages: convert(result.Messages, func(m preview.Message) previewMessage {
			return previewMessage{m.Severity.String(), m.Text, validText(m.Key), c.previewLocation(m.Location), c.previewChain(m.Chain)}
		}),
	}
	if withProvenance {
		converted.Entries = convert(result.Entries, c.previewEntry)
		converted.Origins = convert(result.Origins, c.previewOrigin)
		converted.Writers = convert(result.Writers, c.previewChain)
	}
	return converted
}

func (c *call) previewEntry(entry preview.TracedEntry) previewEntry {
	index := func(i int) *int {
		if i < 0 {
			return nil
		}
		return &i
	}
	runs := convert(entry.Runs, func(run preview.TracedRun) previewRun {
		return previewRun{validText(run.Text), run.Marks.Names(), run.Link, index(run.Origin), index(run.Writer)}
	})
	return previewEntry{validText(entry.Key), entry.Label, validText(entry.Citation), c.previewLocation(entry.Location), runs}
}

func (c *call) previewOrigin(origin preview.Origin) previewOrigin {
	kind := "token"
	if origin.Field {
		kind = "field"
	}
	changes := convert(origin.Changes, func(change preview.Change) previewChange {
		return previewChange{validText(change.Builtin), validText(change.Name), c.location(change.Location)}
	})
	return previewOrigin{kind, origin.Label, c.previewLocation(origin.Location), c.previewChain(origin.Chain), changes}
}

func (c *call) previewChain(chain []preview.Frame) []previewFrame {
	return convert(chain, func(frame preview.Frame) previewFrame {
		return previewFrame{validText(frame.Name), c.location(frame.Location)}
	})
}

// previewLocation is nil for a place that no editor can open, as in a database that came with the request.
func (c *call) previewLocation(at source.Location) *protocol.Location {
	if reachable(at) || at.File != nil && job.Embedded(at.File.Path) != nil {
		return new(c.location(at))
	}
	return nil
}

// validText replaces a character that a style has cut in two, which JSON cannot carry.
func validText(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }

type uriParams struct {
	URI uri.URI `json:"uri"`
}

type stylesResult struct {
	Current string      `json:"current"`
	Source  string      `json:"source"`
	Dialect string      `json:"dialect"`
	Styles  []styleItem `json:"styles"`
}

type styleItem struct {
	Name string  `json:"name"`
	URI  uri.URI `json:"uri,omitempty"`
}

func (c *call) styles(params *uriParams) (*stylesResult, error) {
	file, err := c.previewedFile(params.URI)
	if err != nil {
		return nil, err
	}
	choice, err := job.Styles(c.ctx, c.snapshot, file)
	if err != nil {
		return nil, err
	}
	styles := convert(choice.Styles, func(style texpath.File) styleItem {
		item := styleItem{Name: validText(style.Name)}
		if job.Embedded(style.Path) == nil {
			item.URI = uri.File(style.Path)
		}
		return item
	})
	return &stylesResult{choice.Current, choice.Source, choice.Dialect.String(), styles}, nil
}

type sourceResult struct {
	Text string `json:"text"`
}

func (*call) embeddedSource(params *uriParams) (*sourceResult, error) {
	file := job.Embedded(string(params.URI))
	if file == nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%q is not a file that is built into the server", params.URI)
	}
	return &sourceResult{file.Text.String()}, nil
}
