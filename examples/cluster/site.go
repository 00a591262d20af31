package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/log"
	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
	_ "gocloud.dev/blob/gcsblob" // gs://
	_ "gocloud.dev/blob/s3blob"  // s3://

	"github.com/fpop/fpop/solve/cluster"
)

// A site is the server and the bucket that all processes share.
type site struct {
	address, namespace string
	tls                bool
	bucket             string
}

// flags are those that lead another process there.
func (s site) flags() []string {
	return []string{"-temporal", s.address, "-namespace", s.namespace, fmt.Sprint("-tls=", s.tls), "-bucket", s.bucket}
}

func (s site) connect(ctx context.Context, j job, options ...cluster.Option) (c *cluster.Cluster, disconnect func(), err error) {
	bucket, err := s.openBucket(ctx)
	if err != nil {
		return nil, nil, fmt.Errorf("-bucket: %w", err)
	}
	temporal, err := s.dial(ctx)
	if err != nil {
		_ = bucket.Close()
		return nil, nil, fmt.Errorf("-temporal %s: %w", s.address, err)
	}
	disconnect = func() {
		temporal.Close()
		_ = bucket.Close()
	}
	if c, err = cluster.New(temporal, "fpop-"+j.name, bucket, j.program, options...); err != nil {
		disconnect()
	}
	return c, disconnect, err
}

func (s site) openBucket(ctx context.Context) (*blob.Bucket, error) {
	if strings.Contains(s.bucket, "://") {
		return blob.OpenBucket(ctx, s.bucket)
	}
	// Blobs have checksums of their own, and the folder may be on another device than the temporary one.
	return fileblob.OpenBucket(s.bucket, &fileblob.Options{CreateDir: true, NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
}

func (s site) dial(ctx context.Context) (client.Client, error) {
	errorsOnly := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError}))
	options := client.Options{HostPort: s.address, Namespace: s.namespace, Logger: log.NewStructuredLogger(errorsOnly)}
	if s.tls {
		options.ConnectionOptions.TLS = &tls.Config{}
		if key := os.Getenv("TEMPORAL_API_KEY"); key != "" {
			options.Credentials = client.NewAPIKeyStaticCredentials(key)
		}
	}
	return client.DialContext(ctx, options)
}
