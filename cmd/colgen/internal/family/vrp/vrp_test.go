package vrp

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
)

var colgen = commandtest.Command{New}

// vrpSquare has its depot and three customers at the corners of a 30 by 40 rectangle.
const vrpSquare = `corners
VEHICLE
NUMBER CAPACITY
3 10
CUSTOMER
0 0 0 0 0 500 0
1 0 30 4 50 60 5
2 40 30 5 0 500 5
3 40 0 3 0 40 5
`

func TestVRPWritesItsAnswer(t *testing.T) {
	in, folder := commandtest.TempFile(t, "corners.txt", vrpSquare), t.TempDir()
	routes, stops, plot := filepath.Join(folder, "a.sol"), filepath.Join(folder, "a.csv"), filepath.Join(folder, "a.svg")
	colgen.Run(t, "vrp", in, "--routes", routes, "--solution", stops, "--plot", plot).Want(t, 0, "total distance 180", "2 routes")
	if got, want := commandtest.ContentsOf(t, routes), "Route #1: 1\nRoute #2: 3 2\nCost 180\n"; got != want {
		t.Errorf("the routes are %q, want %q", got, want)
	}
	if got, want := commandtest.ContentsOf(t, stops), "1,1,1,1,30,4,50\n1,1,2,0,60,4,85\n2,1,1,3,40,3,40\n2,1,2,2,70,8,75\n2,1,3,0,120,8,130\n"; !strings.HasSuffix(got, want) {
		t.Errorf("the stops are %q, want %q", got, want)
	}
	if !strings.Contains(commandtest.ContentsOf(t, plot), "corners: 2 routes") {
		t.Error("the plot has no title")
	}
}

func TestVRPFlags(t *testing.T) {
	in := commandtest.TempFile(t, "corners.txt", vrpSquare)
	colgen.Run(t, "vrp", in, "--vehicles", "3").Want(t, 0, "total distance 240")
	colgen.Run(t, "vrp", in, "--vehicles", "1").Want(t, 0, "infeasible", "add up to 12")
	colgen.Run(t, "vrp", in, "--customers", "2").Want(t, 0, "total distance 120")
	colgen.Run(t, "vrp", in, "--customers", "4").Want(t, 1, "corners.txt", "has 3")
	colgen.Run(t, "vrp", in, "--customers", "0").Want(t, 2, "at least 1")
	colgen.Run(t, "vrp", in, "--relax", "--routes", filepath.Join(t.TempDir(), "a.sol")).Want(t, 2, "whole routes")
	colgen.Pipe(t, strings.Replace(vrpSquare, "0 40 5", "0 39 5", 1), "vrp", "-").Want(t, 0, "no vehicle can serve customer 3")
}
