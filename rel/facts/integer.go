package facts

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/exp/constraints"
)

func parseInt[T constraints.Integer](cell string) (T, error) {
	digits, negative := strings.CutPrefix(cell, "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	size, err := parseWhole(digits)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, errors.New("want an integer")
	}
	v := T(size)
	fits := uint64(v) == size && v >= 0
	if negative && size != 0 {
		v = -v
		fits = uint64(v) == -size && v < 0
	}
	if err != nil || !fits {
		return 0, fmt.Errorf("want an integer that fits %T", v)
	}
	return v, nil
}

// mostDigits is those of the largest uint64.
const mostDigits = 20

// parseWhole reads 255, 0xff, 0b11111111, 255.0 or 2.55e+02, exactly.
func parseWhole(text string) (uint64, error) {
	var n uint64
	at := 0
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		n = 10*n + uint64(text[at]-'0')
	}
	if at == len(text) && 0 < at && at < mostDigits {
		return n, nil
	}
	text = strings.ToLower(text)
	if digits, ok := strings.CutPrefix(text, "0x"); ok {
		return strconv.ParseUint(digits, 16, 64)
	} else if digits, ok := strings.CutPrefix(text, "0b"); ok {
		return strconv.ParseUint(digits, 2, 64)
	}
	mantissa, power, scientific := strings.Cut(text, "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	exponent, err := strconv.ParseInt(power, 10, 16)
	if whole == "" || scientific && err != nil {
		return 0, strconv.ErrSyntax
	}
	digits := strings.TrimRight(whole+fraction, "0")
	zeros := len(whole) + int(exponent) - len(digits)
	if digits == "" {
		return 0, nil
	} else if zeros < 0 {
		return 0, strconv.ErrSyntax
	}
	return strconv.ParseUint(digits+strings.Repeat("0", min(zeros, mostDigits)), 10, 64)
}
