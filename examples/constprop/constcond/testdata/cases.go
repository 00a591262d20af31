package cases

const debug = false

func optimistic(n int) int {
	x := 1
	for range n {
		if x != 1 { // want "comparison is always false"
			x = 2
		}
	}
	return x // want "result 1 is always 1"
}

func varies(n int) bool {
	x := 1
	for range n {
		x++
	}
	return x == 1
}

func switchedOff(n int) int {
	zero := 0
	if debug {
		return n / zero
	}
	return n % zero // want "divisor is always 0"
}

func platform() bool {
	const system = "plan9"
	slash := true
	switch system {
	case "windows":
		slash = false
	}
	one := 1
	return slash && one > 0 // want "comparison is always true" "result 1 is always true"
}

func wraps() (int8, uint64, int64) {
	var a, b, c = int8(127), uint64(0), int64(-1 << 63)
	return a + 1, b - 1, c / -1 // want "1 is always -128" "2 is always 18446744073709551615" "3 is always -9223372036854775808"
}

type name string

func text(short bool) name {
	s := "ab"
	if short {
		s = "a"
		s += "b"
	}
	return name(s) // want `result 1 is always "ab"`
}

func notFollowed[T int8 | int64](p *int, c chan int) bool {
	f, r, t, captured := 0.5, 'a', T(127), 0
	func() { captured++ }()
	return f > 0 && int(f) == 0 && string(r) == "a" && t+1 > 0 && captured == 0 && *p == <-c
}
