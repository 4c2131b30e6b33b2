package comb

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/graphs"
)

// A Comb is a handle followed by its teeth. A handle alone stands for a subtour row.
type Comb [][]graphs.Node

// Need is the least that the boundaries of the sets add up to in a tour.
func (c Comb) Need() float64 {
	if len(c) == 1 {
		return 2
	}
	return float64(3*len(c) - 2)
}

// key tells combs apart, whatever the order of their nodes and teeth.
func (c Comb) key() uint64 {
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
	// shrinkDepth is how many times one graph is shrunk further before the search starts again from the top.
	shrinkDepth = 3

	// pieceSize is the most nodes in a cut tree, until only the exact search is left.
	pieceSize = 100

	// crowd is how many of a round's handles may hold the nodes of a further one, on average.
	crowd = 4
)

// A Finder finds violated combs at one point after another, and remembers the latest to adapt them to new points.
// The same points in the same order give the same combs.
type Finder struct {
	nodes  int
	random *rand.Rand
	memory []Comb // the most recently useful last

	// For the point at hand.
	original, short *draft
	tried           map[uint64]bool // the keys of handles and of combs
	found           []violated
	offers          []offer
}

type violated struct {
	Comb
	slack float64
}

// NewFinder makes a Finder for graphs with that many nodes.
func NewFinder(nodes int) *Finder {
	return &Finder{nodes: nodes, random: rand.New(rand.NewPCG(1, 2)), tried: map[uint64]bool{}}
}

// Find returns violated combs, the most violated first, and at most twice as many as wanted. The support holds the
// edges in use, which must add up to 2 at each node. While it has fewer than wanted it tries costlier searches, the
// last of them up to effort times. If no subtour row is violated, it returns none only when no blossom is.
func (f *Finder) Find(ctx context.Context, support []graphs.Edge, want, effort int) ([]Comb, error) {
	g := newGraph(f.nodes, support, identity(f.nodes))
	f.original, f.short, f.found = newDraft(g), newDraft(g.shortened()), f.found[:0]
	clear(f.tried)
	for _, margin := range []float64{whole, 0.15, 0.3} {
		f.tryAll(f.short, f.short.components(margin))
		f.tryAll(f.short, f.short.blocks(margin))
	}
	f.adapt(ctx)
	d, exact := f.short, true
	for round := 0; round <= effort && len(f.found) < want; round++ {
		if round%shrinkDepth == 1 {
			d = f.short
		}
		if round > 0 {
			d = newDraft(d.shrunk(f.random))
		}
		handles, uncut, err := d.cutTreeHandles(ctx, 1+promising, pieceSize, f.random)
		if err != nil {
			return nil, err
		}
		exact = exact && (uncut || round > 0)
		f.tryAll(d, handles)
	}
	if len(f.found) == 0 && !exact {
		handles, _, err := f.short.cutTreeHandles(ctx, 1, f.nodes, f.random)
		if err != nil {
			return nil, err
		}
		f.tryAll(f.short, handles)
	}
	slices.SortStableFunc(f.found, func(a, b violated) int { return cmp.Compare(a.slack, b.slack) })
	combs := f.spread(2 * want)
	f.memory = append(f.memory, combs...)
	return combs, nil
}

// spread takes the most violated combs, but only a few from each place, as those of one place do much the same work.
func (f *Finder) spread(most int) []Comb {
	var combs []Comb
	uses := make([]int, f.nodes)
	for _, c := range f.found {
		sum := 0
		for _, v := range c.Comb[0] {
			sum += uses[v]
		}
		if len(combs) < most && sum < crowd*len(c.Comb[0]) {
			combs = append(combs, c.Comb)
			for _, v := range c.Comb[0] {
				uses[v]++
			}
		}
	}
	return combs
}

// tryAll makes of each handle its best blossom, and a comb with teeth of any size.
func (f *Finder) tryAll(d *draft, handles [][]node) {
	for _, handle := range handles {
		key := uint64(0)
		for _, v := range handle {
			key += setKey(d.members[v])
		}
		d.start(handle)
		if d.blossom() <= -minViolation {
			f.finish(d)
		} else if !f.tried[key] {
			f.tried[key] = true
			f.offers = d.addTeeth(nil, f.offers)
			f.finish(d)
		}
	}
}

// adapt gives new teeth to the remembered combs that are nearly tight, and tightens them.
// It forgets those that have been slack for longest.
func (f *Finder) adapt(ctx context.Context) {
	var tight []Comb
	slack := f.memory[:0]
	for _, c := range f.memory {
		sum := -c.Need()
		for _, set := range c {
			sum += f.original.boundary(set)
		}
		if sum < whole {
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
		f.offers = f.short.addTeeth(teeth, f.offers)
		f.finish(f.short)
	}
	f.memory = append(slack, tight...)
	f.memory = slices.Delete(f.memory, 0, max(0, len(f.memory)-f.nodes-100))
}

// finish tightens a draft, and keeps it if it is then violated and new.
func (f *Finder) finish(d *draft) {
	if !d.valid() {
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
	c := Comb{slices.Clone(o.handle)}
	for _, t := range o.teeth {
		c = append(c, slices.Clone(t.nodes))
	}
	if key, slack := c.key(), o.slack(); !f.tried[key] && slack < -minViolation/2 {
		f.tried[key] = true
		f.found = append(f.found, violated{c, slack})
	}
}
