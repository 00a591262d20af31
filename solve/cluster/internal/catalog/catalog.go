// Package catalog names what a run keeps in its bucket, and reads and writes the records that list its blobs.
//
//	fpop/QUEUE/RUN/loads/LOAD.json     what one Load inserted
//	               closed.json         no Load may follow
//	               input.json          all loads together
//	               solved/STRATUM.json the results of a stratum
//	               done.json           every stratum is solved
//	               facts/ID/           the blobs of one attempt at a load
//	               steps/ID/STRATUM/   for one execution: the plan, the rounds, and the blobs of every attempt
//
// A record is JSON, and a last line with the CRC-32 of its key and the JSON, in hexadecimal.
package catalog

import (
	"context"
	"crypto/rand"
	"fmt"
	"iter"
	"net/url"
	"slices"
	"strings"

	"gocloud.dev/blob"
	"gocloud.dev/gcerrors"
	"golang.org/x/sync/errgroup"

	"github.com/fpop/fpop/solve/cluster/internal/batch"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
	"github.com/fpop/fpop/solve/cluster/internal/stage"
)

// Run is the part of a bucket that belongs to one run.
type Run struct {
	Bucket *blob.Bucket
	// ID begins its keys, and is also its workflow's.
	ID string
}

// Open returns a run's catalog.
func Open(bucket *blob.Bucket, queue, run string) Run {
	return Run{bucket, "fpop/" + escape(queue) + "/" + escape(run)}
}

// escape makes any name one element of a path.
func escape(name string) string { return strings.ReplaceAll(url.QueryEscape(name), ".", "%2E") }

// NewID returns a name that nothing else has.
func NewID() string { return strings.ToLower(rand.Text()[:16]) }

// Relation is where the facts of a relation are.
type Relation struct {
	// Column is the key column that has decided the shard of each fact, or -1 if none has.
	Column  int
	Outputs []batch.Output
}

// Len counts the facts, with any repeats.
func (r Relation) Len() (n int64) {
	for _, o := range r.Outputs {
		n += o.Facts
	}
	return n
}

// Shards returns those that have some of it.
func (r Relation) Shards() (shards batch.Shards) {
	for _, o := range r.Outputs {
		shards.AddAll(o.To)
	}
	return shards
}

// Relations is facts by the number of their relation in the program.
type Relations map[int]Relation

// Add adds the facts of others.
func (r Relations) Add(others Relations) {
	for n, more := range others {
		if held, ok := r[n]; ok && held.Column != more.Column {
			more.Column = -1
		}
		r[n] = Relation{more.Column, append(r[n].Outputs, more.Outputs...)}
	}
}

// Input is what some loads inserted.
type Input struct {
	Loads     []string
	Rules     string
	Shards    int
	Relations Relations
	// Names says which relation each number in the run stands for, since a later compiler may number them otherwise.
	Names []string
	// Samples has, by relation and key column, the hashes of up to [SampleSize] distinct values.
	Samples map[int][]Sample
}

// Add adds what another load inserted.
func (in *Input) Add(load Input) {
	in.Loads, in.Names = append(in.Loads, load.Loads...), load.Names
	in.Relations.Add(load.Relations)
	for n, samples := range load.Samples {
		if in.Samples[n] == nil {
			in.Samples[n] = make([]Sample, len(samples))
		}
		for c, sample := range samples {
			in.Samples[n][c].Add(sample)
		}
	}
}

// Few returns the dictionaries that have under two values for each shard, as far as the samples can tell.
func (in *Input) Few(p *stage.Program) []int {
	return p.Few(func(n, c int) bool {
		return in.Samples[n] != nil && len(in.Samples[n][c]) >= min(2*in.Shards, SampleSize)
	})
}

// SampleSize is the most that a [Sample] holds.
const SampleSize = 64

// Sample is a set of hashes.
type Sample []uint32

// Add adds those of the hashes that are new, while there is room.
func (s *Sample) Add(hashes []uint32) {
	for i := 0; i < len(hashes) && len(*s) < SampleSize; i++ {
		if !slices.Contains(*s, hashes[i]) {
			*s = append(*s, hashes[i])
		}
	}
}

// Plan is how one execution runs a stratum.
type Plan struct {
	stage.Sizes
	// Parts is a digest of the plan that follows from those.
	Parts string
	// Sources has the finished relations that the stratum reads, and what was inserted into its own.
	Sources Relations
}

// Load is the record of a load.
func (r Run) Load(name string) Record[Input] { return record[Input](r, "loads/%s", escape(name)) }

