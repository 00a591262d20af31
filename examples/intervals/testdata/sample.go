package sample

func percent(n int) int {
	if n < 0 {
		n = 0
	} else if n > 100 {
		n = 100
	}
	return n
}

func squares() (table [1000]int) {
	for i := range 1000 {
		table[i] = i * i
	}
	i := 0
	for i < 1000 {
		table[i]++
		i++
	}
	table[i] = 0 // one too far
	return table
}

func countDown(n uint8, visit func(uint8)) {
	for ; n >= 0; n-- { // never ends
		visit(n)
	}
}

func grows(n int8) bool {
	if n < 100 {
		return false
	}
	return n+27 > 0 && n-27 > 0 // the sum may wrap round
}
