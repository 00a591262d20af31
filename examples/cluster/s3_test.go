package main

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"sync/atomic"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

func TestS3(t *testing.T) {
	backend := s3mem.New()
	must(t, backend.CreateBucket("facts"))
	var ranges atomic.Int64
	s3 := gofakes3.New(backend).Server()
	loopback := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Range") != "" {
			ranges.Add(1)
		}
		s3.ServeHTTP(w, r)
	}))
	defer loopback.Close()
	// With these, here and in the workers, the SDK looks nowhere else.
	for name, value := range map[string]string{
		"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_SESSION_TOKEN": "", "AWS_REGION": "us-east-1", "AWS_PROFILE": "",
		"AWS_EC2_METADATA_DISABLED": "true", "AWS_CONFIG_FILE": os.DevNull, "AWS_SHARED_CREDENTIALS_FILE": os.DevNull,
	} {
		t.Setenv(name, value)
	}
	s := newSite(t)
	s.bucket = "s3://facts?region=us-east-1&use_path_style=true&endpoint=" + url.QueryEscape(loopback.URL)
	args := []string{"-print", "-random", "20000,40000", "components"}
	stdout, _ := capture(t, append(s.flags(), args...)...)
	sameAsLocal(t, stdout, args...)
	left, err := backend.ListBucket("facts", nil, gofakes3.ListBucketPage{})
	if must(t, err); ranges.Load() == 0 || len(left.Contents) > 0 {
		t.Errorf("%d ranges were read and %d blobs are left, want some and none", ranges.Load(), len(left.Contents))
	}
}
