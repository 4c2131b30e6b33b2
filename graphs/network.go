package graphs

// A network is a residual graph in which flow is sent from one node to a set of sinks. Its searches stop at the
// nearest sink and clear nothing, so they cost only what they visit.
type network struct {
	first []int32 // the halves at v are halves[first[v]:first[v+1]]
	half  []flowHalf
	sink  []bool

	via     []int32 // the half by which the search reached each node
	seen    []int   // the last search that reached each node
	search  int
	reached []Node
}

// newNetwork gives each edge its weight as capacity from A to B and, unless directed, from B to A.
func newNetwork(nodes int, edges []Edge, directed bool) *network {
	// Counts stand two places on, so that filling moves each start into its own place.
	first := make([]int32, nodes+2)
	for _, e := range edges {
		if e.Weight > 0 && e.A != e.B {
			first[e.A+2]++
			first[e.B+2]++
		}
	}
	for v := 1; v < len(first); v++ {
		first[v] += first[v-1]
	}
	half := make([]flowHalf, first[nodes+1])
	for _, e := range edges {
		if e.Weight == 0 || e.A == e.B {
			continue
		}
		out, back := first[e.A+1], first[e.B+1]
		first[e.A+1]++
		first[e.B+1]++
		half[out], half[back] = flowHalf{e.Weight, e.B, back}, flowHalf{e.Weight, e.A, out}
		if directed {
			half[back].residual = 0
		}
	}
	return &network{first: first[:nodes+1], half: half}
}

func (g *network) nodes() int { return len(g.first) - 1 }

func (g *network) at(v Node) []flowHalf { return g.half[g.first[v]:g.first[v+1]] }

// prepare makes room for sending flow.
func (g *network) prepare() {
	n := g.nodes()
	g.sink, g.via, g.seen = make([]bool, n), make([]int32, n), make([]int, n)
}

// send adds flow from source to the sinks along shortest paths, until it has added limit or no path is left.
// In the second case reached is the smallest source side of a minimum cut.
func (g *network) send(source Node, limit float64) float64 {
	value := 0.0
	for value < limit {
		end := g.nearestSink(source, limit*roundoff)
		if end < 0 {
			break
		}
		amount := g.half[g.via[end]].residual
		for v := end; v != source; v = g.tail(g.via[v]) {
			amount = min(amount, g.half[g.via[v]].residual)
		}
		for v := end; v != source; v = g.tail(g.via[v]) {
			h := &g.half[g.via[v]]
			h.residual -= amount
			g.half[h.mate].residual += amount
		}
		value += amount
	}
	return value
}

func (g *network) tail(half int32) Node { return g.half[g.half[half].mate].head }

// nearestSink searches breadth first through halves with more than dust left, and returns -1 if it meets no sink.
func (g *network) nearestSink(source Node, dust float64) Node {
	g.search++
	g.seen[source] = g.search
	g.reached = append(g.reached[:0], source)
	for i := 0; i < len(g.reached); i++ {
		v := g.reached[i]
		for k, h := range g.at(v) {
			if h.residual <= dust || g.seen[h.head] == g.search {
				continue
			}
			g.seen[h.head], g.via[h.head] = g.search, g.first[v]+int32(k)
			if g.sink[h.head] {
				return h.head
			}
			g.reached = append(g.reached, h.head)
		}
	}
	return -1
}

// unreached lists those of the nodes that the last search did not reach.
func (g *network) unreached(nodes []Node) []Node {
	rest := make([]Node, 0, len(nodes)-len(g.reached))
	for _, v := range nodes {
		if g.seen[v] != g.search {
			rest = append(rest, v)
		}
	}
	return rest
}
