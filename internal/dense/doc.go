// Package dense is the dense linear algebra under the interior-point methods: a Cholesky factorisation that
// survives singular matrices, its triangular solves, and the symmetric update, dot product and axpy beneath them.
//
// Matrices are stored by columns, and only the lower triangle of a symmetric one is read or written.
//
// The blocked routines follow Goto and van de Geijn, "Anatomy of high-performance matrix multiplication" (2008).
// A panel of columns is copied into slivers of eight rows, which the kernels read as one stream while they hold
// a tile of the result in registers. The kernels are in assembly for AVX2 and AVX-512, and in Go elsewhere.
// Each entry is summed by one thread in a fixed order, so the bits do not depend on the number of threads.
package dense
