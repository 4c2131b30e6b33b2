package matching

// A queue gives out nodes by distance. Those at the distance last given out skip the heap and leave in the order
// that they came, so a search crosses a plateau of ties breadth first.
type queue struct {
	heap  []entry
	level []int32
	head  int
	now   float64
}

type entry struct {
	distance float64
	node     int32
}

func (q *queue) reset() { *q = queue{heap: q.heap[:0], level: q.level[:0]} }

func (q *queue) push(node int32, distance float64) {
	if distance <= q.now {
		q.level = append(q.level, node)
		return
	}
	i := len(q.heap)
	q.heap = append(q.heap, entry{})
	for ; i > 0 && q.heap[(i-1)/2].distance > distance; i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = entry{distance, node}
}

func (q *queue) pop() (node int32, distance float64, ok bool) {
	if q.head < len(q.level) {
		q.head++
		return q.level[q.head-1], q.now, true
	}
	n := len(q.heap) - 1
	if n < 0 {
		return 0, 0, false
	}
	top, last, i := q.heap[0], q.heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if q.heap[child+1].distance < q.heap[child].distance {
			child++
		}
		if q.heap[child].distance >= last.distance {
			break
		}
		q.heap[i], i = q.heap[child], child
	}
	q.heap[i] = last
	q.heap, q.now = q.heap[:n], top.distance
	return top.node, top.distance, true
}
