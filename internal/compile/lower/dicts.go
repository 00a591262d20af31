package lower

// column is a key column of a relation, counted among its key columns.
type column struct{ relation, place int }

// classes is a union-find over key columns.
type classes map[column]column

func (c classes) find(x column) column {
	parent, ok := c[x]
	if !ok {
		return x
	}
	c[x] = c.find(parent)
	return c[x]
}

func (c classes) link(a, b column) {
	if a, b = c.find(a), c.find(b); a != b {
		c[a] = b
	}
}

// assignDicts gives one dictionary to each class of columns that rules join or
// compare, so that they do it on ids and ids stay dense.
func (l *lowerer) assignDicts() {
	c := classes{}
	for _, pair := range l.links {
		c.link(pair[0], pair[1])
	}
	homes := make([]map[Var]column, len(l.Rules))
	for i, r := range l.Rules {
		homes[i] = c.linkRule(r)
	}
	numbers := map[column]int{}
	for n, r := range l.Relations {
		for _, col := range r.Columns {
			if !col.IsKey() {
				continue
			}
			class := c.find(column{n, col.Place})
			if _, ok := numbers[class]; !ok {
				numbers[class], l.Dicts = len(l.Dicts), append(l.Dicts, col.NewDict)
			}
			r.Dicts = append(r.Dicts, numbers[class])
		}
	}
	for i, r := range l.Rules {
		for v, home := range homes[i] {
			r.Vars[v].Dict = numbers[c.find(home)]
		}
	}
}

// linkRule returns a key column for each variable that stands in one.
func (c classes) linkRule(r *Rule) map[Var]column {
	homes := map[Var]column{}
	Walk(append([]*Item{r.Head}, r.Body...), func(it *Item) {
		for place, v := range it.Keys {
			if home, ok := homes[v]; ok {
				c.link(home, column{it.Rel, place})
			}
			homes[v] = column{it.Rel, place}
		}
	})
	Walk(r.Body, func(it *Item) {
		if it.Kind == Same || it.Kind == Differ {
			a, okA := homes[it.Args[0]]
			if b, okB := homes[it.Args[1]]; okA && okB {
				c.link(a, b)
			}
		}
	})
	return homes
}
