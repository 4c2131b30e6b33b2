package family_test

import (
	"io"
	"math"
	"strings"
	"syscall"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/cluster"
	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/family/benders"
	"github.com/colgen/colgen/cmd/colgen/internal/family/dw"
	"github.com/colgen/colgen/cmd/colgen/internal/family/mcf"
	"github.com/colgen/colgen/cmd/colgen/internal/family/vrp"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/pricing/remote"
)

var colgen = commandtest.Command{mcf.New, dw.New, vrp.New, benders.New}

func TestMain(m *testing.M) { colgen.Main(m) }

// solveOnWorker waits for a worker before it solves, and counts on it never to fail.
func solveOnWorker(t *testing.T, s family.Solver, url string, args ...string) {
	t.Helper()
	name := s.Command().Name()
	want := colgen.Run(t, append([]string{name, "--json"}, args...)...).Want(t, 0).Summary(t)
	var log commandtest.Output
	await := func(j *job.Job) {
		commandtest.Eventually(t, func() bool { return j.Runner.(*remote.Runner).Workers() > 0 }, &log)
	}
	got := s.(interface {
		SolveOnWorker(*testing.T, []string, io.Writer, func(*job.Job)) float64
	}).SolveOnWorker(t, append(args, "--nats", url), &log, await)
	if math.Abs(got-*want.Objective) > 1e-8*math.Abs(got) || strings.Contains(log.String(), "refused") {
		t.Errorf("colgen %s: got %v, want %v\n%s", name, got, *want.Objective, &log)
	}
}

func TestOneWorkerServesEveryFamily(t *testing.T) {
	url := commandtest.StartServer(t, cluster.Flags{})
	worker := colgen.Start(t, "worker", "--nats", url)
	solveOnWorker(t, mcf.New(), url, commandtest.Testdata("network.csv"), commandtest.Testdata("demands.csv"), "--objective", "concurrent", "--undirected")
	solveOnWorker(t, dw.New(), url, colgen.Generated(t, "dw", "--blocks 3 --variables 6 --rows 3 --linking-rows 2"))
	solveOnWorker(t, benders.New(), url, colgen.Generated(t, "benders", "--scenarios 20"), "--samples", "40", "--groups", "5")
	solveOnWorker(t, vrp.New(), url, colgen.Generated(t, "vrp", "--customers 16 --per-route 5 --windows"), "--customers", "14")
	worker.Stop(t, syscall.SIGTERM).Want(t, 0, "serving run")
}
