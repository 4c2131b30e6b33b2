package family

import (
	"io"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/job"
)

// SolveOnWorker is like the command, but calls await between reading and solving, and returns the objective.
func (f *flow[I, S]) SolveOnWorker(t *testing.T, args []string, stderr io.Writer, await func(*job.Job)) float64 {
	t.Helper()
	cmd := f.Command()
	if err := cmd.ParseFlags(args); err != nil {
		t.Fatal(err)
	}
	cmd.SetErr(stderr)
	j := job.New(cmd, f.flags)
	defer j.Close()
	in, err := f.read(j, cmd.Flags().Args())
	if err != nil {
		t.Fatal(err)
	}
	await(j)
	sol, err := f.solve(t.Context(), j, in, *new(S))
	if err != nil {
		t.Fatal(err)
	}
	return f.family.Summary(sol).Objective
}
