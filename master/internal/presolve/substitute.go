package presolve

import (
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/sparse"
)

const (
	longColumn = 12  // past this size a column goes only through an equation with two entries
	longRow    = 200 // past this size a row's activity is not recomputed for the sake of one column
	maxFill    = 4   // the most entries that a substitution may add, over those that it removes
)

// substituteColumns solves equations for one of their variables, where that removes the row, or the column is a slack.
func (w *work) substituteColumns(pass int) {
	for i := w.n; int(i) < len(w.gone) && w.effort > 0 && w.goOn(i); i++ {
		if !w.gone[i] && w.size[i] == 2 && w.lower[i] == w.upper[i] {
			w.substituteDoubleton(i)
		}
	}
	for j := int32(0); j < w.n && w.effort > 0 && w.goOn(j); j++ {
		if w.gone[j] || !w.changed[j] && pass != slackPass || w.size[j] == 0 || w.size[j] > longColumn || w.lower[j] == w.upper[j] {
			continue
		}
		w.changed[j] = false
		if w.size[j] == 1 {
			w.substituteSingleton(j, pass >= slackPass)
		} else if e := w.choosePivot(j); e.Index >= 0 && w.impliedFree(j) {
			w.substitute(e.Index, j, e.Value)
			w.dropRow(e.Index)
		}
	}
}

// slackPass is the first pass that turns columns into slacks. That ends an equation, so the other uses of it come first.
const slackPass = 2

func (w *work) substituteDoubleton(i int32) {
	row := w.line(i)
	out, stay := row[0], row[1]
	if w.size[out.Index] > w.size[stay.Index] {
		out, stay = stay, out
	}
	if math.Abs(out.Value) < pivotShare/10*math.Abs(stay.Value) {
		out, stay = stay, out
	}
	if w.lower[out.Index] < w.upper[out.Index] {
		w.substitute(i, out.Index, out.Value)
		w.reduceRow(i)
	}
}

func (w *work) substituteSingleton(j int32, asSlack bool) {
	e := w.line(j)[0]
	i := e.Index
	if w.size[i] < 2 || w.stale(i) || math.Abs(e.Value) < leastShare*w.activity(i).largest {
		return
	}
	if !w.impliedFree(j) {
		if asSlack && w.lower[i] == w.upper[i] && w.cost[j] == 0 {
			w.substitute(i, j, e.Value)
		}
		return
	}
	if w.lower[i] < w.upper[i] { // the row's dual is known, and says at which bound the row stands
		dual := w.cost[j] / e.Value
		atUpper, bound := dual < 0 || dual == 0 && !num.Finite(w.lower[i]), w.lower[i]
		if atUpper {
			bound = w.upper[i]
		}
		if !num.Finite(bound) {
			return
		}
		w.history.add(step{kind: tightened, row: i, atUpper: atUpper}, nil, nil)
		w.setBounds(i, bound, bound)
	}
	w.substitute(i, j, e.Value)
	w.dropRow(i)
}

// stale reports whether a row's activity is unknown, and too dear to compute.
func (w *work) stale(i int32) bool { return w.size[i] > longRow && !w.activities[i-w.n].known }

// impliedFree reports whether the rows keep a variable within its bounds.
func (w *work) impliedFree(j int32) bool {
	lowerHolds, upperHolds := !num.Finite(w.lower[j]), !num.Finite(w.upper[j])
	for _, e := range w.line(j) {
		if lowerHolds && upperHolds {
			break
		}
		if w.stale(e.Index) {
			continue
		}
		a := w.activity(e.Index)
		least, most := w.termRange(j, e.Value)
		rest, ok := a.most.without(most)
		leastHolds := ok && w.lower[e.Index]-rest >= least-cancelled*math.Abs(rest)
		rest, ok = a.least.without(least)
		mostHolds := ok && w.upper[e.Index]-rest <= most+cancelled*math.Abs(rest)
		if e.Value < 0 {
			leastHolds, mostHolds = mostHolds, leastHolds
		}
		lowerHolds, upperHolds = lowerHolds || leastHolds, upperHolds || mostHolds
	}
	return lowerHolds && upperHolds
}

// choosePivot returns the entry of column j in the shortest equation that is safe to solve for it, and causes little
// fill. Its index is -1 if there is none.
func (w *work) choosePivot(j int32) sparse.Entry {
	column, largest := w.line(j), 0.0
	for _, e := range column {
		largest = max(largest, math.Abs(e.Value))
	}
	best := sparse.Entry{Index: -1}
	for _, e := range column {
		i := e.Index
		fill := int(w.size[i]-2)*int(w.size[j]-2) - 2
		if w.lower[i] != w.upper[i] || fill > maxFill || w.stale(i) || best.Index >= 0 && w.size[i] >= w.size[best.Index] {
			continue
		}
		inColumn, inRow := math.Abs(e.Value)/largest, math.Abs(e.Value)/w.activity(i).largest
		if max(inColumn, inRow) >= pivotShare && min(inColumn, inRow) >= leastShare {
			best = e
		}
	}
	return best
}

// substitute solves equation i for variable j, whose entry there is a, and removes j. The row stays, to hold j's bounds.
func (w *work) substitute(i, j int32, a float64) {
	b := w.lower[i]
	row, column := w.history.add(step{kind: substituted, row: i, col: j, pivot: a, value: b, cost: w.cost[j]}, w.line(i), w.line(j))
	w.remove(j)
	for _, e := range column {
		if e.Index != i {
			w.subtractRow(e.Index, e.Value/a, row)
			w.shiftRow(e.Index, e.Value/a*b)
		}
	}
	if dual := w.cost[j] / a; dual != 0 {
		w.offset += dual * b
		for _, e := range row {
			w.cost[e.Index] = minus(w.cost[e.Index], dual*e.Value)
		}
	}
	least, most := w.termRange(j, a)
	w.setBounds(i, minus(b, most), minus(b, least))
}

// subtractRow takes a multiple of the given entries from row i.
func (w *work) subtractRow(i int32, factor float64, entries []sparse.Entry) {
	row := w.line(i)
	w.effort -= len(row)
	for k, e := range entries {
		w.place[e.Index] = int32(k) + 1
	}
	for k := len(row) - 1; k >= 0; k-- {
		j := row[k].Index
		if w.place[j] == 0 {
			continue
		}
		value := minus(row[k].Value, factor*entries[w.place[j]-1].Value)
		w.place[j] = 0
		w.setEntry(i, k, value)
		for at, e := range w.lines.At(j) {
			if e.Index == i {
				w.effort -= at
				w.setEntry(j, at, value)
				break
			}
		}
	}
	for _, e := range entries {
		if j := e.Index; w.place[j] != 0 && !w.gone[j] {
			w.lines.Push(i, sparse.Entry{Index: j, Value: -factor * e.Value})
			w.lines.Push(j, sparse.Entry{Index: i, Value: -factor * e.Value})
			w.size[i]++
			w.size[j]++
		}
		w.place[e.Index] = 0
	}
}

func (w *work) setEntry(line int32, at int, value float64) {
	if w.lines.At(line)[at].Value = value; value == 0 {
		w.lines.RemoveAt(line, at)
		w.size[line]--
	}
}
