// Package api holds the promise that no exported name changes. The file api.txt lists them all, with their types,
// and the test fails when a line of it no longer holds. After adding to the API, run
//
//	go test ./internal/api -update
package api
