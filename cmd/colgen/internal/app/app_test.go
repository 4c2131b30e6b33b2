package app_test

import (
	"path/filepath"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/app"
	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
	"github.com/colgen/colgen/cmd/colgen/internal/family/cutstock"
)

var colgen = commandtest.Command{cutstock.New}

func TestAnAppHasOnlyItsFamilies(t *testing.T) {
	colgen.Run(t, "generate").Want(t, app.ExitUsage, "one of the kinds cutstock\n")
	colgen.Run(t, "verify", commandtest.Frozen("tsp.json"), "-").Want(t, app.ExitFailure, `no command "tsp"`)
}

func TestVerifyTakesFurtherInputsAndRecallsColumns(t *testing.T) {
	orders, answer := commandtest.TempFile(t, "orders.csv", "cut,qty\n30,4\n"), filepath.Join(t.TempDir(), "answer.json")
	rack := commandtest.TempFile(t, "rack.csv", "length,cost,retail\n60,1,5\n")
	colgen.Run(t, "cutstock", orders, "--stocks", rack).Want(t, app.ExitFailure, "--column length=NAME")
	args := []string{"cutstock", orders, "--stocks", rack, "--column", "length=cut", "--solution", answer, "--column"}
	colgen.Run(t, append(args, "cost=retial")...).Want(t, app.ExitUsage, "--column cost=retial: no table")
	colgen.Run(t, append(args, "retail")...).Want(t, app.ExitUsage, "FIELD=NAME")
	colgen.Run(t, append(args, "cost=retail")...).Want(t, 0, "optimal: cost 10", `the column "cost" is not used`)
	colgen.Run(t, "verify", answer, orders, "--stocks", rack).Want(t, 0, "verified")
	colgen.Run(t, "verify", answer, orders).Want(t, app.ExitUsage, "--stocks")
}

func TestFlagGivenTwiceGetsAWarning(t *testing.T) {
	colgen.Pipe(t, "length,quantity\n5,4\n", "cutstock", "-", "--stock", "20", "--stock=10").Want(t, 0, "rolls 2", "warning: --stock is given more than once")
}
