package pool

import (
	"maps"
	"slices"

	"github.com/colgen/colgen/pricing"
)

// A Knapsack is what a pricing.Knapsack declares.
type Knapsack struct {
	Items    []pricing.Item
	Capacity int64
}

// knapsacks is Pool.Knapsacks. It asks for the very type: an oracle that embeds a knapsack may have other columns.
func (p *Problem) knapsacks() (all []Knapsack) {
	unfit := func(item pricing.Item) bool {
		e := item.Element
		return e < 0 || int(e) >= len(p.Elements) || !p.Elements[e].Integer || p.Elements[e].Plain
	}
	for _, sub := range p.Subproblems {
		k, ok := sub.Oracle.(*pricing.Knapsack)
		if !ok || len(sub.Blocks) > 1 || sub.Blocks[0].Step != 1 || sub.Blocks[0].Distinct {
			return nil
		}
		items := k.Items()
		if slices.ContainsFunc(items, unfit) {
			return nil
		}
		all = append(all, Knapsack{items, k.Capacity()})
	}
	return all
}

// groups is Pool.Groups.
func (p *Problem) groups() []int {
	size, unfit := map[int]int{}, map[int]bool{}
	for _, sub := range p.Subproblems {
		for _, b := range sub.Blocks {
			size[b.Group]++
			unfit[b.Group] = unfit[b.Group] || b.Step != 1 || b.Distinct
		}
	}
	maps.DeleteFunc(size, func(group, blocks int) bool { return blocks < 2 || unfit[group] })
	return slices.Sorted(maps.Keys(size))
}

// UsedOnce marks the integer elements that some optimal solution uses at most once each, if every column is used an
// integral number of times. Either a row of the element's own says so, or the element can be trimmed from all columns
// but one: it is in one covering row of its own and in no other row, it costs something or nothing, and every block is
// hereditary. Trim allows that. UsedOnce also says whether any element of such a covering row is marked, and any not.
func (p *Pool) UsedOnce(trim bool) (once []bool, trimmed, untrimmed bool) {
	once = make([]bool, len(p.Problem.Elements))
	for k := range p.Blocks {
		b := &p.Blocks[k]
		if b.Step != 1 || b.Distinct {
			return once, false, false
		}
		trim = trim && (b.Hereditary || p.Knapsacks != nil)
	}
	ties := make([]int, len(once)) // what would be hurt by taking the element out of a column
	for _, r := range p.Problem.Rows {
		for _, t := range r.Terms {
			ties[t.Element]++
		}
	}
	for _, knapsack := range p.Knapsacks {
		for _, item := range knapsack.Items {
			if item.Weight < 0 {
				ties[item.Element]++
			}
		}
	}
	for _, r := range p.Problem.Rows {
		if len(r.Terms) != 1 || !p.IsInteger(r.Terms[0].Element) || p.Problem.Elements[r.Terms[0].Element].Plain {
			continue
		}
		e, coef := r.Terms[0].Element, r.Terms[0].Coef
		least, most := min(r.Lower/coef, r.Upper/coef), max(r.Lower/coef, r.Upper/coef)
		switch {
		case most < 2:
			once[e] = true
		case !(least > 0 && least <= 1):
		case trim && ties[e] == 1 && p.Form.Sign*p.Problem.Elements[e].Cost >= 0:
			once[e], trimmed = true, true
		default:
			untrimmed = true
		}
	}
	return once, trimmed, untrimmed
}
