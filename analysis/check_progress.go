package analysis

import "sync/atomic"

// A Progress tells other goroutines how far a check has come. The zero value is ready.
type Progress struct {
	done, total atomic.Int64
}

// Files returns how many files are done, and how many there are. The total is zero
// while the files are being listed. With Fix, the count starts again after the fixes.
func (p *Progress) Files() (done, total int) {
	return int(p.done.Load()), int(p.total.Load())
}

func (p *Progress) start(total int) {
	p.done.Store(0)
	p.total.Store(int64(total))
}

func (p *Progress) advance() { p.done.Add(1) }
