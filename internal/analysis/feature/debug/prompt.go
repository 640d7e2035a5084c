package debug

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
	"bibls/internal/vm"
	"bibls/syntax"
	"bibls/syntax/bib"
	"bibls/syntax/bst"
)

// A Prompt runs one fragment of code after another on the same stack and variables.
type Prompt struct {
	machine *vm.Machine
	// Notices say what went wrong with the style, before any fragment ran.
	Notices []string
}

// NewPrompt runs the launch's style to its end, so that its variables and the
// entries' labels are set. Without a style there are the built-ins, and the
// fields that the databases use.
func NewPrompt(ctx context.Context, snapshot *workspace.Snapshot, launch Launch) (*Prompt, error) {
	bare := launch.Style == "" && launch.Aux == ""
	if bare {
		launch.Style = workspace.EmbeddedStyle().Name
	}
	target, err := launch.Resolve(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	if bare {
		target.Style = source.New("bibls:eval.bst", source.Bst, bareStyle(target.Databases))
	}
	p := &Prompt{}
	program := target.compile()
	for _, fault := range program.Faults() {
		line, _ := target.Style.Position(fault.Token.Start)
		p.Notices = append(p.Notices, fmt.Sprintf("%s:%d: %s", program.Name, line, describe(&fault)))
	}
	p.machine, err = program.Open(ctx, target.input.Job)
	if err != nil {
		return nil, err
	}
	if err := p.machine.Finish(ctx); err != nil {
		p.Notices = append(p.Notices, "the style did not run to its end: "+err.Error())
		p.Clear(ctx)
	}
	p.machine.Select("") // a run that was cut short leaves its entry current
	return p, nil
}

// bareStyle declares the fields and types of some databases, and the months.
func bareStyle(databases []*source.File) string {
	fields, types := map[string]bool{}, map[string]bool{}
	for _, file := range databases {
		for _, item := range file.Bib(bib.BibTeX).All() {
			if item.Kind != bib.Entry || item.Err != nil {
				continue
			}
			types[scan.Lower(item.Slice(item.Type))] = true
			for _, field := range item.Fields {
				fields[scan.Lower(item.Slice(field.Name))] = true
			}
		}
	}
	for _, standard := range schema.Standard().Fields() {
		fields[standard.Name] = true
	}
	predefined := vm.Compile("", "")
	maps.DeleteFunc(fields, func(name string, _ bool) bool { return predefined.Lookup(name) != nil })
	style := "ENTRY {" + strings.Join(slices.Sorted(maps.Keys(fields)), " ") + "} {} {}\n"
	for _, name := range slices.Sorted(maps.Keys(types)) {
		if !fields[name] && predefined.Lookup(name) == nil {
			style += "FUNCTION {" + name + "} {}\n" // or else type$ would be empty
		}
	}
	for name, value := range workspace.EmbeddedStyle().Macros() {
		style += "MACRO {" + name + `} {"` + value + "\"}\n"
	}
	return style + "READ\n"
}

// Select makes an entry the current one.
func (p *Prompt) Select(key string) error {
	if p.machine.Select(key) {
		return nil
	}
	var keys []string
	for _, entry := range p.machine.Entries() {
		keys = append(keys, entry.Key)
	}
	if nearest, ok := spell.Nearest(key, slices.Values(keys)); ok {
		return fmt.Errorf("there is no entry %q; did you mean %q?", key, nearest)
	}
	const examples = 3
	if len(keys) > examples {
		keys = append(keys[:examples], "…")
	}
	return fmt.Errorf("there is no entry %q among: %s", key, strings.Join(keys, ", "))
}

// A Reply is what a fragment did, besides changing the state.
type Reply struct {
	Output   string
	Messages []string
	Failed   bool
}

// Eval runs a fragment: the body of a function, or FUNCTION, INTEGERS and STRINGS commands.
func (p *Prompt) Eval(ctx context.Context, code string) Reply {
	result, err := p.machine.Eval(ctx, code)
	reply := Reply{Output: result.Output, Failed: err != nil}
	for _, message := range result.Messages {
		text := describe(&message)
		switch {
		case message.Kind == vm.NoEntry:
			text = "error: there is no current entry; choose one with --entry KEY, or :entry KEY at the prompt"
		case message.Kind != vm.StyleWarning && message.Kind != vm.Printed && len(message.Chain) <= 1:
			text = message.Severity.String() + ": " + visible(message.Text) // raised by the fragment itself, so name no function
		}
		reply.Messages = append(reply.Messages, text)
		reply.Failed = reply.Failed || message.Severity >= vm.Error
	}
	if errors.Is(err, context.Canceled) {
		reply.Messages = append(reply.Messages, "interrupted")
	}
	return reply
}

// Clear empties the stack.
func (p *Prompt) Clear(ctx context.Context) { p.Eval(ctx, strings.Repeat("pop$ ", p.machine.Height())) }

// Stack returns the values from the bottom up, as a style would write them.
func (p *Prompt) Stack() []string { return valueTexts(p.machine.Stack()) }

// IsUnfinished reports whether code has a block that is still open.
func IsUnfinished(code string) bool {
	body := bst.Parse(syntax.NewText("FUNCTION {f} { " + code + "\n}")).Item(0).Body()
	return body != nil && body.Unclosed
}
