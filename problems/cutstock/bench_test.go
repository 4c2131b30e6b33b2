package cutstock_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/problems/cutstock"
)

// benchmarkSet reads the BPPLIB instances whose names start with the prefix.
func benchmarkSet(t testing.TB, prefix string) (set []*cutstock.Instance) {
	paths, _ := filepath.Glob("../../../shared/data/cutstock/" + prefix + "*.txt")
	if len(paths) == 0 {
		t.Skip("the benchmark data is not in ../shared/data")
	}
	for _, path := range paths {
		f, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		in, _, err := cutstock.Read(f, path)
		if _ = f.Close(); err != nil {
			t.Fatal(err)
		}
		set = append(set, in)
	}
	return set
}

// BenchmarkSmoothing gives the rounds and pivots of the relaxations of degenerate sets, in sum.
func BenchmarkSmoothing(b *testing.B) {
	for _, name := range []string{"triplets", "Falkenauer_t", "Hard28"} {
		for _, smoothing := range []bool{true, false} {
			b.Run(fmt.Sprintf("%s/smoothing=%v", name, smoothing), func(b *testing.B) {
				set := []*cutstock.Instance{triplets(1, 40), triplets(2, 80), triplets(3, 160)}
				if name != "triplets" {
					set = benchmarkSet(b, name)
				}
				for b.Loop() {
					var stats decomp.Stats
					for _, in := range set {
						stats.Add(solve(b, in, &decomp.Settings{Relax: true, NoSmoothing: !smoothing}).Stats)
					}
					b.ReportMetric(float64(stats.Rounds), "rounds")
					b.ReportMetric(float64(stats.Pivots), "pivots")
				}
			})
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, stock := range []int{1e3, 1e5, 1e9} {
		b.Run(fmt.Sprint("stock=", stock), func(b *testing.B) {
			in, err := cutstock.Generate(cutstock.Recipe{Seed: 1, Orders: 100, Stock: stock, MaxQuantity: 20})
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				s := solve(b, in, nil)
				b.ReportMetric(float64(s.Rounds), "rounds")
				b.ReportMetric(float64(s.Nodes), "nodes")
			}
		})
	}
}

// These instances need one roll more than their bound, rounded up.
func TestProvesOptimaAboveTheRoundedBound(t *testing.T) {
	for name, want := range map[string]float64{"Waescher_TEST0022": 15, "Waescher_TEST0065": 16, "Hard28_BPP716": 76} {
		if s := solve(t, benchmarkSet(t, name)[0], nil); s.Objective != want || s.Bound != want || s.RootBound > want-1 {
			t.Errorf("%s: %+v, want %v", name, s.Summary, want)
		}
	}
}
