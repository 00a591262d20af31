// Package traced passes functions through each construct of Go, and then calls them.
// Each call has a line of its own, and in a run reaches all that the analysis should find.
package traced

// Trace is called by every target of a dynamic call.
var Trace func()

func a() { Trace() }
func b() { Trace() }
func c() { Trace() }

type (
	doer  interface{ do() }
	value struct {
		n int
		f func()
	}
	pointer struct{ f func() }
	outer   struct {
		n int
		value
	}
	pair struct {
		left  func()
		n     int
		right func()
	}
	action func()
)

func (v value) do() {
	Trace()
	v.f()
}

func (p *pointer) do() {
	Trace()
	p.f()
}

func (p *pointer) other() { Trace() }

func swap(p pair, n int, f func()) (func(), int, pair) { return p.left, n, pair{f, n, p.right} }
func identity[T any](x T) T                            { return x }
func run(f func())                                     { f() }

var global = pair{left: a}

func unreachable() { global.left = b }

// Run makes the calls.
func Run() {
	structs()
	containers()
	channels()
	interfaces()
	closures()
}

func structs() {
	global.left()
	first, _, p := swap(pair{a, 1, b}, 2, c)
	first()
	p.left()
	p.right()
	nested := &struct{ x, y pair }{y: pair{right: a}}
	inner := &nested.y
	inner.left = b
	nested.y.left()
	inner.right()
	identity(action(a))()
	identity(b)()
}

func containers() {
	for _, f := range append([]func(){a}, b) {
		f()
	}
	copied := make([]pair, 1)
	copy(copied, []pair{{a, 0, c}})
	array := *(*[1]pair)(copied[:1])
	array[0].right()
	k := &pointer{a}
	m := map[*pointer]pair{k: {b, 0, c}}
	if p, ok := m[k]; ok {
		p.left()
	}
	for k := range m {
		k.f()
	}
	for _, p := range m {
		p.right()
	}
}

func channels() {
	one, two, idle := make(chan func(), 1), make(chan pair, 1), make(chan pair)
	one <- a
	(<-one)()
	for range 2 {
		select {
		case <-idle:
		case two <- pair{b, 0, c}:
		case p := <-two:
			p.right()
		}
	}
}

func interfaces() {
	for _, x := range []any{value{1, a}, &pointer{b}, outer{1, value{2, c}}, 7} {
		if d, ok := x.(doer); ok {
			d.do()
		}
		if d, ok := x.(interface{ other() }); ok {
			d.other()
		}
		if v, ok := x.(value); ok {
			v.f()
		}
	}
	defer func() {
		recover().(pair).right()
	}()
	panic(pair{a, 0, b})
}

func closures() {
	f, g := a, b
	func() {
		f()
		g()
	}()
	_ = func() { f = c }
	bound := (&pointer{c}).do
	bound()
	done := make(chan bool)
	go func(h func()) {
		defer close(done)
		defer run(h)
	}(c)
	<-done
	for h := range func(yield func(func()) bool) { yield(b) } {
		h()
	}
}
