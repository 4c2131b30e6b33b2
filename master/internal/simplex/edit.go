package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// BoundsChanged tells the engine that bounds of its problem have changed.
func (e *Engine) BoundsChanged() { e.vertex.valuesTrue = false }

// CostsChanged tells the engine that costs of its problem have changed.
func (e *Engine) CostsChanged() { e.vertex.dualsTrue, e.newCosts = false, true }

// ColumnsAdded tells the engine of the problem's last count columns. They are nonbasic, so the factors stay.
func (e *Engine) ColumnsAdded(count int) {
	v := &e.vertex
	at := v.problem.Cols.Len() - count
	v.position, v.side = sparse.Insert(v.position, at, count, -1), sparse.Insert(v.side, at, count, atLower)
	for k, j := range v.head {
		if int(j) >= at {
			v.head[k] += int32(count)
		}
	}
	e.BoundsChanged()
	e.CostsChanged()
}

// RowsAdded tells the engine of the problem's last count rows. Their logical variables are basic.
func (e *Engine) RowsAdded(count int) {
	v := &e.vertex
	for range count {
		v.position = append(v.position, int32(len(v.head)))
		v.head = append(v.head, int32(len(v.side)))
		v.members = append(v.members, member{weight: 1})
		v.side = append(v.side, held)
	}
	v.forget()
}

// Delete removes variables from the problem, and with a logical one its row. What is left of the basis stays.
func (e *Engine) Delete(variables []int32) {
	v := &e.vertex
	n := int32(v.problem.Cols.Len())
	e.release(variables)
	for _, j := range variables {
		v.factored = v.factored && j < n && v.position[j] < 0
	}
	newIndex := v.problem.Delete(variables)
	v.position, v.side = sparse.Keep(v.position, newIndex), sparse.Keep(v.side, newIndex)
	kept := 0
	for k, j := range v.head {
		if j >= 0 && newIndex[j] >= 0 {
			v.head[kept], v.members[kept] = newIndex[j], v.members[k]
			v.position[newIndex[j]] = int32(kept)
			kept++
		}
	}
	v.head, v.members = v.head[:kept], v.members[:kept]
	e.square()
}

// release pivots into the basis the logical variables among those given, so that their rows can go and leave a basis.
func (e *Engine) release(variables []int32) {
	v := &e.vertex
	n := int32(v.problem.Cols.Len())
	if !slices.ContainsFunc(variables, func(j int32) bool { return j >= n && v.position[j] < 0 }) {
		return
	}
	e.weights = sparse.Filled(e.weights, len(v.side), 1) // how much we like to see each variable leave
	for _, j := range variables {
		e.weights[j] = 0
	}
	for _, j := range variables {
		if j < n || v.position[j] >= 0 {
			continue
		}
		if !v.factored || v.worn() {
			v.factorize()
		}
		var best sparse.Entry
		for _, c := range v.solveColumn(j) {
			if e.weights[v.head[c.Index]]*math.Abs(c.Value) > math.Abs(best.Value) {
				best = c
			}
		}
		if v.position[j] < 0 && math.Abs(best.Value) > safePivot {
			v.inverseRow(best.Index)
			v.exchange(best.Index, j, best.Value)
		}
	}
}

// square gives the basis as many positions as there are rows. A surplus is dropped from the end, and empty positions are
// filled when the basis is next factorised, which is at once.
func (e *Engine) square() {
	v := &e.vertex
	m := v.problem.Rows.Len()
	v.valuesTrue, v.dualsTrue = false, false
	for _, j := range v.head[min(m, len(v.head)):] {
		v.position[j] = -1
	}
	short := max(0, m-len(v.head))
	v.head = sparse.Insert(v.head, len(v.head), short, -1)[:m]
	v.members = sparse.Resize(v.members, m)
	if short > 0 {
		v.factorize()
	}
}

// Position says where variable j stands.
func (e *Engine) Position(j int) lp.Position {
	v := &e.vertex
	switch s := v.side[j]; {
	case v.position[j] >= 0:
		return lp.Basic
	case s == atUpper, s == held && v.dualsTrue && v.d[j] < 0:
		return lp.AtUpper
	}
	return lp.AtLower
}

// SetBasis moves every variable to the given position. A variable that stays basic keeps its weight, and if all do the
// factors stay too. Of too many basic variables, those with the longest columns are dropped.
func (e *Engine) SetBasis(position func(j int) lp.Position) {
	v := &e.vertex
	e.chosen = e.chosen[:0]
	same := true
	for j, at := range v.position {
		switch position(j) {
		case lp.Basic:
			if v.side[j] = held; at < 0 {
				e.chosen = append(e.chosen, int32(j))
			}
			continue
		case lp.AtUpper:
			v.side[j] = atUpper
		default:
			v.side[j] = atLower
		}
		v.position[j], same = -1, same && at < 0
	}
	v.valuesTrue, e.cold, e.wasInfeasible, e.newCosts = false, false, false, false
	if same && len(e.chosen) == 0 {
		return
	}
	kept := 0
	for k, j := range v.head {
		if v.position[j] >= 0 {
			v.head[kept], v.members[kept] = j, v.members[k]
			kept++
		}
	}
	v.head = append(v.head[:kept], e.chosen...)
	v.members = sparse.Insert(v.members[:kept], kept, len(e.chosen), member{weight: 1})
	if len(v.head) > v.problem.Rows.Len() {
		e.shortestFirst()
	}
	for k, j := range v.head {
		v.position[j] = int32(k)
	}
	v.factored = false
	e.square()
}

func (e *Engine) shortestFirst() {
	v := &e.vertex
	length := func(j int32) int32 {
		if int(j) >= v.problem.Cols.Len() {
			return 0
		}
		return v.problem.Cols.Size(j)
	}
	slices.SortStableFunc(v.head, func(a, b int32) int { return cmp.Compare(length(a), length(b)) })
	v.members = sparse.Filled(v.members, len(v.head), member{weight: 1})
}
