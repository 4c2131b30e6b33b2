package graphs

// A nodeHeap is a 4-ary heap of nodes whose keys can fall.
type nodeHeap struct {
	entries []heapEntry
	place   []int32 // one more than each node's index in entries; 0 for a node that is not there
}

type heapEntry struct {
	key  float64
	node Node
}

func newNodeHeap(nodes int) nodeHeap {
	return nodeHeap{entries: make([]heapEntry, 0, nodes), place: make([]int32, nodes)}
}

// lower adds v, or lowers its key.
func (h *nodeHeap) lower(v Node, key float64) {
	i := int(h.place[v]) - 1
	if i < 0 {
		i = len(h.entries)
		h.entries = h.entries[:i+1]
	}
	entries, place := h.entries, h.place
	for i > 0 {
		up := (i - 1) >> 2
		above := entries[up]
		if above.key <= key {
			break
		}
		entries[i], place[above.node] = above, int32(i+1)
		i = up
	}
	entries[i], place[v] = heapEntry{key, v}, int32(i+1)
}

// pop removes the node with the least key.
func (h *nodeHeap) pop() Node {
	n := len(h.entries) - 1
	top, last, place := h.entries[0].node, h.entries[n], h.place
	entries := h.entries[:n]
	h.entries = entries
	place[top] = 0
	if n == 0 {
		return top
	}
	i := 0
	for child := 1; child < n; child = 4*i + 1 {
		least, key := child, entries[child].key
		for j, end := child+1, min(child+4, n); j < end; j++ {
			if k := entries[j].key; k < key {
				least, key = j, k
			}
		}
		if key >= last.key {
			break
		}
		entries[i] = entries[least]
		place[entries[i].node] = int32(i + 1)
		i = least
	}
	entries[i], place[last.node] = last, int32(i+1)
	return top
}
