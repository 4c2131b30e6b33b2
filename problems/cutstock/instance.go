package cutstock

import (
	"errors"
	"fmt"
	"math"
	"strconv"
)

// An Instance is a cutting-stock problem. Each length stands for the shortest decimal that prints as it,
// so that 0.1 and 0.2 fill 0.3 exactly.
type Instance struct {
	Stock  float64 // the length of a roll
	Kerf   float64 // what a cut between two pieces takes; none follows the last piece
	Orders []Order // those of the same length add up

	// Materials is nil, or has the material of each order. Pieces of different materials never share a roll.
	// Letter case does not count.
	Materials []string

	// Stocks, in place of Stock, lists several kinds of roll. The plan then has the least cost, not the fewest rolls.
	Stocks []Stock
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

	mostLengths   = 100_000 // of one material
	mostMaterials = 1000
)

func (in *Instance) material(order int) string {
	if in.Materials == nil {
		return ""
	}
	return in.Materials[order]
}

func (in *Instance) check() error {
	switch {
	case in == nil:
		return errors.New("the instance is nil")
	case len(in.Stocks) > 0 && in.Stock != 0:
		return errors.New("the instance has both a Stock and Stocks; give one")
	case len(in.Stocks) == 0 && (!(in.Stock > 0) || math.IsInf(in.Stock, 0)):
		return fmt.Errorf("the stock length is %v; it must be positive", in.Stock)
	case len(in.Stocks) > mostStocks:
		return fmt.Errorf("there are more than %d kinds of stock", mostStocks)
	case !(in.Kerf >= 0) || math.IsInf(in.Kerf, 0):
		return fmt.Errorf("the kerf is %v; it must be zero or more", in.Kerf)
	case in.Materials != nil && len(in.Materials) != len(in.Orders):
		return fmt.Errorf("the instance has %d materials for %d orders", len(in.Materials), len(in.Orders))
	}
	for k, s := range in.Stocks {
		if err := s.check(); err != nil {
			return fmt.Errorf("stock %d: %w", k+1, err)
		}
	}
	var total int64
	for i, o := range in.Orders {
		if err := o.check(); err != nil {
			return fmt.Errorf("order %d: %w", i+1, err)
		}
		total += o.Quantity
		if total > mostPieces {
			return fmt.Errorf("more than %d pieces are ordered", mostPieces)
		}
	}
	return nil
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
