// Package cutstock cuts ordered pieces from as few rolls (bars, boards, bins) of one length as it can or, given several
// kinds of stock with costs, counts and materials, at the least cost.
//
// A column is a pattern: the pieces of one roll, with no more of a length than is ordered. [Solve] finds the
// relaxation with a knapsack oracle and dives from it for a plan. Where that plan does not meet the bound, it
// searches the patterns that could be part of a better one, and branches on how many rolls of each stock are cut, and on
// where in a roll the pieces lie.
package cutstock