// Closed exists once Solve has been called.
func (r Run) Closed() Record[struct{}] { return record[struct{}](r, "closed") }

// Input is the record of all loads that came before [Run.Closed].
func (r Run) Input() Record[Input] { return record[Input](r, "input") }

// Solved is the results of a stratum.
func (r Run) Solved(stratum int) Record[Relations] { return record[Relations](r, "solved/%d", stratum) }

// Done exists once every stratum is solved.
func (r Run) Done() Record[flow.Stats] { return record[flow.Stats](r, "done") }

// Plan is the plan of a round's stratum.
func (r Run) Plan(of flow.Round) Record[Plan] {
	return record[Plan](r, "steps/%s/%d/plan", of.Execution, of.Stratum)
}

// Sent is what was sent in the round with the given number, of the same stratum as another.
func (r Run) Sent(of flow.Round, number int) Record[[]batch.Output] {
	return record[[]batch.Output](r, "steps/%s/%d/round-%d", of.Execution, of.Stratum, number)
}

// Results is what one attempt at a shard's last step wrote.
func (r Run) Results(attempt string) Record[Relations] {
	return Record[Relations]{r.Bucket, attempt + suffix}
}

// NewAttempt returns a key for the blobs of an attempt at a task.
func (r Run) NewAttempt(t flow.Task) string {
	return fmt.Sprintf("%s/steps/%s/%d/%d-%d-%s", r.ID, t.Execution, t.Stratum, t.Number, t.Shard, NewID())
}

// NewLoad returns a key for the blobs of an attempt at a load.
func (r Run) NewLoad() string { return r.ID + "/facts/" + NewID() + "/" }

// Loads returns the records of the loads so far.
func (r Run) Loads(ctx context.Context) (loads []Record[Input], err error) {
	for page, err := range r.pages(ctx, "/loads/") {
		if err != nil {
			return nil, err
		}
		loads = append(loads, r.loadsIn(page)...)
	}
	return loads, nil
}

// FirstLoad reads one of the loads so far, if there is any.
func (r Run) FirstLoad(ctx context.Context) (load Input, found bool, err error) {
	for page, err := range r.pages(ctx, "/loads/") {
		if err != nil {
			return load, false, err
		} else if loads := r.loadsIn(page); loads != nil {
			return loads[0].Find(ctx)
		}
	}
	return load, false, nil
}

func (r Run) loadsIn(page []*blob.ListObject) (loads []Record[Input]) {
	for _, object := range page {
		// A bucket in a folder also lists the files that are being written.
		if strings.HasSuffix(object.Key, suffix) {
			loads = append(loads, Record[Input]{r.Bucket, object.Key})
		}
	}
	return loads
}

// pages lists some of the run's blobs. It ends after an error.
func (r Run) pages(ctx context.Context, under string) iter.Seq2[[]*blob.ListObject, error] {
	const pageSize, attempts = 1000, 10
	return func(yield func([]*blob.ListObject, error) bool) {
		for token, failures := blob.FirstPageToken, 0; len(token) > 0; {
			page, next, err := r.Bucket.ListPage(ctx, token, pageSize, &blob.ListOptions{Prefix: r.ID + under})
			// A bucket in a folder fails so if another process renames a file meanwhile.
			if failures++; gcerrors.Code(err) == gcerrors.NotFound && failures < attempts {
				continue
			} else if err != nil {
				yield(nil, fmt.Errorf("listing the bucket: %w", err))
				return
			} else if !yield(page, nil) {
				return
			}
			token, failures = next, 0
		}
	}
}

// requests are under way at once, which hides a remote bucket's latency.
const requests = 16

// Remove deletes every blob of the run. If it is cut short, the run no longer counts as solved.
func (r Run) Remove(ctx context.Context) error {
	remove := func(key string) error {
		if err := r.Bucket.Delete(ctx, key); err != nil && gcerrors.Code(err) != gcerrors.NotFound {
			return fmt.Errorf("deleting from the bucket: %w", err)
		}
		return nil
	}
	if err := remove(r.Done().key); err != nil {
		return err
	}
	for page, err := range r.pages(ctx, "/") {
		if err != nil {
			return err
		}
		var deletions errgroup.Group
		deletions.SetLimit(requests)
		for _, object := range page {
			deletions.Go(func() error { return remove(object.Key) })
		}
		if err := deletions.Wait(); err != nil {
			return err
		}
	}
	return nil
}
