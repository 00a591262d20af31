package workload

// Cycle returns an input for [Minimization]: a cycle on one letter with one accepting
// state. All states differ, but each round of Moore's algorithm tells only one more apart.
func Cycle(states int) Input {
	edge := &Table{Width: 3}
	for s := range int32(states) {
		edge.Add(0, s, (s+1)%int32(states))
	}
	return Input{"edge": edge, "accepts": {Width: 1, Cells: []int32{0}}}
}
