// Package solfile is the stored answer that docs/formats.md describes: its envelope, its summary, and the hash that ties
// it to an instance. What an answer holds is its family's own.
package solfile
