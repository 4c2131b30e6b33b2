package matching

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFlowIsFeasibleAndComplementary(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 3))
		n, degree := int32(3+rng.IntN(40)), int8(1+seed%2)
		var arcs []Arc
		for u := range n {
			for step := int32(1); step < n; step++ {
				if step <= 2 || rng.IntN(4) == 0 {
					arcs = append(arcs, Arc{u, (u + step) % n, float64(rng.IntN(2+int(seed))-3) / 7})
				}
			}
		}
		need := slices.Repeat([]int8{degree}, int(n))
		flow := Solve(t.Context(), arcs, need, need)
		out, in := make([]int8, n), make([]int8, n)
		for i, a := range arcs {
			reduced := a.Cost - flow.Out[a.From] - flow.In[a.To]
			if flow.Used[i] {
				out[a.From]++
				in[a.To]++
				reduced = -reduced
			}
			if !(reduced > -1e-9) {
				t.Fatalf("seed %d: arc %v has a reduced cost of the wrong sign, by %v", seed, a, -reduced)
			}
		}
		if !slices.Equal(out, need) || !slices.Equal(in, need) {
			t.Fatalf("seed %d: degrees are %v and %v, want %d", seed, out, in, degree)
		}
	}
}
