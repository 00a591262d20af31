package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// memo joins a part of a rule once for each group, and looks up its solutions from then on.
//
// Facts that a recursion adds during a feed may be missed, as they have a wave to come.
type memo struct {
	*mover
	*frame
	*plan.Memo
	group   *tuple
	key     vec.Vec // nil unless it is keyed
	out     *vec.IDs
	fill    func(at []uint32)
	newDict func() dict.Dict

	// A group and a key's number have the number of a set.
	groups, files ids.Keys
	keys          keyNumbers
	sets          ids.Buckets
	entries       int
	// numbers has the group of each binding, and fresh the bindings whose groups are being filled.
	numbers, fresh, found []uint32

	// The solutions are those of one state or feed, unless all sources have journals.
	sources                   []*source
	byState, byFeed, dropping bool
	state, feed               int
	// removed counts the keys that have left the sources.
	removed int
}

// source is a relation whose journal a memo follows.
type source struct {
	journal  *store.Journal
	position int
	updates  []func(feed *Feed, from, to int)
	// entered is the keys to run the updates on, and done how far each has got, one after another.
	entered Feed
	done    int
}

func (c *compiler) recall(op *plan.Op, rest []plan.Op) step {
	m, group := &memo{frame: c.frame(), Memo: op.Memo}, op.In
	if m.Keyed {
		if group, m.key = op.In[:len(op.In)-1], c.columns[op.In[len(op.In)-1]]; m.Dict != lower.NoDict {
			m.newDict = c.plan.Dicts[m.Dict]
		}
	}
	inner := *c
	inner.memo, m.group, m.byFeed = m, c.tuple(group), m.Fed || c.plan.Start == plan.Whole
	m.fill = inner.body(op.Body, nil)
	for _, n := range m.Reads {
		inner.follow(n)
	}
	m.reset()
	m.out, c.sets[op.Out[0]] = c.outputIDs(op.Out[0]), &m.sets
	m.mover, m.finish = c.filter(op, rest), m.run
	return func(n int) {
		m.open, m.n, m.place.Done = true, n, 0
		m.refresh()
		m.run()
	}
}

// follow arranges for the memo that is being compiled to notice changes to a relation.
func (c *compiler) follow(relation int) {
	m, s, table := c.memo, &source{}, c.Tables[relation]
	for _, ops := range m.Updates {
		if ops[0].Item.Rel == relation {
			s.updates = append(s.updates, c.feed(ops))
		}
	}
	switch {
	case s.updates != nil, table.Kind == store.Plain && m.Updates != nil:
		s.journal, m.sources = table.Journal(), append(m.sources, s)
	case c.finished(relation):
		m.byState = true
	default:
		m.byFeed = true
	}
}

func (m *memo) reset() {
	m.groups, m.files = ids.NewKeys(len(m.group.columns), ids.Auto), ids.NewKeys(2, ids.Auto)
	m.sets, m.keys = ids.NewBuckets(max(1, m.Width), ids.Auto, ids.Often), keyNumbers{}
	if m.entries, m.removed, m.state, m.feed = 0, 0, m.worker.State, m.worker.Feed; m.newDict != nil {
		m.keys.dict = m.newDict()
	}
	for _, s := range m.sources {
		s.position, s.entered, s.done = s.journal.End(), Feed{}, 0
	}
}

// refresh forgets what is out of date, or else notes the keys to catch up on.
func (m *memo) refresh() {
	const mostEntries = 1 << 22
	w := m.worker
	stale := m.groups.Len() == 0 || m.byState && m.state != w.State || m.byFeed && m.feed != w.Feed ||
		m.groups.Len() > 1 && m.entries+m.groups.Len() > mostEntries
	for _, s := range m.sources {
		if stale || s.position == s.journal.End() {
			continue
		}
		if stale = s.updates == nil || !s.journal.Reaches(s.position); !stale {
			m.removed += s.read()
		}
	}
	if stale || m.removed > 0 && (!m.Keyed || m.removed > m.entries+largeCache) {
		m.reset()
	}
}

// read takes the keys that have entered from the journal, and counts those that have left.
func (s *source) read() (left int) {
	s.entered, s.done = Feed{Items: s.entered.Items[:0]}, 0
	s.journal.Since(s.position, func(key []uint32, entered bool) {
		if !entered {
			left++
			return
		}
		s.entered.N, s.entered.Items = s.entered.N+1, append(s.entered.Items, key[:len(key)-1]...)
	})
	s.position = s.journal.End()
	return left
}

func (m *memo) run() {
	for _, s := range m.sources {
		for n := s.entered.N; s.done < n*len(s.updates); {
			update, from := s.updates[s.done/n], s.done%n
			to := min(n, from+BatchSize)
			s.done += to - from
			update(&s.entered, from, to)
		}
	}
	if m.place.Done == 0 {
		m.place.Done = 1
		m.fillGroups()
	}
	if !m.dropping && (m.byState || m.byFeed) && m.entries+m.groups.Len() > largeCache {
		m.dropping = true
		m.worker.DropLater(func() { m.dropping = false; m.reset() })
	}
	keys := m.keysOf(m.key, m.n, m.keys.find)
	m.files.FindAll([][]uint32{m.numbers, keys}, sized(m.out, m.n))
	at := m.room(m.n)[:0]
	for i, set := range m.out.V {
		if set != vec.None {
			at = append(at, uint32(i))
		}
	}
	m.open, m.worker.Work = false, m.worker.Work+m.n
	m.keep(at, m.n)
}

