package sample

func copyAll(read func() (string, error), write func(string) error) error {
	text, err := read() // this error is lost
	err = write(text)
	return err
}

func lastGap(times []int) int {
	gap, previous := 0, 0
	for _, t := range times {
		gap = t - previous
		previous = t // read on the next round
	}
	previous = 0 // never read
	return gap
}

func attempt(work func(), unused any) (finished bool) {
	defer func() { recover() }()
	finished = false // returned if work panics
	work()
	switch x := unused.(type) {
	case bool:
		return x
	case int:
	}
	return true
}
