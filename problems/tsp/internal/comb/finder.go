package comb

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/graphs"
)

// A comb is a handle followed by its teeth.
type comb [][]node

// bound is the least that the boundaries of the sets add up to in a tour.
func (c comb) bound() float64 { return float64(3*len(c) - 2) }

// inequality states a comb among n nodes with its teeth as dominoes.
func (c comb) inequality(n int) DominoParity {
	q := DominoParity{Handle: smallerSide(n, c[0])}
	for _, tooth := range c[1:] {
		var d Domino
		for _, v := range slices.Sorted(slices.Values(tooth)) {
			half := 1
			if _, inHandle := slices.BinarySearch(q.Handle, v); inHandle {
				half = 0
			}
			d[half] = append(d[half], v)
		}
		q.Dominoes = append(q.Dominoes, d)
	}
	slices.SortFunc(q.Dominoes, func(d, e Domino) int { return cmp.Compare(d[0][0], e[0][0]) })
	return q
}

// key tells combs apart, whatever the order of their nodes and teeth.
func (c comb) key() uint64 {
	key := setKey(c[0])
	for _, tooth := range c[1:] {
		key += mix(setKey(tooth))
	}
	return key
}

func setKey(set []node) uint64 {
	key := uint64(0)
	for _, v := range set {
		key += mix(uint64(v) + 1)
	}
	return key
}

// mix is the last step of the SplitMix64 generator.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

const (
	// regionSize is the most nodes in one search for domino-parity inequalities, whose time is cubic in them.
	// A map of a thousand cities shrinks to about that.
	regionSize = 500

	// crowd is how many of a round's handles may hold the nodes of a further one, on average. Beyond a few, the rows
	// of one place make each other slack.
	crowd = 4

	// The memory holds a comb for each node and spareMemory more, which is several times as many as are ever tight.
	spareMemory = 100
)

// A Finder finds violated combs at one point after another, and remembers the latest to adapt them to new points.
// The same points in the same order give the same combs.
type Finder struct {
	nodes  int
	random *rand.Rand
	memory []comb // the most recently useful last

	// For the point at hand.
	original, short *draft
	tried           map[uint64]bool // the keys of handles and of combs
	found           []violated
	candidates      []candidate
}

type violated struct {
	comb
	slack float64
}

// NewFinder makes a Finder for graphs with that many nodes.
func NewFinder(nodes int) *Finder {
	return &Finder{nodes: nodes, random: rand.New(rand.NewPCG(1, 2)), tried: map[uint64]bool{}}
}

// Find returns violated inequalities: at most twice as many combs as wanted, and as many others as wanted. The support
// holds the edges in use, which must add up to 2 at each node. If ctx ends it returns what it has.
func (f *Finder) Find(ctx context.Context, support []graphs.Edge, want int) []DominoParity {
	g := newGraph(f.nodes, support, identity(f.nodes))
	f.original, f.short, f.found = newDraft(g), newDraft(g.shortened()), f.found[:0]
	clear(f.tried)
	for _, margin := range margins {
		f.tryAll(ctx, f.short.components(margin))
		f.tryAll(ctx, f.short.blocks(margin))
	}
	f.adapt(ctx)

	var rows []DominoParity
	reduced := f.short.reduced()
	for region := range reduced.regions(regionSize, f.random) {
		if ctx.Err() != nil {
			break
		}
		share := 1 + want*region.size()/reduced.size()
		rows = append(rows, region.dominoParity(share, f.random)...)
	}
	for _, q := range rows {
		f.tryAll(ctx, [][]node{f.short.project(q.Handle)})
	}

	slices.SortStableFunc(f.found, func(a, b violated) int { return cmp.Compare(a.slack, b.slack) })
	for _, c := range f.spread(2 * want) {
		f.memory = append(f.memory, c)
		rows = append(rows, c.inequality(f.nodes))
	}
	return rows
}

// spread takes the most violated combs, but only a few from each place, as those of one place do much the same work.
func (f *Finder) spread(most int) []comb {
	var combs []comb
	uses := make([]int, f.nodes)
	for _, c := range f.found {
		sum := 0
		for _, v := range c.comb[0] {
			sum += uses[v]
		}
		if len(combs) < most && sum < crowd*len(c.comb[0]) {
			combs = append(combs, c.comb)
			for _, v := range c.comb[0] {
				uses[v]++
			}
		}
	}
	return combs
}

// tryAll makes of each handle its best blossom, and a comb with teeth of any size.
func (f *Finder) tryAll(ctx context.Context, handles [][]node) {
	d := f.short
	for _, handle := range handles {
		if ctx.Err() != nil {
			return
		}
		key := uint64(0)
		for _, v := range handle {
			key += setKey(d.members[v])
		}
		d.start(handle)
		if d.blossom() <= -minViolation {
			f.finish(d)
		} else if !f.tried[key] {
			f.tried[key] = true
			f.candidates = d.addTeeth(nil, f.candidates)
			f.finish(d)
		}
	}
}

// adapt gives new teeth to the remembered combs that are nearly tight, and tightens them.
// It forgets those that have been slack for longest.
func (f *Finder) adapt(ctx context.Context) {
	var tight []comb
	slack := f.memory[:0]
	for _, c := range f.memory {
		sum := -c.bound()
		for _, set := range c {
			sum += f.original.boundary(set)
		}
		if sum < integral {
			tight = append(tight, c)
		} else {
			slack = append(slack, c)
		}
		if sum > promising || ctx.Err() != nil {
			continue
		}
		teeth := make([][]node, 0, len(c))
		for _, tooth := range c[1:] {
			if len(tooth) > 2 {
				teeth = append(teeth, f.short.project(tooth))
			}
		}
		handle := f.short.project(c[0])
		key := setKey(handle) + uint64(len(teeth))
		if f.tried[key] {
			continue
		}
		f.tried[key] = true
		f.short.start(handle)
		f.candidates = f.short.addTeeth(teeth, f.candidates)
		f.finish(f.short)
	}
	f.memory = append(slack, tight...)
	f.memory = slices.Delete(f.memory, 0, max(0, len(f.memory)-f.nodes-spareMemory))
}

// finish tightens a draft, and keeps it if it is then violated and new.
func (f *Finder) finish(d *draft) {
	if !d.valid() || len(d.teeth) > MaxDominoes {
		return
	}
	slack := d.slack()
	if slack > 1+promising || d.tighten(slack) > -minViolation {
		return
	}
	o := f.original
	o.start(d.expand(d.handle))
	for _, t := range d.teeth {
		o.addTooth(d.expand(t.nodes))
	}
	o.trim()
	c := comb{slices.Clone(o.handle)}
	for _, t := range o.teeth {
		c = append(c, slices.Clone(t.nodes))
	}
	key, slack := c.key(), o.slack()
	if !f.tried[key] && slack < -minViolation/2 {
		f.tried[key] = true
		f.found = append(f.found, violated{c, slack})
	}
}
