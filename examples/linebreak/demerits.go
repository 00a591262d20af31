package main

// Demerits measure how bad some lines look.
type Demerits int64

// A Fitness is how far the spaces of a line are stretched.
type Fitness int

// The classes. There is no tight one, since a space of one column cannot shrink.
const (
	Decent Fitness = iota
	Loose
	VeryLoose
)

// The parameters, with the values that plain TeX gives them.
const (
	linePenalty          = 10
	hyphenPenalty        = 50
	adjacentDemerits     = 10_000
	doubleHyphenDemerits = 10_000
	finalHyphenDemerits  = 5_000
	worstBadness         = 10_000
)

const (
	// raggedStretch is the columns that a ragged line may fall short at badness 100.
	raggedStretch = 4
	// overfullDemerits are for each column too many, and outweigh any likely paragraph.
	overfullDemerits = 1 << 36
)

// A Measure is the shape of a paragraph.
type Measure struct {
	Width   int
	Justify bool
}

// A Line is the text between two breaks, as far as its cost goes.
type Line struct {
	from, to *Break
	// slack is the columns left over, and is negative if the line is overfull.
	slack   int
	badness int64
}

// holds leaves out the hyphen that a break may add, so that it stays false once false.
func (m Measure) holds(from, to *Break) bool { return to.end-from.resume <= m.Width }

func (m Measure) line(from, to *Break) Line {
	l := Line{from: from, to: to, slack: m.Width - (to.end - from.resume)}
	if to.kind == softHyphen {
		l.slack--
	}
	stretch := int64(raggedStretch)
	if m.Justify {
		stretch = int64(to.spacesBefore - from.spacesThrough())
	}
	switch slack := int64(l.slack); {
	case slack <= 0 || to.kind == paragraphEnd:
	case slack >= 5*stretch:
		l.badness = worstBadness
	default:
		l.badness = min(100*slack*slack*slack/(stretch*stretch*stretch), worstBadness)
	}
	return l
}

func (l Line) fitness() Fitness {
	switch {
	case l.badness >= 100:
		return VeryLoose
	case l.badness > 12:
		return Loose
	}
	return Decent
}

func (l Line) demerits(previous Fitness) Demerits {
	total := Demerits((linePenalty+l.badness)*(linePenalty+l.badness)) + Demerits(max(-l.slack, 0))*overfullDemerits
	if l.to.hyphenated() {
		total += hyphenPenalty * hyphenPenalty
	}
	if l.from.hyphenated() && l.to.hyphenated() {
		total += doubleHyphenDemerits
	}
	if l.from.hyphenated() && l.to.kind == paragraphEnd {
		total += finalHyphenDemerits
	}
	if jump := l.fitness() - previous; jump > 1 || jump < -1 {
		total += adjacentDemerits
	}
	return total
}
