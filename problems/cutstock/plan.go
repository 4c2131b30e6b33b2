package cutstock

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/pricing"
)

// A plan is a list of patterns with how often each is cut. A pattern lists its items in order, each once.
// It says nothing of stock, which [job.assign] chooses.
type plan []pricing.Use

// within is the part of the pattern that the demands still call for. It drops any element that is no item.
func within(pattern pricing.Column, demands []int64) pricing.Column {
	var part pricing.Column
	for at, item := range pattern.Elements {
		if int(item) < len(demands) && demands[item] > 0 {
			part.Add(item, min(pattern.At(at), float64(demands[item])))
		}
	}
	return part
}

// cut appends up to that many rolls of a pattern, leaves out the pieces that are not wanted, and lowers the demands.
func (p plan) cut(pattern pricing.Column, rolls int64, demands []int64) plan {
	for rolls > 0 {
		if pattern = within(pattern, demands); len(pattern.Elements) == 0 {
			break
		}
		times := rolls
		for at, item := range pattern.Elements {
			times = min(times, demands[item]/int64(pattern.At(at)))
		}
		for at, item := range pattern.Elements {
			demands[item] -= times * int64(pattern.At(at))
		}
		p = append(p, pricing.Use{Column: pattern, Times: float64(times)})
		rolls -= times
	}
	return p
}

// cutWhole appends the whole rolls of a fractional plan.
func (p plan) cutWhole(fractional plan, demands []int64) plan {
	for _, u := range fractional {
		p = p.cut(u.Column, int64(u.Times+wholeTolerance), demands)
	}
	return p
}

// firstFit fills roll after roll with the longest pieces that fit, each time of the stock that costs least for what it
// then holds. If the stock runs out it goes on as if there were more. Its time does not depend on the quantities.
func (j *job) firstFit() plan {
	demands, left := slices.Clone(j.demands), j.assign(nil).left
	var wanted []int
	for item := range demands {
		wanted = append(wanted, item)
	}
	done := func(item int) bool { return demands[item] == 0 }
	var p plan
	for wanted = slices.DeleteFunc(wanted, done); len(wanted) > 0; {
		pattern, times, chosen := pricing.Column{}, int64(0), -1
		rate := math.Inf(1)
		for k, s := range j.stocks {
			if left[k] < 1 || s.capacity < j.weights[wanted[0]] {
				continue
			}
			candidate, most := j.fill(s.capacity, wanted, demands)
			if perLength := s.cost / float64(j.weight(candidate)); perLength < rate {
				pattern, times, chosen, rate = candidate, int64(min(float64(most), left[k])), k, perLength
			}
		}
		if chosen >= 0 {
			left[chosen] -= float64(times)
		} else {
			pattern, times = j.fill(j.capacity, wanted, demands)
		}
		p = p.cut(pattern, times, demands)
		if len(p)%64 == 0 {
			wanted = slices.DeleteFunc(wanted, done)
		}
		for len(wanted) > 0 && done(wanted[0]) {
			wanted = wanted[1:]
		}
	}
	return p
}

// fill fills a roll with the longest of the wanted items that fit, and says how often the demands allow that pattern.
func (j *job) fill(room int64, wanted []int, demands []int64) (pattern pricing.Column, times int64) {
	times = math.MaxInt64
	for at := 0; at < len(wanted); at++ {
		skip, _ := slices.BinarySearchFunc(wanted[at:], room, func(item int, room int64) int { return cmp.Compare(room, j.weights[item]) })
		for at += skip; at < len(wanted) && demands[wanted[at]] == 0; {
			at++
		}
		if at < len(wanted) {
			item := wanted[at]
			n := min(demands[item], room/j.weights[item])
			pattern.Add(pricing.Element(item), float64(n))
			room -= n * j.weights[item]
			times = min(times, demands[item]/n)
		}
	}
	return pattern, times
}

// round cuts the whole rolls of a fractional plan, and the rest by first fit. The result cuts exactly what is ordered.
func (j *job) round(fractional plan) plan {
	demands := slices.Clone(j.demands)
	p := plan(nil).cutWhole(fractional, demands)
	return append(p, j.after(p, demands).firstFit()...)
}

// patterns states a plan in the user's lengths, with equal patterns merged and the most used first.
func (j *job) patterns(p plan) []Pattern {
	var all []Pattern
	for _, u := range j.assign(p).batches {
		s := j.stocks[u.stock]
		pattern, room := Pattern{Rolls: u.Times, Stock: s.number, Material: j.material}, s.capacity
		for at, item := range u.Column.Elements {
			n := int64(u.Column.At(at))
			pattern.Pieces = append(pattern.Pieces, Order{j.lengths[item], n})
			room -= n * j.weights[item]
		}
		pattern.Offcut = j.offcut(room)
		all = append(all, pattern)
	}
	slices.SortStableFunc(all, comparePieces)
	merged := []Pattern{}
	for _, pattern := range all {
		if n := len(merged); n > 0 && comparePieces(merged[n-1], pattern) == 0 {
			merged[n-1].Rolls += pattern.Rolls
		} else if pattern.Rolls > 0 && len(pattern.Pieces) > 0 {
			merged = append(merged, pattern)
		}
	}
	slices.SortStableFunc(merged, func(a, b Pattern) int { return cmp.Compare(b.Rolls, a.Rolls) })
	return merged
}

// offcut is what remains of the room after the last piece once that piece is cut free.
func (j *job) offcut(room int64) float64 {
	return float64(max(0, room-j.kerf)) / math.Pow10(j.decimals)
}

func comparePieces(a, b Pattern) int {
	return cmp.Or(cmp.Compare(a.Stock, b.Stock), slices.CompareFunc(b.Pieces, a.Pieces, func(x, y Order) int {
		return cmp.Or(cmp.Compare(x.Length, y.Length), cmp.Compare(x.Quantity, y.Quantity))
	}))
}
