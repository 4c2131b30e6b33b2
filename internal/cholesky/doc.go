// Package cholesky solves the normal equations A D Aᵀ y = r of interior-point methods, for one sparse A and a
// positive diagonal D that changes from one iteration to the next.
//
// [Analyze] does the work that depends on the pattern alone. It sets aside the few long columns of A that would fill
// the product, orders the rows by approximate minimum degree, and groups the columns of the factor into supernodes:
// runs of columns with one pattern, stored as dense blocks. [Normal.Factor] then computes the factor with the kernels
// of package dense, and brings the long columns back as rank-one updates in product form.
//
// Dependent rows are no error: their equations are ignored, and their unknowns are zero.
package cholesky
