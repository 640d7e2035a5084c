package preview

import (
	"context"
	"errors"
	"sync/atomic"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm"
	"bibls/syntax"
)

// stepsPerEntry ends a half-typed loop within a keystroke or so. It is twenty
// times what the largest installed styles take.
const stepsPerEntry = 20_000_000

// An output is what a run of a job left.
type output struct {
	*vm.Result
	job      *Job
	input    *Input
	style    *workspace.Style // the version that ran
	messages []Message
}

func (out *output) stale() bool { return out.style.File != out.job.Style.File }

// execute runs the job's style. If that does not load or does not end, it
// keeps the errors and runs the last version that did.
func (j *Job) execute(ctx context.Context) (*output, error) {
	input := j.quickInput()
	lastGood := workspace.Memo[atomic.Pointer[workspace.Style]](j.snapshot, j.Style.File.Path, "preview")
	good := lastGood.Load()
	hasFallback := good != nil && good.File != j.Style.File

	messages := newCollector(input, j.Style.File)
	out := &output{job: j, input: input, style: j.Style}
	faults := j.Style.Program().Faults()
	broken := len(faults) > 0
	if broken && hasFallback {
		for i := range faults {
			messages.report(&faults[i])
		}
	} else {
		var err error
		out.Result, err = interpret(ctx, j.Style, input, vm.Options{Report: messages.report})
		if _, exhausted := errors.AsType[*vm.Message](err); err != nil && !exhausted {
			return nil, err
		}
		broken = broken || err != nil
	}
	switch {
	case !broken:
		lastGood.Store(j.Style)
	case hasFallback:
		out.style = good
		out.Result, _ = interpret(ctx, good, input, vm.Options{Report: func(*vm.Message) {}})
	}
	out.messages = messages.finish()
	return out, ctx.Err()
}

func interpret(ctx context.Context, style *workspace.Style, input *Input, options vm.Options) (*vm.Result, error) {
	job := input.Job
	job.Options = options
	job.Steps = stepsPerEntry
	return style.Program().Run(ctx, job)
}

// An alignment relates two texts that differ in one stretch.
type alignment struct {
	prefix, suffix int // lengths of what they share
	from, to       int // lengths of the texts
}

func align(from, to string) alignment {
	a := alignment{from: len(from), to: len(to)}
	for shorter := min(a.from, a.to); a.prefix < shorter && from[a.prefix] == to[a.prefix]; {
		a.prefix++
	}
	for rest := min(a.from, a.to) - a.prefix; a.suffix < rest && from[a.from-1-a.suffix] == to[a.to-1-a.suffix]; {
		a.suffix++
	}
	return a
}

// move returns where an offset of the first text is in the second. One in the
// stretch that differs stays in that stretch.
func (a alignment) move(offset int) int {
	if offset >= a.from-a.suffix && offset > a.prefix {
		return offset + a.to - a.from
	}
	return min(offset, a.to-a.suffix)
}

// A styleMap locates tokens of the version of a style that ran in its present version.
type styleMap struct {
	file *source.File
	alignment
}

func newStyleMap(ran, present *source.File) styleMap {
	if ran == present {
		size := present.Text.Len()
		return styleMap{present, alignment{prefix: size, from: size, to: size}}
	}
	return styleMap{present, align(ran.Text.String(), present.Text.String())}
}

func (m styleMap) locate(token syntax.Span) source.Location {
	return source.Location{File: m.file, Span: syntax.Span{Start: m.move(token.Start), End: m.move(token.End)}}
}

// A Frame is a running token: a call, or the innermost token of a chain.
type Frame struct {
	// Name is the function or the command that the token stands in.
	Name     string
	Location source.Location
}

// maxChain bounds the frames that are shown. Real chains have about ten.
const maxChain = 40

func (m styleMap) chain(frames []vm.Frame) []Frame {
	var chain []Frame
	for _, frame := range frames[:min(len(frames), maxChain)] {
		chain = append(chain, Frame{frame.Function, m.locate(frame.Token)})
	}
	return chain
}
