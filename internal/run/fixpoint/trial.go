package fixpoint

import "time"

// trial finds out whether sharing an instance's work pays, since that depends
// on the rule, the data and what else the machine is doing. It times a short stretch
// of each way, and keeps to the better for longer each time that one wins again.
type trial struct {
	shared bool
	// challenging says that the stretch is of the way that did not win last.
	challenging bool
	wins        int
	// work and took are of this stretch, and rate is that of the one before.
	work          int
	took, elapsed time.Duration
	rate          float64
}

// newTrial chooses the way to start with. Without promise, sharing is first tried late.
func newTrial(promising bool) *trial {
	if promising {
		return &trial{shared: true}
	}
	return &trial{wins: 4}
}

func (p *trial) record(work int, took time.Duration) {
	// Sharing must win by a margin, as it also slows the steps in between, which are not timed.
	const stretch, mostWins, margin = 600 * time.Microsecond, 7, 1.2
	length := 2 * stretch << p.wins
	if p.challenging {
		length = stretch
	}
	// The first part of a stretch only warms the caches.
	if p.elapsed += took; p.elapsed > stretch/3 {
		p.work, p.took = p.work+work, p.took+took
	}
	if p.elapsed < length {
		return
	}
	rate := float64(p.work) / float64(p.took)
	if !p.shared {
		rate *= margin
	}
	switch {
	case !p.challenging:
		p.shared = !p.shared
	case rate > p.rate:
		p.wins = 0
	default:
		p.shared, p.wins = !p.shared, min(p.wins+2, mostWins)
	}
	p.challenging, p.rate, p.work, p.took, p.elapsed = !p.challenging, rate, 0, 0, 0
}
