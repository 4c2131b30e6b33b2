package lp

import (
	"context"
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
	"github.com/colgen/colgen/master/textbook"
)

// show prints the view of --show. If the run is stopped first it prints nothing, and the solve reports the limit.
func show(ctx context.Context, j *job.Job, m *master.Model, view string) error {
	var out string
	err := j.UnlessStopped(func() (err error) {
		out, err = viewOf(ctx, m, view)
		return err
	})
	if ctx.Err() != nil {
		return nil
	}
	if err != nil {
		return err
	}
	_, err = io.WriteString(j.Console(), out+"\n")
	return err
}

func viewOf(ctx context.Context, m *master.Model, view string) (string, error) {
	switch view {
	case "standard-form":
		return restated(textbook.StandardForm(m))
	case "canonical-form":
		return restated(textbook.CanonicalForm(m))
	case "dual":
		dual, err := m.Dual()
		return restated(dual, nil, err)
	}
	p, err := textbook.Extremes(ctx, m)
	if err != nil {
		return "", err
	}
	return generators(m, p), nil
}

// restated writes a model as an LP file, under comments that tell how it was made.
func restated(m *master.Model, steps []string, err error) (string, error) {
	if err != nil {
		return "", err
	}
	var file, comments strings.Builder
	changes, err := modelfile.Write(&file, m, modelfile.LP)
	for _, step := range append(steps, changes...) {
		fmt.Fprintf(&comments, "\\ %s\n", text.Printable(step))
	}
	return comments.String() + file.String(), err
}

// generators has a table each of a polyhedron's points, rays and lines.
func generators(m *master.Model, p *textbook.Polyhedron) string {
	if len(p.Points) == 0 {
		return "The polyhedron is empty.\n"
	}
	header := make([]string, len(m.Vars))
	for j := range header {
		header[j] = m.VarName(master.Var(j))
	}
	r := report.New(nil, false)
	table := func(title string, vectors [][]*big.Rat) {
		r.FullTable(title, header, len(vectors), func(k int) []string {
			cells := make([]string, len(header))
			for j, x := range vectors[k] {
				cells[j] = x.RatString()
			}
			return cells
		})
	}
	if len(p.Lines) == 0 {
		table("Extreme points", p.Points)
		table("Extreme rays", p.Rays)
	} else {
		table("A point of each minimal face", p.Points)
		table("Rays", p.Rays)
		table("Lines, which rule out extreme points", p.Lines)
	}
	return strings.TrimLeft(r.String(), "\n")
}
