// Package plain lets the built-in lattice values, whose fields are unexported, be taken
// apart and put together again without any exported method.
package plain

// Form is a value seen as ordinary Go data.
type Form struct {
	// Name is part of the file format, as is the type of the data.
	Name string
	// Unordered says that the data is a slice whose order means nothing.
	Unordered bool
	// Get returns the data, and Set replaces the value by one made of such data.
	Get func() any
	Set func(any)
}

// Of returns the form of what pointer points to, if that is a built-in value or embeds
// one. Package lattice sets it.
var Of func(pointer any) (Form, bool)

// New returns a form whose data is a D.
func New[D any](name string, get func() D, set func(D)) Form {
	return Form{Name: name, Get: func() any { return get() }, Set: func(data any) { set(data.(D)) }}
}
