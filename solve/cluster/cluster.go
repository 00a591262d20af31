package cluster

import (
	"unicode/utf8"

	"go.temporal.io/sdk/client"
	"gocloud.dev/blob"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster/internal/stage"
)

// A Cluster is one process's way to the machines that solve a program. It is safe to share.
type Cluster struct {
	temporal client.Client
	queue    string
	bucket   *blob.Bucket
	program  *solve.Program
	stages   *stage.Program
	settings
}

// New returns the cluster that solves a program on a Temporal task queue, which no other program or
// worker may use. It keeps its blobs under fpop/QUEUE/ in the bucket. It contacts neither, and never closes them.
func New(temporal client.Client, queue string, bucket *blob.Bucket, p *solve.Program, options ...Option) (*Cluster, error) {
	settings, err := configure(options)
	switch {
	case err != nil:
		return nil, err
	case temporal == nil:
		return nil, invalid("the Temporal client is nil; make one with client.Dial")
	case bucket == nil:
		return nil, invalid("the bucket is nil; open one with blob.OpenBucket")
	case p == nil || *p == solve.Program{}:
		return nil, invalid("the Program is nil or zero; make one with Compile, and check its error")
	}
	if err := checkName("task queue", queue); err != nil {
		return nil, err
	}
	return &Cluster{temporal, queue, bucket, p, stage.New(hide.Open(p.New()).Program), settings}, nil
}

// checkName keeps a name, once escaped, within the 255 bytes of a file's.
func checkName(what, name string) error {
	const longest = 72
	if name == "" || len(name) > longest || !utf8.ValidString(name) {
		return invalid("the name of the %s is %.80q; give one of 1 to %d bytes of UTF-8", what, name, longest)
	}
	return nil
}
