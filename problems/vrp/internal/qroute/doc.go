// Package qroute bounds the cost of a routing problem from below, at any size.
//
// It relaxes routes to walks that keep one resource, load or time, and that may repeat a customer, but not after a single
// other (the q-routes of Christofides, Mingozzi and Toth, 1981). With a dual λ(v) for each customer and μ(k) ≥ 0 for each
// kind of vehicle, let m(v) be the least of cost - Σ λ + μ over the walks whose last customer is v. No two routes have the
// same last customer, so every plan costs at least
//
//	Σ min(λ(v), prize(v)) - Σ μ(k)·count(k) + the least sum of m(v) over as many customers as there may be routes.
//
// Subgradient steps raise that bound. They look only at the arcs between near customers, and now and then a pass over all
// arcs proves a bound and adds the arcs that were missed.
package qroute
