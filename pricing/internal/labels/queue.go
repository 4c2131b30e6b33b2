package labels

// A candidate is a step from a label, which has not been checked for dominance yet.
type candidate struct {
	parent, step int32
}

// A chunk is a piece of the list of candidates for one node and bucket.
type chunk struct {
	items      [31]candidate
	size, next int32
}

// A queue holds the candidates of every node and bucket, in chunks that it reuses. Chunk 0 ends a list.
type queue struct {
	heads  []int32
	chunks []chunk
	free   int32
}

func (q *queue) reset(lists int) {
	q.heads = zeroed(q.heads, lists)
	q.chunks = append(q.chunks[:0], chunk{size: int32(len(chunk{}.items))})
	q.free = 0
}

func (q *queue) push(list int, c candidate) {
	head := &q.chunks[q.heads[list]]
	if int(head.size) == len(head.items) {
		head = q.lengthen(list)
	}
	head.items[head.size] = c
	head.size++
}

func (q *queue) lengthen(list int) *chunk {
	id := q.free
	if id == 0 {
		id = int32(len(q.chunks))
		q.chunks = append(q.chunks, chunk{})
	}
	c := &q.chunks[id]
	q.free = c.next
	c.size, c.next, q.heads[list] = 0, q.heads[list], id
	return c
}

// drain empties a list, and appends its candidates to all.
func (q *queue) drain(list int, all []candidate) []candidate {
	for id := q.heads[list]; id != 0; {
		c := &q.chunks[id]
		all = append(all, c.items[:c.size]...)
		id, c.next, q.free = c.next, q.free, id
	}
	q.heads[list] = 0
	return all
}
