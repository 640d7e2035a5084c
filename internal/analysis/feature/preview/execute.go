package preview

import (
	"context"
	"errors"
	"sync/atomic"

	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm"
)

// An output is what a run of a job left.
type output struct {
	*vm.Result
	job      *job.Job
	input    *job.Input
	style    *workspace.Style // the version that ran
	messages []Message
}

func (out *output) stale() bool { return out.style.File != out.job.Style.File }

// execute runs the job's style. If that does not load or does not end, it
// keeps the errors and runs the last version that did.
func execute(ctx context.Context, j *job.Job) (*output, error) {
	input := j.ReducedInput()
	lastGood := workspace.Memo[atomic.Pointer[workspace.Style]](j.Snapshot, j.Style.File.Path, "preview")
	good := lastGood.Load()
	hasFallback := good != nil && good.File != j.Style.File

	messages := newCollector(j, input)
	out := &output{job: j, input: input, style: j.Style}
	faults := j.Style.Program().Faults()
	broken := len(faults) > 0
	if broken && hasFallback {
		for i := range faults {
			messages.report(&faults[i])
		}
	} else {
		var err error
		out.Result, err = input.Run(ctx, j.Style, vm.Options{Report: messages.report})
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
		out.Result, _ = input.Run(ctx, good, vm.Options{})
	}
	out.messages = messages.finish()
	return out, ctx.Err()
}
