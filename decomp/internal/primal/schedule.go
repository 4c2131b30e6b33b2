package primal

import (
	"context"
	"fmt"
	"math"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
)

const (
	// The heuristics may take ownShare of the search's other work, so that a proof takes little longer with them,
	// and helpedShare where the user's own has found a solution, since it is as a rule the better one.
	ownShare, helpedShare = 0.2, 0.02

	// turnWork is charged for every turn, so that a heuristic that does nothing is not asked at every node.
	turnWork = 20
)

var inf = math.Inf(1)

// A Heuristic looks for a better solution near the point of a solved node, and offers it to the node's solver.
// It leaves the master as it found it.
type Heuristic interface {
	Search(ctx context.Context, at Node) error
}

// A Node is a node whose relaxation is solved.
type Node struct {
	Run   *cg.Run
	Basis *rmp.Basis
	Bound float64
}

// A Rounder is the user's heuristic. It returns a plan, or nil.
type Rounder func(ctx context.Context, x cutting.Point) (*pool.Plan, error)

// A Schedule gives the heuristics turns, within a share of the work.
type Schedule struct {
	user         Rounder // or nil
	heuristics   []Heuristic
	rootTurns    int
	spent, turns int
}

// NewSchedule lists the heuristics that suit the problem. The user's may be nil.
func NewSchedule(m *rmp.Master, user Rounder, solve IntegerSolver) *Schedule {
	if len(m.Hulls) == 0 || len(m.Distinct) > 0 {
		return &Schedule{user: user, heuristics: []Heuristic{diving{}}, rootTurns: 1}
	}
	return &Schedule{user: user, heuristics: []Heuristic{diving{}, restrictedMaster{solve}, diving{}}, rootTurns: 2}
}

// Search asks the user's heuristic, and then those whose turn it is.
func (s *Schedule) Search(ctx context.Context, at Node) error {
	if err := s.Round(ctx, at.Run); err != nil {
		return err
	}
	in, stats := at.Run.Solver.Incumbent, at.Run.Solver.Stats
	share, turns := ownShare, s.rootTurns-s.turns
	if s.user != nil && in.Point != nil {
		share, turns = helpedShare, 0
	}
	if at.Run.Node.Depth > 0 {
		turns = 0
		if float64(s.spent) < share*float64(stats.Work()-s.spent) {
			turns = 1
		}
	}
	for ; turns > 0 && !in.Prunes(at.Bound); turns-- {
		before := stats.Work()
		err := s.heuristics[s.turns%len(s.heuristics)].Search(ctx, at)
		s.turns++
		s.spent += stats.Work() - before + turnWork
		if err != nil {
			return err
		}
	}
	return nil
}

// Round asks the user's heuristic, if there is one, for a solution.
func (s *Schedule) Round(ctx context.Context, at *cg.Run) error {
	if s.user == nil {
		return nil
	}
	m, depth := at.Solver.Master, at.Node.Depth
	plan, err := cg.Guard(func() (*pool.Plan, error) { return s.user(ctx, at.Solver.Public(at.Point, depth)) })
	if err == nil && plan != nil {
		err = m.Pool.Problem.CheckPlan(plan)
	}
	if err != nil {
		return fmt.Errorf("the heuristic: %w", err)
	}
	if plan == nil {
		return nil
	}
	return at.Solver.Offer(ctx, m.AdoptPoint(m.Pool.PointOf(plan)).Merged(), depth)
}
