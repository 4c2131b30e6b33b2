// Package family is what a solving command must supply, and the steps that all of them share: read, solve, report,
// write, and later verify.
//
// Each folder below is one command. It has a type that implements [Family], and a function New that passes it to [Of].
// The folder explicit is the exception: it has the answer that the commands for explicit models share.
package family
