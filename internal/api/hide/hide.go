// Package hide lets the public packages pass engine values to each other
// without an internal type in any public signature. A public type embeds a
// [Box] under an unexported alias; only this module can open it.
package hide

// Box holds one value.
type Box[T any] struct{ content T }

func (b Box[T]) open() T   { return b.content }
func (b *Box[T]) fill(v T) { b.content = v }

// Opener is any type that embeds a [Box].
type Opener[T any] interface{ open() T }

// In returns a box that holds v.
func In[T any](v T) Box[T] { return Box[T]{v} }

// Open returns what b holds.
func Open[T any](b Opener[T]) T { return b.open() }

// Content is [Open] for a box that the caller can name. It costs no call.
func Content[T any](b Box[T]) T { return b.content }

// Fill puts v in a box that another package's type embeds.
func Fill[T any](b interface{ fill(T) }, v T) { b.fill(v) }

// OpenOrZero is [Open] for an interface value that may be nil or hold a nil pointer.
func OpenOrZero[T any](b Opener[T]) (content T) {
	// Only reflection could tell the second case beforehand.
	defer func() { _ = recover() }()
	return b.open()
}
