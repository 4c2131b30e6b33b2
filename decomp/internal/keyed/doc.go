// Package keyed states a restricted master whose blocks all have a fixed use as a program of package grouped, and reads
// the answer back. The heaviest column of each block is its key, and the others enter as differences from it, as in
// Dantzig and Van Slyke, "Generalized upper bounding techniques" (1967).
//
// It owns the keys, and the load that they put on the elements. It knows nothing of how the program is solved.
package keyed
