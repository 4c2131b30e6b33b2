package graphs

// A Shrunk graph has a node for each group of another graph's nodes.
type Shrunk struct {
	Groups [][]Node
	Edges  []Edge // between groups, with no loops or parallel edges, and no weight above the limit

	// Cuts are the cuts below the limit that the shrinking met, in the original nodes.
	Cuts []Cut
}

// Shrink contracts edges that a search for cuts lighter than limit does not need, by the tests of Padberg and
// Rinaldi (1990). It is safe: if the minimum cut is below the limit, then one of the result's Cuts or a cut of the
// shrunk graph is as light. It takes linear time.
func Shrink(nodes int, edges []Edge, limit float64) (*Shrunk, error) {
	if err := checkSearch(nodes, edges, limit); err != nil {
		return nil, err
	}
	found := newHarvest(nodes, edges, limit)
	s := shrink(nodes, edges, found)
	result := &Shrunk{Groups: make([][]Node, len(s.groups)), Edges: s.edges, Cuts: found.cuts}
	for v := range s.groups {
		result.Groups[v] = s.expand([]Node{Node(v)})
	}
	return result, nil
}

// A contraction is a graph whose nodes are groups of the original nodes.
type contraction struct {
	groups []group
	edges  []Edge
	next   []Node // links the original nodes of each group
}

type group struct {
	head, tail Node
	size       int32

	// known is the weight of the last cut reported within the group, for as long as the group stays that light.
	known float64
}

// expand lists the original nodes of some groups.
func (c *contraction) expand(groups []Node) []Node {
	size := 0
	for _, g := range groups {
		size += int(c.groups[g].size)
	}
	nodes := make([]Node, 0, size)
	for _, g := range groups {
		for v, k := c.groups[g].head, c.groups[g].size; k > 0; v, k = c.next[v], k-1 {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// shrink makes passes for as long as each removes a fifth of the nodes.
func shrink(nodes int, edges []Edge, found *harvest) *contraction {
	c := &contraction{groups: make([]group, nodes), edges: edges, next: make([]Node, nodes)}
	for v := range c.groups {
		c.groups[v] = group{head: Node(v), tail: Node(v), size: 1, known: found.limit}
	}
	s := shrinker{contraction: c, found: found, ceiling: found.limit,
		degree: make([]float64, nodes), tie: make([]float64, nodes), owner: make([]Node, nodes)}
	for {
		before := len(c.groups)
		s.pass()
		if 5*len(c.groups) >= 4*before {
			return c
		}
	}
}

// A shrinker grows one group at a time, by absorbing neighbours that no other group has taken in this pass.
type shrinker struct {
	*contraction
	found *harvest

	// No cut below the limit holds a heavier edge. Capping weights there keeps rounding errors small beside it.
	ceiling float64

	graph   *network
	degree  []float64
	tie     []float64 // the weight between each node and the growing group
	owner   []Node    // each node's number in the next graph; -1 until it has one
	touched []Node    // the nodes whose tie is not zero
	waiting []Node    // the nodes whose tie has grown since they were tested
}

func (s *shrinker) pass() {
	s.graph = newNetwork(len(s.groups), s.edges, false)
	for v := range Node(len(s.groups)) {
		s.owner[v], s.degree[v] = -1, 0
		halves := s.graph.at(v)
		for k := range halves {
			halves[k].residual = min(halves[k].residual, s.ceiling)
			s.degree[v] += halves[k].residual
		}
		s.report(v)
	}
	var groups []group
	s.edges = nil
	for v := range Node(len(s.groups)) {
		if s.owner[v] < 0 {
			s.grow(v, Node(len(groups)))
			groups = append(groups, s.groups[v])
		}
	}
	s.groups = groups
}

// grow absorbs into u all that it safely can, and lists its edges to the groups before it.
func (s *shrinker) grow(u, number Node) {
	s.enter(u, number)
	for len(s.waiting) > 0 {
		v := s.waiting[len(s.waiting)-1]
		s.waiting = s.waiting[:len(s.waiting)-1]
		// If the edge is half of either end's degree, moving that end across a cut does not make the cut heavier.
		// That leaves the cut around the end itself, which has been looked at.
		if s.owner[v] >= 0 || (s.tie[v] < s.ceiling && 2*s.tie[v] < min(s.degree[u], s.degree[v])*(1-roundoff)) {
			continue
		}
		a, b := &s.groups[u], s.groups[v]
		s.next[a.tail], a.tail, a.size, a.known = b.head, b.tail, a.size+b.size, min(a.known, b.known)
		s.degree[u] = max(0, s.degree[u]+s.degree[v]-2*s.tie[v])
		s.enter(v, number)
		s.report(u)
	}
	start := len(s.edges)
	for _, v := range s.touched {
		if o := s.owner[v]; o >= 0 && o != number {
			s.edges = append(s.edges, Edge{A: o, B: number, Weight: s.tie[v]})
		}
		s.tie[v] = 0
	}
	s.touched = s.touched[:0]
	s.mergeParallel(start)
}

func (s *shrinker) enter(v, number Node) {
	s.owner[v] = number
	for _, h := range s.graph.at(v) {
		if s.tie[h.head] == 0 {
			s.touched = append(s.touched, h.head)
		}
		s.tie[h.head] += h.residual
		if s.owner[h.head] < 0 {
			s.waiting = append(s.waiting, h.head)
		}
	}
}

// mergeParallel adds up the edges from start on, which share their B, wherever they share their A too.
func (s *shrinker) mergeParallel(start int) {
	for _, e := range s.edges[start:] {
		s.tie[e.A] += e.Weight
	}
	merged := s.edges[:start]
	for _, e := range s.edges[start:] {
		if s.tie[e.A] > 0 {
			e.Weight, s.tie[e.A] = min(s.tie[e.A], s.ceiling), 0
			merged = append(merged, e)
		}
	}
	s.edges = merged
}

// report offers the cut around a group, unless that is only a reported cut with more nodes.
func (s *shrinker) report(v Node) {
	g, degree := &s.groups[v], s.degree[v]
	switch {
	case !s.found.wants(degree):
		g.known = s.ceiling
	case degree < g.known-s.ceiling*roundoff && int(g.size) < len(s.next):
		g.known = degree
		s.found.add(s.expand([]Node{v}), degree)
	}
}
