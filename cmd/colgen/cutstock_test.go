package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestCutstockPlan(t *testing.T) {
	orders, plan := tempFile(t, "o.csv", "length,quantity\n700.5,6\n"), filepath.Join(t.TempDir(), "plan.csv")
	picture := filepath.Join(t.TempDir(), "plan.svg")
	colgen(t, "cutstock", orders, "--stock", "2400", "--kerf", "3", "--solution", plan, "--plot", picture).
		want(t, 0, "optimal: rolls 2", "3 x 700.5")
	if got, want := contentsOf(t, plan), "pattern,rolls,length,pieces_per_roll,offcut\n1,2,700.5,3,289.5\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if !strings.Contains(contentsOf(t, picture), "offcut 289.5") {
		t.Error("the picture lacks the offcut")
	}
	colgen(t, "cutstock", orders).want(t, 2, "--stock")
	colgen(t, "cutstock", orders, "--stock", "0").want(t, 2, "positive")
	colgen(t, "cutstock", orders, "--stock", "900", "--kerf", "-1").want(t, 2, "--kerf")
	colgen(t, "cutstock", orders, "--stock", "700").want(t, 0, "infeasible", "700.5")
}

func TestCutstockFromGenerateToVerify(t *testing.T) {
	orders := tempFile(t, "o.txt", colgen(t, "generate", "cutstock").want(t, 0).stdout)
	answer := filepath.Join(t.TempDir(), "a.json")
	for _, relax := range []string{"--relax=true", "--relax=false"} {
		colgen(t, "cutstock", orders, relax, "--kerf", "0.5", "--solution", answer).want(t, 0, "optimal")
		colgen(t, "verify", answer, orders).want(t, 0, "verified", "rigorous")
		changed := strings.Replace(contentsOf(t, answer), `"rolls":`, `"rolls":1`, 1)
		colgen(t, "verify", tempFile(t, "b.json", changed), orders).want(t, 1, "not verified")
	}
}
