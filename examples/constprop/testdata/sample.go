package sample

// Neither fact can be found without the other: x stays 1 because the branch is never
// taken, and the branch is never taken because x stays 1.
func stubborn(n int) int {
	x := 1
	for range n {
		if x != 1 {
			x = 2
		}
	}
	return x
}

func share(total uint8, large bool) uint8 {
	var parts uint8 = 128
	if large {
		parts = 64
		parts += 64
	}
	return total / (parts * 2) // wraps round
}
