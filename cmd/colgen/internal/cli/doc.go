// Package cli has what every command line is made of: flags that name files or choose among words, errors of usage,
// and the version.
package cli
