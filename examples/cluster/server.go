package main

import (
	"maps"

	"go.temporal.io/server/common/dynamicconfig"
	"go.temporal.io/server/temporal"
	"go.temporal.io/server/temporaltest"
)

// startServer starts a Temporal server on loopback, with its state in memory.
func startServer(settings dynamicconfig.StaticClient) *temporaltest.TestServer {
	// Otherwise it would report to Temporal's makers, to look for a newer version.
	all := dynamicconfig.StaticClient{dynamicconfig.EnableServerVersionCheck.Key(): false}
	maps.Copy(all, settings)
	return temporaltest.NewServer(temporaltest.WithBaseServerOptions(temporal.WithDynamicConfigClient(all)))
}
