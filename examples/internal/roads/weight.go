package roads

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// An amount is a weight as written: digits × 10^-places.
type amount struct {
	digits int64
	places int
}

// parseAmount is exact for any int64, and for other numbers to 15 significant digits.
func parseAmount(cell string) (amount, error) {
	whole, fraction, _ := strings.Cut(cell, ".")
	if digits, err := strconv.ParseInt(whole, 10, 64); err == nil && strings.Trim(fraction, "0") == "" {
		return amount{digits, 0}, nil
	}
	v, err := strconv.ParseFloat(cell, 64)
	if errors.Is(err, strconv.ErrSyntax) || math.IsNaN(v) {
		return amount{}, errors.New("want a number")
	} else if math.Abs(v) >= math.MaxInt64 {
		return amount{}, errors.New("want a number that fits 64 bits")
	}
	whole, fraction, _ = strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	digits, err := strconv.ParseInt(whole+fraction, 10, 64)
	return amount{digits, len(fraction)}, err
}

// scaled returns a in units of 10^-places, rounded to the nearest.
func (a amount) scaled(places int) int64 {
	for ; a.places < places; a.places++ {
		a.digits *= 10
	}
	for ; a.places > places+1; a.places-- {
		a.digits /= 10
	}
	if a.places > places {
		return a.digits/10 + a.digits%10/5
	}
	return a.digits
}

// setWeights brings the weights to one unit: the finest that any needs, or else the
// finest in which all of them together stay well within an int64.
func (n *Network) setWeights(weights []amount) {
	total := 0.0
	for _, w := range weights {
		n.Places = max(n.Places, w.places)
		total += math.Abs(float64(w.digits)) * math.Pow10(-w.places)
	}
	for n.Places > 0 && total*math.Pow10(n.Places) > math.MaxInt64/4 {
		n.Places, n.Rounded = n.Places-1, true
	}
	for i, w := range weights {
		n.Edges[i].Weight = w.scaled(n.Places)
	}
}

// Format prints a weight, or a sum of weights, in the units of the file.
func (n *Network) Format(weight int64) string {
	digits, sign := strconv.FormatInt(weight, 10), ""
	if n.Places == 0 {
		return digits
	}
	if weight < 0 {
		digits, sign = digits[1:], "-"
	}
	digits = strings.Repeat("0", max(0, n.Places+1-len(digits))) + digits
	point := len(digits) - n.Places
	return sign + digits[:point] + strings.TrimRight("."+digits[point:], ".0")
}
