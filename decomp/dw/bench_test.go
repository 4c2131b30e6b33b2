package dw_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

var large = dw.Recipe{Seed: 1, Blocks: 200, Rows: 100, Vars: 300, LinkingRows: 50}

func benchmarkSolve(b *testing.B, m *master.Model, s *dw.Structure, settings *decomp.Settings) {
	for b.Loop() {
		solution, err := dw.Solve(b.Context(), m, s, settings)
		if err != nil || solution.Status != master.Optimal {
			b.Fatal(solution, err)
		}
		b.ReportMetric(float64(solution.Rounds), "rounds")
		b.ReportMetric(solution.PricingTime.Seconds(), "pricing-s")
	}
}

func BenchmarkPlants(b *testing.B) {
	m, s := generated(b, large)
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) { benchmarkSolve(b, m, s, &decomp.Settings{Threads: threads}) })
	}
}

func BenchmarkDetect(b *testing.B) {
	m, _ := generated(b, large)
	for b.Loop() {
		if _, err := dw.Detect(m); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkSmoothing gives the rounds of bin-packing models, priced as linear programs and as knapsacks.
func BenchmarkSmoothing(b *testing.B) {
	for _, name := range []string{"N1C1W4_M", "N1C2W2_O", "TEST0055", "TEST0059"} {
		for _, pricing := range []string{"linear", "knapsack"} {
			for _, smoothing := range []bool{true, false} {
				b.Run(fmt.Sprintf("%s/%s/smoothing=%v", name, pricing, smoothing), func(b *testing.B) {
					m, s := benchmarkModel(b, name)
					benchmarkSolve(b, m, s, &decomp.Settings{Relax: pricing == "linear", NoSmoothing: !smoothing})
				})
			}
		}
	}
}

func benchmarkModel(b *testing.B, name string) (*master.Model, *dw.Structure) {
	read := func(ending string) io.Reader {
		data, err := os.ReadFile("../../../shared/data/lp/dw/" + name + ending)
		if err != nil {
			b.Skip("the benchmark data is not in ../shared/data")
		}
		return bytes.NewReader(data)
	}
	m, _, err := modelfile.Read(read(".lp.gz"), name)
	if err != nil {
		b.Fatal(err)
	}
	s, _, err := dw.ReadDec(read(".dec"), name, m)
	if err != nil {
		b.Fatal(err)
	}
	return m, s
}
