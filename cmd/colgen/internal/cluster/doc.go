// Package cluster connects a run or a worker to NATS, starts the embedded server, and packs an instance for workers.
// The protocol of pricing itself is in package remote.
package cluster