func (m *memo) fillGroups() {
	m.numbers, m.fresh = vec.Resize(m.numbers, m.n), m.fresh[:0]
	columns := m.group.view(m.n)
	m.groups.FindAll(columns, m.numbers)
	for i, number := range m.numbers {
		if number != vec.None {
			continue
		}
		var fresh bool
		if m.numbers[i], fresh = m.groups.AddAt(columns, uint32(i)); fresh {
			m.fresh = append(m.fresh, uint32(i))
		}
	}
	if m.byState || m.byFeed || len(m.fresh) == 0 {
		m.fill(m.fresh)
	} else {
		m.worker.invest(func() { m.fill(m.fresh) })
	}
}

// keysOf numbers n keys, which are all 0 if there is no column of them.
func (m *memo) keysOf(column vec.Vec, n int, number func(vec.Vec, []uint32)) []uint32 {
	if m.found = vec.Resize(m.found, n); column == nil {
		clear(m.found)
	} else {
		number(column, m.found)
	}
	return m.found
}

// keep files the solutions of a memo's body, or of one of its updates.
func (c *compiler) keep(op *plan.Op) step {
	m, origins, entry := c.memo, c.tuple(op.In[:op.Column]), c.tuple(op.In[op.Column:][:c.memo.Width])
	var key vec.Vec
	if m.Keyed {
		key = c.columns[op.In[len(op.In)-1]]
	}
	row := make([]uint32, max(1, m.Width))
	return func(n int) {
		columns := entry.view(n)
		for i, k := range m.keysOf(key, n, m.keys.add) {
			file := [2]uint32{0, k}
			if k == vec.None {
				continue
			} else if op.Column > 0 {
				file[0] = m.numbers[m.fresh[origins.columns[0].V[i]]]
			}
			set, _ := m.files.Add(file[:])
			m.sets.Reach(set)
			if ids.Row(row, columns, i); !m.sets.Has(set, row) {
				m.sets.Append(set, row)
				m.entries++
			}
		}
		m.worker.Work += 4 * n
	}
}

// keyNumbers numbers computed values: by a dictionary of its own if their type has one, and else boxed.
// A value that is not equal to itself has none.
type keyNumbers struct {
	dict  dict.Dict
	boxed map[any]uint32
}

func (k *keyNumbers) find(values vec.Vec, numbers []uint32) {
	if k.dict != nil {
		k.dict.FindAll(values, numbers)
		return
	}
	for i := range numbers {
		numbers[i] = k.boxed[values.Box(i)] - 1
	}
}

func (k *keyNumbers) add(values vec.Vec, numbers []uint32) {
	if k.dict != nil {
		for !k.dict.InternAll(values, numbers) {
			next, rest := slices.Index(numbers, vec.None)+1, values.New()
			rest.Append(values, next, len(numbers))
			values, numbers = rest, numbers[next:]
		}
		return
	}
	if k.boxed == nil {
		k.boxed = map[any]uint32{}
	}
	for i := range numbers {
		value := values.Box(i)
		if k.boxed[value] == 0 && values.Same(uint32(i), values, uint32(i)) {
			k.boxed[value] = uint32(len(k.boxed) + 1)
		}
		numbers[i] = k.boxed[value] - 1
	}
}

// unseen lets each tuple pass once in a feed, or in all the waves of a Solve: what the rule
// makes of it with later facts is found from those. It gives up for a while if few repeat.
func (c *compiler) unseen(op *plan.Op, rest []plan.Op) step {
	const trial, pause, most = 1 << 12, 16, 1 << 20
	key, w, m := c.tuple(op.In), c.Worker, c.filter(op, rest)
	seen, state, feed := ids.NewKeys(len(op.In), ids.Auto), -1, -1
	offered, idle, lasts, dropping := 0, 0, false, false
	forget := func() { seen, offered = ids.NewKeys(len(op.In), ids.Auto), 0 }
	return func(n int) {
		if state != w.State || feed != w.Feed && !lasts || seen.Len() > most {
			seen.Clear()
			offered, lasts = 0, c.plan.Start == plan.Wave
		}
		if state, feed = w.State, w.Feed; idle > 0 {
			idle -= n
			m.keep(vec.Positions(m.room(n), n), n)
			return
		}
		at, columns := m.room(n)[:0], key.view(n)
		for i := range uint32(n) {
			if _, fresh := seen.AddAt(columns, i); fresh {
				at = append(at, i)
			}
		}
		if offered += n; offered > trial && 16*seen.Len() > 15*offered {
			idle = pause * offered
			forget()
		} else if !dropping && seen.Len() > largeCache {
			dropping = true
			w.DropLater(func() { dropping = false; forget() })
		}
		m.keep(at, n)
	}
}
