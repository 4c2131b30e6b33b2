package labels

// A heap gives out labels from the lowest key up. The key is in the field price.
type heap []ranked

func (h *heap) push(x ranked) {
	*h = append(*h, x)
	items := *h
	i := len(items) - 1
	for ; i > 0 && x.price < items[(i-1)/2].price; i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i] = x
}

func (h *heap) pop() ranked {
	items, last := *h, len(*h)-1
	top, x := items[0], items[last]
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && items[child+1].price < items[child].price {
			child++
		}
		if x.price <= items[child].price {
			break
		}
		items[i], i = items[child], child
	}
	items[i], *h = x, items[:last]
	return top
}
