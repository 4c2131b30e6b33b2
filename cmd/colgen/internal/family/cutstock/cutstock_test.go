package cutstock

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
)

var colgen = commandtest.Command{New}

func TestCutstockPlan(t *testing.T) {
	orders, plan := commandtest.TempFile(t, "o.csv", "length,quantity\n700.5,6\n"), filepath.Join(t.TempDir(), "plan.csv")
	picture := filepath.Join(t.TempDir(), "plan.svg")
	colgen.Run(t, "cutstock", orders, "--stock", "2400", "--kerf", "3", "--solution", plan, "--plot", picture).
		Want(t, 0, "optimal: rolls 2", "3 x 700.5")
	if got, want := commandtest.ContentsOf(t, plan), "pattern,rolls,length,pieces_per_roll,offcut\n1,2,700.5,3,289.5\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if !strings.Contains(commandtest.ContentsOf(t, picture), "offcut 289.5") {
		t.Error("the picture lacks the offcut")
	}
	colgen.Run(t, "cutstock", orders).Want(t, 2, "--stock")
	colgen.Run(t, "cutstock", orders, "--stock", "0").Want(t, 2, "positive")
	colgen.Run(t, "cutstock", orders, "--stock", "900", "--kerf", "-1").Want(t, 2, "--kerf")
	colgen.Run(t, "cutstock", orders, "--stock", "700").Want(t, 0, "infeasible", "700.5")
}

func TestCutstockFromGenerateToVerify(t *testing.T) {
	orders := commandtest.TempFile(t, "o.txt", colgen.Run(t, "generate", "cutstock").Want(t, 0).Stdout)
	answer := filepath.Join(t.TempDir(), "a.json")
	for _, relax := range []string{"--relax=true", "--relax=false"} {
		colgen.Run(t, "cutstock", orders, relax, "--kerf", "0.5", "--solution", answer).Want(t, 0, "optimal")
		colgen.Run(t, "verify", answer, orders).Want(t, 0, "verified", "rigorous")
		changed := strings.Replace(commandtest.ContentsOf(t, answer), `"rolls":`, `"rolls":1`, 1)
		colgen.Run(t, "verify", commandtest.TempFile(t, "b.json", changed), orders).Want(t, 1, "not verified")
	}
}
