package solfile

import (
	"errors"
	"math"
	"time"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// A Summary is a decomp.Summary as --json prints it.
type Summary struct {
	Status    master.Status `json:"status"`
	Reason    string        `json:"reason,omitempty"`
	Objective *float64      `json:"objective"`
	Bound     *float64      `json:"bound"`
	Gap       *float64      `json:"gap"`

	// RelativeGap is the gap of traffic assignment. Other answers have none.
	RelativeGap *float64 `json:"relative_gap,omitempty"`

	Rounds  int `json:"rounds"`
	Pivots  int `json:"pivots"`
	Columns int `json:"columns"`
	Cuts    int `json:"cuts"`
	Nodes   int `json:"nodes"`

	Seconds           float64 `json:"seconds"`
	MasterSeconds     float64 `json:"master_seconds"`
	PricingSeconds    float64 `json:"pricing_seconds"`
	SeparationSeconds float64 `json:"separation_seconds"`
}

// SummaryOf converts the summary of a run that took the given time.
func SummaryOf(s *decomp.Summary, elapsed time.Duration) Summary {
	seconds := func(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }
	return Summary{
		Status: s.Status, Reason: s.Reason, Objective: OrNull(s.Objective), Bound: OrNull(s.Bound), Gap: OrNull(s.Gap()),
		Rounds: s.Rounds, Pivots: s.Pivots, Columns: s.Columns, Cuts: s.Cuts, Nodes: s.Nodes,
		Seconds: seconds(elapsed), MasterSeconds: seconds(s.MasterTime), PricingSeconds: seconds(s.PricingTime),
		SeparationSeconds: seconds(s.SeparationTime),
	}
}

// OrNull is a number for JSON, which has no infinity.
func OrNull(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return new(x + 0) // -0 becomes 0
}

// Claims restores what a summary says about a problem of the given sense.
func (r *Summary) Claims(sense master.Sense) decomp.Summary {
	s := decomp.Summary{Status: r.Status, Reason: r.Reason, Objective: sense.Sign() * math.Inf(1), Bound: sense.Sign() * math.Inf(-1)}
	if r.Objective != nil {
		s.Objective = *r.Objective
	}
	if r.Bound != nil {
		s.Bound = *r.Bound
	} else if r.Status == master.Infeasible {
		s.Bound = -s.Bound
	}
	return s
}

// CheckStatus makes sure that a summary has the figures that go with its status, and no others.
func (r *Summary) CheckStatus() error {
	switch {
	case r.Status == master.Optimal && (r.Objective == nil || r.Bound == nil):
		return errors.New("it is called optimal, but lacks an objective or a bound")
	case r.Status == master.Infeasible && (r.Objective != nil || r.Bound != nil):
		return errors.New("it is called infeasible, yet states an objective or a bound")
	case r.Status == master.Unbounded && r.Bound != nil:
		return errors.New("it is called unbounded, yet states a bound")
	case r.Status == master.Limit && r.Reason == "":
		return errors.New("it says that the run stopped at a limit, but gives no reason")
	}
	return nil
}

// GapResiduals checks that a summary agrees with itself.
func GapResiduals(file *Raw, claims *decomp.Summary, limit float64) []master.Residual {
	const rounding = 1e-15 // of the one subtraction and division in a gap
	var residuals []master.Residual
	if claims.Status == master.Optimal {
		residuals = append(residuals, master.Residual{Name: "gap of the stated optimum", Value: claims.Gap(), Tolerance: limit + rounding})
	}
	stated := math.Inf(1)
	if file.Summary.Gap != nil {
		stated = *file.Summary.Gap
	}
	if stated != claims.Gap() {
		residuals = append(residuals, master.Residual{Name: "error in the stated gap", Value: math.Abs(stated - claims.Gap()), Tolerance: rounding})
	}
	return residuals
}

// RelativeGapResiduals checks that a summary has the relative gap of its answer, which may be nil, and that an optimum
// keeps it within the limit.
func RelativeGapResiduals(file *Raw, gap *float64, limit float64) (residuals []master.Residual) {
	stated := file.Summary.RelativeGap
	if (stated == nil) != (gap == nil) || gap != nil && *stated != *gap {
		residuals = append(residuals, master.Residual{Name: "the summary's relative gap is not the answer's", Value: 1})
	}
	if gap != nil && file.Summary.Status == master.Optimal {
		residuals = append(residuals, master.Residual{Name: "relative gap of the stated optimum", Value: *gap, Tolerance: limit})
	}
	return residuals
}
