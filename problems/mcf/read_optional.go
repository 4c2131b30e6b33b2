package mcf

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/text"
)

// The optional columns of the tables of arcs and of demands.
const (
	tollColumn     text.Column = "toll|tolls"
	lengthColumn   text.Column = "length|distance|dist|km|miles"
	delayColumn    text.Column = "delay|latency"
	bColumn        text.Column = "b|alpha|bprb|bpralpha|vdfalpha"
	powerColumn    text.Column = "power|beta|bprpower|bprbeta|vdfbeta"
	maxCostColumn  text.Column = "maxcost|costlimit"
	maxDelayColumn text.Column = "maxdelay|delaylimit|maxlatency|latencylimit"
)

// arcExtras reads the columns of a table of arcs that only some runs use.
type arcExtras struct {
	file  *text.File
	table *text.Table

	cost, toll, length, delay, b, power int // positions; -1 where there is no such column
	warned                              map[int]bool
}

func findArcExtras(f *text.File, t *text.Table, cost int) *arcExtras {
	return &arcExtras{
		file: f, table: t, cost: cost, toll: t.Column(tollColumn), length: t.Column(lengthColumn), delay: t.Column(delayColumn),
		b: t.Column(bColumn), power: t.Column(powerColumn), warned: map[int]bool{},
	}
}

// read fills in an arc from the current row.
func (x *arcExtras) read(arc *Arc) {
	number := func(column int, ifEmpty float64) float64 {
		if column == x.cost {
			return arc.Cost
		}
		return x.number(column, ifEmpty)
	}
	arc.Toll, arc.Length, arc.Delay = number(x.toll, 0), number(x.length, 0), number(x.delay, 0)
	arc.setBPR(BPR{B: number(x.b, standardBPR.B), Power: number(x.power, standardBPR.Power)})
}

// number gives NaN, and a warning, for a cell that is no number: only a run that needs the column must fail.
func (x *arcExtras) number(column int, ifEmpty float64) float64 {
	if x.table.Cell(column) == "" {
		return ifEmpty
	}
	value, err := x.table.Float(column)
	if err == nil {
		return value
	}
	if !x.warned[column] {
		x.warned[column] = true
		x.file.Warnf(x.table.Line(), "%s is not a number, so the column %s cannot be used",
			text.Quote(x.table.Cell(column)), text.Quote(x.table.Header[column]))
	}
	return math.NaN()
}

func (a *Arc) setBPR(bpr BPR) {
	if bpr != standardBPR {
		a.BPR = new(bpr)
	}
}

// demandLimits reads the limits on a demand's paths.
type demandLimits struct {
	table       *text.Table
	cost, delay int  // positions; -1 where there is no such column
	delayIsCost bool // the network has no delays but its costs
}

func (in *Instance) findDemandLimits(t *text.Table) demandLimits {
	delayed := slices.ContainsFunc(in.Arcs, func(a Arc) bool { return a.Delay != 0 })
	return demandLimits{table: t, cost: t.Column(maxCostColumn), delay: t.Column(maxDelayColumn), delayIsCost: !delayed}
}

// read fills in a demand from the current row.
func (l demandLimits) read(d *Demand) error {
	cost, errCost := l.limit(l.cost)
	delay, errDelay := l.limit(l.delay)
	if l.delayIsCost {
		cost, delay = min(cost, delay), math.Inf(1)
	}
	if cost <= maxMagnitude {
		d.MaxCost = cost
	}
	if delay <= maxMagnitude {
		d.MaxDelay = delay
	}
	return cmp.Or(errCost, errDelay)
}

func (l demandLimits) limit(column int) (float64, error) {
	cell := l.table.Cell(column)
	if text.IsUnlimited(cell) {
		return math.Inf(1), nil
	}
	limit, err := l.table.Float(column)
	if err == nil && limit <= 0 {
		return 0, l.table.Errorf("%s %s is not positive; leave it empty for no limit", text.Printable(l.table.Header[column]), text.Quote(cell))
	}
	return limit, err
}
