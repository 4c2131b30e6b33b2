//go:build unix

package textbook_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/textbook"
)

func cpuMilliseconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e6
}

// BenchmarkRules makes the tables in docs/methods.md. It gives up on a rule that stalls.
func BenchmarkRules(b *testing.B) {
	const netlib, maxPivots = "../../../shared/data/lp/netlib", 20_000
	if _, err := os.Stat(netlib); err != nil {
		b.Skip("the Netlib models are not in", netlib)
	}
	for name := range strings.FieldsSeq("afiro adlittle blend share2b sc205 israel scagr25 sctap1 ship04s bandm degen2 scfxm2") {
		m := read(b, filepath.Join(netlib, name+".mps.gz"))
		for rule := textbook.Dantzig; rule <= textbook.PartialNormalized; rule++ {
			b.Run(fmt.Sprint(name, "/", rule), func(b *testing.B) {
				var sol *master.Solution
				start, solved := cpuMilliseconds(b), 0.0
				for b.Loop() {
					ctx, cancel := context.WithCancel(b.Context())
					sol, _ = textbook.Solve(ctx, m, &textbook.Settings{Rule: rule, Trace: func(s textbook.Step) {
						if s.Pivots == maxPivots-1 {
							cancel()
						}
					}})
					cancel()
				}
				if sol.Status == master.Optimal {
					solved = 1
				}
				b.ReportMetric((cpuMilliseconds(b)-start)/float64(b.N), "cpu-ms/op")
				b.ReportMetric(float64(sol.Pivots), "pivots")
				b.ReportMetric(solved, "solved")
			})
		}
	}
}
