// Package sparse holds the containers that the simplex method and presolve share: packed vectors, and families of
// growable lists in one arena.
package sparse
