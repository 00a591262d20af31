package exec

import "github.com/fpop/fpop/internal/value/kernel"

// frame is the state of an operation that can be stopped with work still to do: one that
// polls, or that has more to do after passing on a batch. It saves its place before either.
// The columns stay as they are, so finishing the open frames from the innermost outward
// goes on exactly where the pipeline stopped.
type frame struct {
	worker *Worker
	open   bool
	// n is the size of the batch, and place how far the operation has got with it.
	n      int
	place  kernel.Place
	finish func()
	outer  *frame
}

// frame returns a new frame. It must be made before those of later operations.
func (c *compiler) frame() *frame {
	c.pipeline.innermost = &frame{worker: c.Worker, outer: c.pipeline.innermost}
	return c.pipeline.innermost
}

// step returns the step that opens the frame and calls finish, which has to close it.
func (f *frame) step(finish func()) step {
	f.finish = finish
	return func(n int) {
		f.open, f.n, f.place = true, n, kernel.Place{}
		finish()
	}
}

// Poll implements [kernel.Poller].
func (f *frame) Poll() { f.worker.Poll() }

// Place implements [kernel.Poller].
func (f *frame) Place() *kernel.Place { return &f.place }

// Pipeline is a plan made ready to run.
type Pipeline struct {
	Sink      Sink
	feed      func(feed *Feed, from, to int)
	innermost *frame
	fed       *Feed
	rows      []int
	stopped   bool
}

// Run runs part of a feed, at most [BatchSize] items. The pipeline must not be stopped.
func (p *Pipeline) Run(feed *Feed, from, to int) {
	p.stopped, p.fed = true, feed
	p.feed(feed, from, to)
	p.stopped, p.fed = false, nil
}

// Stopped reports whether a panic has left the last run unfinished.
func (p *Pipeline) Stopped() bool { return p.stopped }

// Resume finishes a run that was stopped by a poll or by the sink. Since then tables may
// have gained facts, but not lost or renumbered any.
func (p *Pipeline) Resume() {
	for f := p.innermost; f != nil; f = f.outer {
		if f.open {
			f.finish()
		}
	}
	p.stopped = false
}
