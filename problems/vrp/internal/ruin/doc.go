// Package ruin finds cheap vehicle routes by ruin and recreate: it removes strings of nearby customers, puts them
// back greedily, and accepts the result by simulated annealing (Christiaens and Vanden Berghe, 2020).
//
// Windows and the problem's rules always hold. An excess of the total load is allowed at a price, which rises while it
// persists. An iteration looks only at the routes near its customers, so its cost does not grow with the problem.
package ruin
