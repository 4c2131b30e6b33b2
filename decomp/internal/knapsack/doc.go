// Package knapsack finds, for every item of a knapsack at once, the least price of a packing with it and without it.
// Lagrangian fixing needs that. It owns only its tables.
package knapsack
