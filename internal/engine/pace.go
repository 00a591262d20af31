package engine

import "time"

// pace finds out by trial whether sharing an instance's work pays, since that depends
// on the rule, the data and what else the machine is doing. It times a short stretch
// of each way, and keeps to the better for longer each time that one wins again.
type pace struct {
	alone bool
	// trial says that the stretch is of the way that did not win last.
	trial bool
	wins  int
	// work and took are of this stretch, and rate is that of the one before.
	work int
	took time.Duration
	rate float64
}

func (p *pace) shares() bool { return !p.alone }

func (p *pace) record(work int, took time.Duration) {
	const stretch, mostWins = 500 * time.Microsecond, 6
	p.work, p.took = p.work+work, p.took+took
	length := 4 * stretch << p.wins
	if p.trial {
		length = stretch
	}
	if p.took < length {
		return
	}
	rate := float64(p.work) / float64(p.took)
	switch {
	case !p.trial:
		p.alone = !p.alone
	case rate > p.rate:
		p.wins = 0
	default:
		p.alone, p.wins = !p.alone, min(p.wins+1, mostWins)
	}
	p.trial, p.rate, p.work, p.took = !p.trial, rate, 0, 0
}
