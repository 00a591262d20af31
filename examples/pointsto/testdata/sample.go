package main

type shape interface{ area() int }

type (
	square   struct{ side int }
	oblong   struct{ width, height int }
	triangle struct{ base, height int }
)

func (s *square) area() int   { return s.side * s.side }
func (o *oblong) area() int   { return o.width * o.height }
func (t *triangle) area() int { return t.base * t.height / 2 }

type scene struct{ shown, hidden []shape }

func (s *scene) each(visit func(shape)) {
	for _, x := range s.shown {
		visit(x)
	}
}

func main() {
	s := new(scene)
	s.shown = append(s.shown, &square{2}, &oblong{2, 3})
	s.hidden = append(s.hidden, &triangle{4, 5}) // never measured
	total := 0
	s.each(func(x shape) { total += x.area() })
	println(total)
}
