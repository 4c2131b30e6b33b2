package comb

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// This file finds local cuts. A chunk is a few neighbouring nodes of the shrunk graph. The point x is a mixture of
// linear forests there unless the polar LP
//
//	maximise a·x, where a ≥ 0 and every linear forest has a weight of at most 1
//
// has a value above 1. Its vertex is then a violated facet on the edges that x uses. We scale that to whole numbers,
// and lift the other edges one by one (Padberg, 1973). The limit is proved by an exact search in whole numbers.

const (
	// Chunks have smallChunk nodes, and maxChunk if those give under half the cuts that are wanted. The larger take
	// several times as long, and raise the bound no faster while the small ones still give plenty.
	smallChunk = 12
	maxChunk   = 16

	// A node is no centre once it has been among the innermost third of chunksAround chunks, as a further chunk would
	// mostly repeat their cuts.
	chunksAround = 2

	// maxLimit is the largest right side. A facet that needs larger numbers makes a row that is bad for the LP.
	maxLimit = 200

	// deepEnough is the share of the polar's excess over 1 by which a forest must be too heavy to end its search early.
	// Nearly the heaviest serves as well as the heaviest, and needs no proof.
	deepEnough = 0.9

	// polarTolerance is the error allowed in the polar's solution, also after scaling by up to maxLimit.
	polarTolerance = 1e-4
)

// FindLocal returns at most so many violated local cuts. It takes some milliseconds for each node in a fractional
// part of the point, far more than Find does. If ctx ends it returns what it has.
func (f *Finder) FindLocal(ctx context.Context, support []graphs.Edge, most int) []Inequality {
	g := newGraph(f.nodes, support, identity(f.nodes)).shortened().reduced()
	cuts := g.localCuts(ctx, f.random.Perm(g.size()), smallChunk, most)
	if 2*len(cuts) < most {
		cuts = append(cuts, g.localCuts(ctx, f.random.Perm(g.size()), maxChunk, most-len(cuts))...)
	}
	return cuts
}

// localCuts tries chunks of one size around the centres in turn.
func (g *graph) localCuts(ctx context.Context, centres []int, size, most int) (cuts []Inequality) {
	tried, around := map[uint64]bool{}, make([]int, g.size())
	for _, centre := range centres {
		if len(cuts) == most || ctx.Err() != nil {
			break
		}
		if around[centre] >= chunksAround {
			continue
		}
		chunk := g.ball(node(centre), min(size, g.size()-1))
		if tried[setKey(chunk)] {
			continue
		}
		tried[setKey(chunk)] = true
		for _, v := range chunk[:len(chunk)/3] {
			around[v]++
		}
		if cut := g.localCut(ctx, chunk); cut != nil {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// localCut finds a violated cut on a chunk, or gives nil.
func (g *graph) localCut(ctx context.Context, chunk []node) *local {
	point := g.chordsOf(chunk)
	facet, limit := inWholeNumbers(solvePolar(ctx, point))
	if facet == nil || dot(facet, point) < limit+minViolation {
		return nil
	}
	proof := newForestSearch(facet, limit, math.Inf(1))
	if !proof.run() || proof.found != nil {
		return nil
	}

	// Only the nodes that the facet touches become parts.
	var parts [][]node
	var chords []chord
	place := slices.Repeat([]int{none}, len(chunk))
	for _, c := range facet {
		if c.weight == 0 {
			continue
		}
		for _, v := range [2]int{c.u, c.v} {
			if place[v] == none {
				place[v], parts = len(parts), append(parts, g.members[chunk[v]])
			}
		}
		chords = append(chords, chord{u: place[c.u], v: place[c.v], weight: c.weight})
	}
	return newLocal(parts, lift(len(parts), chords, limit), int(limit))
}

// chordsOf lists the edges within a chunk, with their values as weights.
func (g *graph) chordsOf(chunk []node) []chord {
	var chords []chord
	for u, from := range chunk {
		for _, s := range g.at(from) {
			if v := slices.Index(chunk, s.to); v > u {
				chords = append(chords, chord{u: u, v: v, weight: s.x, index: len(chords)})
			}
		}
	}
	return chords
}

func dot(a, b []chord) float64 {
	sum := 0.0
	for i := range a {
		sum += a[i].weight * b[i].weight
	}
	return sum
}

// solvePolar gives the point's chords the weights of the polar's vertex, or gives nil if its value is not above 1.
func solvePolar(ctx context.Context, point []chord) []chord {
	p := &decomp.Problem{Sense: master.Maximize}
	for _, c := range point {
		p.AddVar(c.weight, 0, 1)
	}
	vertex := slices.Clone(point)
	heavyForests := func(_ context.Context, a cutting.Point) (cuts []cutting.Cut, err error) {
		for i := range vertex {
			vertex[i].weight = max(0, a.Values[i])
		}
		excess := dot(vertex, point) - 1
		if excess <= polarTolerance {
			return nil, nil // more rows could only lower the value
		}
		search := newForestSearch(vertex, 1, 1+deepEnough*excess)
		search.run()
		for _, forest := range search.found {
			cuts = append(cuts, cutting.AtMost(1, pricing.Sum(forest...)...))
		}
		return cuts, nil
	}
	p.Separators = append(p.Separators, cutting.SeparatorFunc(heavyForests))
	solution, err := decomp.Solve(ctx, p, &decomp.Settings{Threads: 1})
	if err != nil || solution.Status != master.Optimal || solution.Objective <= 1+polarTolerance {
		return nil
	}
	return vertex
}

// inWholeNumbers scales weights by their common denominator, or gives nil if that is above maxLimit.
func inWholeNumbers(chords []chord) (scaled []chord, denominator float64) {
	fractional := func(c chord) bool {
		return math.Abs(math.Remainder(c.weight*denominator, 1)) > polarTolerance
	}
	for denominator = 1; slices.ContainsFunc(chords, fractional); denominator++ {
		if denominator == maxLimit {
			return nil, 0
		}
	}
	for i := range chords {
		chords[i].weight = math.Round(chords[i].weight * denominator)
	}
	return chords, denominator
}

// lift gives each pair of nodes that has no chord the largest weight that keeps every forest within the limit.
func lift(nodes int, chords []chord, limit float64) []chord {
	var has [maxChunk][maxChunk]bool
	for _, c := range chords {
		has[min(c.u, c.v)][max(c.u, c.v)] = true
	}
	for v := range nodes {
		for u := range v {
			if has[u][v] {
				continue
			}
			search := newForestSearch(chords, 0, limit)
			search.take(chord{u: u, v: v})
			if search.run() && search.best < limit {
				chords = append(chords, chord{u: u, v: v, weight: limit - search.best})
			}
		}
	}
	return chords
}
