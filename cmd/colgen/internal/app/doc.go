// Package app is the tree of commands: the root, the families that main lists, and verify, generate and worker,
// which serve them all. It turns the error of a command into a message and an exit code.
package app
