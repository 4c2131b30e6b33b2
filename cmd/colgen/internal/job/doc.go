// Package job is one run of a command: the flags that all families share, its inputs and outputs, its progress line,
// and the signals and limits that end it. It knows no family.
package job
