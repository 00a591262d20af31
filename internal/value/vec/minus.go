package vec

// Subtracter is a column whose values may have a difference, as sets do.
type Subtracter interface {
	// Minus sets position 0 to a[i] without b[j]. It panics unless the values have a Minus method.
	Minus(a Vec, i uint32, b Vec, j uint32)
}

// Minus implements [Subtracter].
func (c *Of[T]) Minus(a Vec, i uint32, b Vec, j uint32) {
	c.V = append(c.V[:0], any(Values[T](a)[i]).(interface{ Minus(T) T }).Minus(Values[T](b)[j]))
}
