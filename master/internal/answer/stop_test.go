package answer_test

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/colgen/colgen/master"
)

// A countdown is a context that ends when it has been looked at so many times. It measures work without a clock.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

// mixing needs a first phase, survives presolve, and takes every method some dozens of steps.
func mixing(unit float64) *master.Model {
	random := rand.New(rand.NewPCG(4, 4))
	m := &master.Model{}
	for range 14 {
		m.AddVar("", float64(random.IntN(19)-9), 0, 9*unit)
	}
	for i := range 10 {
		var terms []master.Term
		sum := 0.0
		for j := range m.Vars {
			terms = append(terms, master.Var(j).Times(float64(random.IntN(9)-2)))
			sum += 2 * terms[j].Coef
		}
		m.AddRow("", (sum-float64(i%3))*unit, (sum+float64(i%3))*unit, terms...)
	}
	return m
}

// Each method is stopped at looks that spread over all its phases. It must end within a few more, and keep only what holds.
func TestEveryMethodStopsInEveryPhase(t *testing.T) {
	const fewLooks = 60 // a rule looks once for each candidate that it skips
	methods := append(allMethods(), method{name: "default", solve: func(ctx context.Context, m *master.Model) (*master.Solution, error) {
		return master.Solve(ctx, m, nil)
	}})
	for _, method := range methods {
		if strings.Contains(method.name, "exact=true") && !strings.HasPrefix(method.name, "best") {
			continue
		}
		t.Run(method.name, func(t *testing.T) {
			for _, m := range []*master.Model{mixing(1), mixing(1e9)} {
				whole := &countdown{t.Context(), 1 << 30}
				want := solveAndVerify(whole, t, method, m)
				looks, stopped := 1<<30-whole.left, 0
				for after := 0; after < looks; after += 1 + looks/8 {
					ctx := &countdown{t.Context(), after}
					got := solveAndVerify(ctx, t, method, m)
					if got.Reason == "interrupted" {
						stopped++
					} else if got.Status != want.Status {
						t.Errorf("stopped at look %d of %d: %v (%s)", after, looks, got.Status, got.Reason)
					}
					if -ctx.left > fewLooks {
						t.Errorf("stopped at look %d of %d, it went on for %d more", after, looks, -ctx.left)
					}
				}
				if stopped == 0 {
					t.Error("it never stopped")
				}
			}
		})
	}
}
