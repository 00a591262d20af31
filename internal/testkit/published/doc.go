// Package published holds only tests. They state well-known programs through the
// public API and reproduce the known answers for public data sets, which come from
// their publishers or from programs that use no rule engine. A test skips when
// package dataset cannot find its data.
package published
