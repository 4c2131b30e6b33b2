package cutstock

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An Instance is a cutting-stock problem. Each length stands for the shortest decimal that prints as it,
// so that 0.1 and 0.2 fill 0.3 exactly.
type Instance struct {
	Stock  float64 // the length of a roll
	Kerf   float64 // what a cut between two pieces takes; none follows the last piece
	Orders []Order // those of the same length add up
}

// An Order is a number of pieces of one length.
type Order struct {
	Length   float64 `json:"length"`
	Quantity int64   `json:"quantity"`
}

const (
	// mostDigits limits a length, counted in units of the finest decimal in use, to what a float64 holds exactly.
	mostDigits = 15

	// mostPieces keeps every count of pieces or rolls exact in a float64, with digits to spare for the simplex.
	mostPieces int64 = 1e12

	mostLengths = 100_000
)

// A job is an instance in whole units. Every piece, and the roll, is one kerf longer. The items are the distinct
// lengths, longest first, and are the elements of the columns.
type job struct {
	decimals       int
	capacity, kerf int64
	lengths        []float64
	weights        []int64
	demands        []int64
}

func newJob(in *Instance) (*job, error) {
	orders, err := in.merged()
	if err != nil {
		return nil, err
	}
	j := &job{}
	finest := in.Stock
	numbers := []float64{in.Stock, in.Kerf}
	for _, o := range orders {
		numbers = append(numbers, o.Length)
		j.demands = append(j.demands, o.Quantity)
	}
	for _, x := range numbers {
		if _, fraction, _ := strings.Cut(decimal(x), "."); len(fraction) > j.decimals {
			j.decimals, finest = len(fraction), x
		}
	}
	units := make([]int64, len(numbers))
	for i, x := range numbers {
		whole, fraction, _ := strings.Cut(decimal(x), ".")
		digits := strings.TrimLeft(whole+fraction+strings.Repeat("0", j.decimals-len(fraction)), "0")
		if len(digits) > mostDigits {
			return nil, fmt.Errorf("%v, to the %d decimals of %v, has more than %d digits; round the lengths", x, j.decimals, finest, mostDigits)
		}
		for _, digit := range digits {
			units[i] = 10*units[i] + int64(digit-'0')
		}
	}
	j.capacity, j.kerf, j.lengths, j.weights = units[0]+units[1], units[1], numbers[2:], units[2:]
	for i := range j.weights {
		j.weights[i] += j.kerf
	}
	return j, nil
}

// merged checks the instance, and lists each length that is wanted once, longest first.
func (in *Instance) merged() ([]Order, error) {
	if in == nil {
		return nil, errors.New("the instance is nil")
	}
	if !(in.Stock > 0) || math.IsInf(in.Stock, 0) {
		return nil, fmt.Errorf("the stock length is %v; it must be positive", in.Stock)
	}
	if !(in.Kerf >= 0) || math.IsInf(in.Kerf, 0) {
		return nil, fmt.Errorf("the kerf is %v; it must be zero or more", in.Kerf)
	}
	quantities, total := map[float64]int64{}, int64(0)
	for i, o := range in.Orders {
		if err := o.check(); err != nil {
			return nil, fmt.Errorf("order %d: %w", i+1, err)
		}
		if total += o.Quantity; total > mostPieces {
			return nil, fmt.Errorf("more than %d pieces are ordered", mostPieces)
		}
		if o.Quantity > 0 {
			quantities[o.Length] += o.Quantity
		}
		if len(quantities) > mostLengths {
			return nil, fmt.Errorf("more than %d different lengths are ordered", mostLengths)
		}
	}
	orders := make([]Order, 0, len(quantities))
	for length, quantity := range quantities {
		orders = append(orders, Order{length, quantity})
	}
	slices.SortFunc(orders, func(a, b Order) int { return cmp.Compare(b.Length, a.Length) })
	return orders, nil
}

func (o Order) check() error {
	switch {
	case !(o.Length > 0) || math.IsInf(o.Length, 0):
		return fmt.Errorf("the length is %v; it must be positive", o.Length)
	case o.Quantity < 0:
		return fmt.Errorf("the quantity %d is negative", o.Quantity)
	case o.Quantity > mostPieces:
		return fmt.Errorf("the quantity %d is above the limit of %d", o.Quantity, mostPieces)
	}
	return nil
}

func decimal(x float64) string { return strconv.FormatFloat(math.Abs(x), 'f', -1, 64) }

// tooLong reports whether the longest piece exceeds the stock.
func (j *job) tooLong() bool { return len(j.weights) > 0 && j.weights[0] > j.capacity }

// most is how many pieces of an item a pattern may hold.
func (j *job) most(item int) int64 { return min(j.demands[item], j.capacity/j.weights[item]) }

// with is the same job for other quantities.
func (j *job) with(demands []int64) *job {
	rest := *j
	rest.demands = demands
	return &rest
}
