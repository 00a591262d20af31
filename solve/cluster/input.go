package cluster

import (
	"context"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/solve/cluster/internal/catalog"
)

// loaded reports whether a load is part of the run, and returns an error if it no longer can be.
func (r *Run) loaded(ctx context.Context, name string) (bool, error) {
	input, closed, err := r.catalog.Input().Find(ctx)
	found := slices.Contains(input.Loads, name)
	if err == nil && !closed {
		input, found, err = r.catalog.Load(name).Find(ctx)
	}
	switch {
	case err != nil:
		return false, err
	case found:
		return true, r.checkRules(input)
	case closed:
		return false, r.late(name)
	}
	first, found, err := r.catalog.FirstLoad(ctx)
	if err != nil || !found {
		return false, err
	}
	return false, r.checkAlike(first, r.emptyLoad(name))
}

func (r *Run) emptyLoad(name string) catalog.Input {
	c := r.cluster
	return catalog.Input{Loads: []string{name}, Rules: c.stages.Fingerprint, Shards: c.shards, Names: c.stages.Names()}
}

// checkAlike refuses two loads that cannot be part of one run.
func (r *Run) checkAlike(a, b catalog.Input) error {
	switch {
	case a.Rules != b.Rules:
		return fault.New(ErrMismatch, "loads %q and %q of run %q have different rules or relations; give every loader the same program and version, "+
			"and remove the run if a finished load had the wrong one", a.Loads[0], b.Loads[0], r.name)
	case a.Shards != b.Shards:
		return fault.New(ErrMismatch, "load %q has %d shards and load %q has %d; give every loader the same Shards, "+
			"and remove run %q if a finished load had the wrong number", a.Loads[0], a.Shards, b.Loads[0], b.Shards, r.name)
	}
	return nil
}

// checkLoaded refuses a run that has no load, as its name is then likely to be wrong, or one of another program.
func (r *Run) checkLoaded(ctx context.Context) error {
	first, found, err := r.catalog.FirstLoad(ctx)
	if err != nil {
		return err
	} else if !found {
		return invalid("run %q has no finished load, or was removed; check its name and the task queue, and call Load first", r.name)
	}
	return r.checkRules(first)
}

func (r *Run) late(load string) error {
	return invalid("load %q is too late, as Solve was called on run %q; finish every load first, in a new run or after Remove", load, r.name)
}

// close ends the loading, and returns all that was loaded.
func (r *Run) close(ctx context.Context) (catalog.Input, error) {
	input, found, err := r.catalog.Input().Find(ctx)
	if err != nil {
		return input, err
	} else if found {
		return input, r.checkRules(input)
	}
	if err := r.checkLoaded(ctx); err != nil {
		return input, err
	}
	// Each load that has not seen this mark is there to be gathered.
	if err := r.catalog.Closed().Put(ctx, struct{}{}); err != nil {
		return input, err
	}
	if input, err = r.gather(ctx); err != nil {
		return input, err
	}
	return input, r.catalog.Input().Put(ctx, input)
}

// gather returns the loads so far as one.
func (r *Run) gather(ctx context.Context) (catalog.Input, error) {
	all := catalog.Input{Rules: r.cluster.stages.Fingerprint, Shards: r.cluster.shards, Relations: catalog.Relations{}, Samples: map[int][]catalog.Sample{}}
	records, err := r.catalog.Loads(ctx)
	if err != nil {
		return all, err
	}
	loads, err := catalog.GetAll(ctx, records)
	if err != nil {
		return all, err
	}
	for _, load := range loads {
		if err := r.checkAlike(loads[0], load); err != nil {
			return all, err
		}
		all.Rules, all.Shards = load.Rules, load.Shards
		all.Add(load)
	}
	return all, r.checkRules(all)
}
