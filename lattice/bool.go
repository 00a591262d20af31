package lattice

// Or is true once any value is: false is below true.
func Or() Lattice[bool] {
	return New(Funcs[bool]{
		Name:    "Or",
		Join:    func(a, b bool) bool { return a || b },
		Meet:    func(a, b bool) bool { return a && b },
		Compare: func(a, b bool) int { return bit(a) - bit(b) },
		Bottom:  always(false),
		Top:     always(true),
	})
}

// And is false once any value is: true is below false.
func And() Lattice[bool] {
	f := FuncsOf(Dual(Or()))
	f.Name = "And"
	return New(f)
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
