package master_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

// These are small, and between them badly scaled, degenerate, or nearly feasible.
var publicModels = map[string][]string{
	"netlib":     {"agg", "bore3d", "cycle", "degen2", "forplan", "grow7", "perold", "pilot4", "scrs8", "tuff"},
	"infeasible": {"bgetam", "gran", "klein2", "pang", "qual", "refinery", "vol1"},
}

func TestPublicModels(t *testing.T) {
	for set, names := range publicModels {
		dir := filepath.Join("..", "..", "shared", "data", "lp", set)
		table, err := os.ReadFile(filepath.Join(dir, "reference.tsv"))
		if err != nil || testing.Short() {
			t.Skip("needs the benchmark data, and a full run")
		}
		for line := range strings.Lines(string(table)) {
			cell := strings.Split(line, "\t") // name, file, status, value
			if !slices.Contains(names, cell[0]) {
				continue
			}
			t.Run(cell[0], func(t *testing.T) {
				file, err := os.Open(filepath.Join(dir, cell[1]))
				must(t, err)
				m, _, err := modelfile.Read(file, cell[1])
				must(t, err)
				must(t, file.Close())
				var want master.Solution
				if must(t, want.Status.UnmarshalText([]byte(cell[2]))); want.Status == master.Optimal {
					want.Objective, err = strconv.ParseFloat(cell[3], 64)
					must(t, err)
				}
				for _, settings := range everyWay() {
					agree(t, solve(t, m, settings), &want)
				}
			})
		}
	}
}
