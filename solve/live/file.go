package live

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/store/disk"
)

// file ties the names in a file to the relations that a program declares.
type file struct {
	path    string
	disk    *disk.File
	program *program.Program
	options engine.Options
	// names maps each name that is taken to its *name. Views read it.
	names  sync.Map
	unused disk.Relation // no relation has this number or a higher one
}

// name is a relation of the file.
type name struct {
	mu     sync.Mutex
	number disk.Relation
	// table is nil for as long as no declaration has claimed the name, and then header
	// and facts have what the file holds, end to end.
	table  *table
	header header
	facts  []byte
	count  int
	// archived is those facts once claimed, if no rule mentions them.
	archived *engine.Relation
}

func (f *file) name(text string) *name {
	found, _ := f.names.Load(text)
	n, _ := found.(*name)
	return n
}

func twoOfOneName(decl *ir.Relation) error {
	return invalid(decl.Name, "two relations have this name, by which a file knows them; rename one, or declare it once and share it")
}

// openFile inserts into s what the file holds of the program's relations.
func openFile(ctx context.Context, path string, s *engine.Solver) (_ *file, err error) {
	f, ruled := &file{path: path, program: s.Program, options: s.Options()}, map[string]*ir.Relation{}
	for _, r := range s.Program.Relations {
		if other := ruled[r.Name]; !r.Hidden && other != nil {
			return nil, twoOfOneName(other)
		} else if !r.Hidden {
			ruled[r.Name] = r.Relation
		}
	}
	if f.disk, err = disk.Open(path); err != nil {
		return nil, err
	}
	// Damage explains whatever else goes wrong in loading.
	verified := make(chan error, 1)
	go func() { verified <- f.disk.Verify() }()
	err = f.load(ctx, s, ruled)
	if err = cmp.Or(<-verified, err); err != nil {
		_ = f.disk.Close()
		return nil, err
	}
	s.Archive = f.archive
	return f, nil
}

func (f *file) load(ctx context.Context, s *engine.Solver, ruled map[string]*ir.Relation) error {
	var stored []*name
	err := f.disk.Relations(func(number disk.Relation, encoded []byte) error {
		h, err := decodeHeader(encoded)
		stored, f.unused = append(stored, &name{number: number, header: h}), max(f.unused, number+1)
		return err
	})
	if err != nil {
		return err
	}
	for _, n := range stored {
		f.names.Store(n.header.Name, n)
		if decl := ruled[n.header.Name]; decl != nil {
			if n.table, err = n.header.fit(decl, n.number); err != nil {
				return err
			}
		}
	}
	for _, n := range stored {
		if err := f.read(ctx, s, n); err != nil {
			return err
		}
	}
	for _, r := range s.Program.Relations {
		if !r.Hidden && f.name(r.Name) == nil {
			f.claim(newTable(r.Relation, f.unused))
		}
	}
	return nil
}

func (f *file) read(ctx context.Context, s *engine.Solver, n *name) error {
	if n.table == nil {
		return f.disk.Facts(n.number, nil, func(fact []byte) error {
			n.facts, n.count = append(n.facts, fact...), n.count+1
			return nil
		})
	}
	return n.table.load(ctx, s, func(visit func([]byte) ([]byte, error)) error {
		return f.disk.Facts(n.number, nil, func(fact []byte) error {
			_, err := visit(fact)
			return err
		})
	})
}

// claim gives a name that was free to a relation.
func (f *file) claim(t *table) {
	f.names.Store(t.decl.Name, &name{number: t.number, table: t})
	f.unused = max(f.unused, t.number+1)
}

// archive is an [engine.Archive]. It panics with what is wrong, to end the user's function.
func (f *file) archive(decl *ir.Relation) *engine.Relation {
	n := f.name(decl.Name)
	if n == nil {
		return nil
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.table == nil {
		if err := f.decode(n, decl); err != nil {
			panic(err)
		}
	}
	if n.table.decl != decl {
		panic(twoOfOneName(decl))
	}
	return n.archived
}

// decode gives a name that no rule mentions to the first relation that fits its facts.
func (f *file) decode(n *name, decl *ir.Relation) error {
	t, err := n.header.fit(decl, n.number)
	if err != nil {
		return err
	}
	s := engine.New(f.program, f.options)
	err = t.load(context.Background(), s, func(visit func([]byte) ([]byte, error)) (err error) {
		for i, rest := 0, n.facts; i < n.count && err == nil; i++ {
			rest, err = visit(rest)
		}
		return err
	})
	if err != nil {
		return err
	}
	if n.archived, err = s.Archived(decl); err != nil {
		return public(err)
	}
	n.table, n.facts = t, nil
	return nil
}

// commit is a journal as bytes, and the relations that it is the first to write.
type commit struct {
	disk.Batch
	fresh []*table
}

func (f *file) prepare(j *engine.Journal) (*commit, error) {
	c := &commit{}
	for _, edits := range j.Relations {
		t, err := f.table(edits.Decl, c)
		if err == nil {
			err = t.encode(edits, f.disk, &c.Batch)
		}
		if err != nil {
			return nil, err
		}
	}
	return c, nil
}

// table returns that of a relation which a commit edits. Its solver has been through archive.
func (f *file) table(decl *ir.Relation, c *commit) (*table, error) {
	if n := f.name(decl.Name); n != nil && n.table.decl == decl {
		return n.table, nil
	} else if n != nil || slices.ContainsFunc(c.fresh, func(t *table) bool { return t.decl.Name == decl.Name }) {
		return nil, twoOfOneName(decl)
	}
	c.fresh = append(c.fresh, newTable(decl, f.unused+disk.Relation(len(c.fresh))))
	return c.fresh[len(c.fresh)-1], nil
}

func (f *file) write(c *commit) error {
	if err := f.disk.Write(&c.Batch); err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	for _, t := range c.fresh {
		f.claim(t)
	}
	return nil
}
