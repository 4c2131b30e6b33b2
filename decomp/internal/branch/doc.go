// Package branch owns the branching decisions, and the pseudo-costs by which they are chosen. A [Rule] proposes
// candidates at a fractional point, and a [Selector] chooses among them by strong branching.
//
// It knows nothing of the order of nodes. To add a rule, write a file with a type that implements Rule, and list it in [Rules].
package branch
