package benders_test

import (
	"context"
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/colgen/colgen/decomp/benders"
	"github.com/colgen/colgen/decomp/benders/smps"
)

// BenchmarkStochastic solves each public program on one thread. It skips where the data is absent.
func BenchmarkStochastic(b *testing.B) {
	const folder, limit = "../../../shared/data/stochastic", 30 * time.Second
	table, err := os.Open(filepath.Join(folder, "reference.tsv"))
	if err != nil {
		b.Skipf("no data: %v", err)
	}
	defer func() { _ = table.Close() }() // it was only read
	reader := csv.NewReader(table)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		b.Fatal(err)
	}
	for _, row := range rows[1:] {
		b.Run(row[0], func(b *testing.B) {
			p := readFiles(b, folder, strings.Fields(row[2]))
			for b.Loop() {
				ctx, cancel := context.WithTimeout(b.Context(), limit)
				sol, err := p.Solve(ctx, &benders.Settings{Threads: 1})
				cancel()
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(sol.Rounds), "rounds")
				b.ReportMetric(float64(sol.Nodes), "nodes")
				b.ReportMetric(sol.Gap(), "gap")
			}
		})
	}
}

func readFiles(b *testing.B, folder string, names []string) *benders.Program {
	var files []smps.File
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			b.Fatal(err)
		}
		files = append(files, smps.File{Reader: strings.NewReader(string(content)), Name: name})
	}
	p, _, err := smps.Read(files...)
	if err != nil {
		b.Fatal(err)
	}
	return p
}
