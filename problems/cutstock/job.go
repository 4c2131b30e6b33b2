package cutstock

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// A job is the orders of one material, with the stock for them, in whole units. Jobs share nothing, so each is solved by
// itself. Every piece, and every roll, is one kerf longer. The items are the distinct lengths, longest first, and are the
// elements of the columns.
type job struct {
	material string
	decimals int
	kerf     int64

	lengths []float64
	weights []int64
	demands []int64

	stocks   []stock // the cheapest first
	capacity int64   // of the longest
	longest  float64 // its length
	step     *big.Rat
}

// jobs checks the instance, and splits it by material. There is always at least one.
func (in *Instance) jobs() ([]*job, error) {
	if err := in.check(); err != nil {
		return nil, err
	}
	var materials []string
	quantities := map[string]map[float64]int64{}
	for i, o := range in.Orders {
		key := strings.ToLower(in.material(i))
		if o.Quantity == 0 {
			continue
		}
		if quantities[key] == nil {
			materials, quantities[key] = append(materials, in.material(i)), map[float64]int64{}
		}
		quantities[key][o.Length] += o.Quantity
		if len(quantities[key]) > mostLengths {
			return nil, fmt.Errorf("more than %d different lengths are ordered", mostLengths)
		}
	}
	if err := in.checkSharing(materials); err != nil {
		return nil, err
	}
	if materials == nil {
		materials = []string{""}
	}
	jobs := make([]*job, len(materials))
	for k, material := range materials {
		var err error
		if jobs[k], err = in.newJob(material, quantities[strings.ToLower(material)]); err != nil {
			return nil, err
		}
	}
	return jobs, nil
}

// checkSharing refuses stock and orders whose materials cannot be matched without a guess.
func (in *Instance) checkSharing(materials []string) error {
	if len(materials) > mostMaterials {
		return fmt.Errorf("more than %d materials are ordered", mostMaterials)
	}
	for _, s := range in.Stocks {
		if s.Material == "" && s.Count > 0 && len(materials) > 1 {
			return fmt.Errorf("the orders have several materials, so say of which the %d rolls of %s are", s.Count, decimal(s.Length))
		}
	}
	servesAll := func(s Stock) bool { return s.Material == "" }
	if slices.Contains(materials, "") && len(in.Stocks) > 0 && !slices.ContainsFunc(in.Stocks, servesAll) {
		return errors.New("every stock has a material, but some orders have none; give them one")
	}
	return nil
}

func (in *Instance) newJob(material string, quantities map[float64]int64) (*job, error) {
	j := &job{material: material, lengths: slices.Sorted(maps.Keys(quantities))}
	slices.Reverse(j.lengths)
	var stockLengths []float64
	if len(in.Stocks) == 0 {
		j.stocks, stockLengths = []stock{{cost: 1, count: math.Inf(1)}}, []float64{in.Stock}
	}
	for k, s := range in.Stocks {
		if s.serves(material) {
			j.stocks = append(j.stocks, stock{number: k + 1, cost: s.Cost, count: cmp.Or(float64(s.Count), math.Inf(1))})
			stockLengths = append(stockLengths, s.Length)
		}
	}
	units, decimals, err := inWholeUnits(slices.Concat(stockLengths, []float64{in.Kerf}, j.lengths))
	if err != nil {
		return nil, err
	}
	j.decimals, j.kerf, j.weights = decimals, units[len(j.stocks)], units[len(j.stocks)+1:]
	for item, length := range j.lengths {
		j.weights[item] += j.kerf
		j.demands = append(j.demands, quantities[length])
	}
	for k := range j.stocks {
		j.stocks[k].capacity = units[k] + j.kerf
		j.capacity, j.longest = max(j.capacity, j.stocks[k].capacity), max(j.longest, stockLengths[k])
	}
	slices.SortStableFunc(j.stocks, func(a, b stock) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.capacity, b.capacity)) })
	j.step = costStep(j.stocks)
	return j, nil
}

// inWholeUnits counts lengths in units of the finest decimal that any of them has.
func inWholeUnits(lengths []float64) (units []int64, decimals int, err error) {
	var finest float64
	for _, x := range lengths {
		_, fraction, _ := strings.Cut(decimal(x), ".")
		if len(fraction) > decimals || finest == 0 {
			decimals, finest = len(fraction), x
		}
	}
	units = make([]int64, len(lengths))
	for i, x := range lengths {
		whole, fraction, _ := strings.Cut(decimal(x), ".")
		digits := strings.TrimLeft(whole+fraction+strings.Repeat("0", decimals-len(fraction)), "0")
		if len(digits) > mostDigits {
			return nil, 0, fmt.Errorf("%v, to the %d decimals of %v, has more than %d digits; round the lengths", x, decimals, finest, mostDigits)
		}
		for _, digit := range digits {
			units[i] = 10*units[i] + int64(digit-'0')
		}
	}
	return units, decimals, nil
}

// tooLong reports whether the longest piece exceeds every stock.
func (j *job) tooLong() bool { return len(j.weights) > 0 && j.weights[0] > j.capacity }

// whyInfeasible words the reason why a job has no plan.
func (j *job) whyInfeasible() string {
	of := ""
	if j.material != "" {
		of = " of " + text.Quote(j.material)
	}
	switch {
	case len(j.stocks) == 0:
		return "there is no stock" + of
	case j.tooLong():
		return fmt.Sprintf("a piece of %s is longer than the stock%s, which is %s", decimal(j.lengths[0]), of, decimal(j.longest))
	}
	return "the stock" + of + " does not suffice for the orders"
}

// most is how many pieces of an item a pattern may hold.
func (j *job) most(item int) int64 { return min(j.demands[item], j.capacity/j.weights[item]) }

// pieces is the number of pieces ordered, and so the most rolls that a plan needs.
func (j *job) pieces() (sum float64) {
	for _, demand := range j.demands {
		sum += float64(demand)
	}
	return sum
}

// dearest is the cost of the dearest roll.
func (j *job) dearest() float64 { return j.stocks[len(j.stocks)-1].cost }

// costStep is the least by which the costs of two whole plans can differ.
func (j *job) costStep() float64 {
	step, _ := j.step.Float64()
	return step
}

// after is the job that remains when a plan is cut and the demands are left.
func (j *job) after(p plan, demands []int64) *job {
	rest := *j
	rest.demands, rest.stocks = demands, slices.Clone(j.stocks)
	for k, left := range j.assign(p).left {
		rest.stocks[k].count = left
	}
	return &rest
}
