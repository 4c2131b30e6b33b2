//go:build !purego

package dense

import (
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

// TestEveryInstructionSet turns the processor's features off one by one, down to the kernels in Go.
func TestEveryInstructionSet(t *testing.T) {
	saved := cpu.X86
	defer func() { cpu.X86 = saved }()
	solve := func() []float64 {
		random := rand.New(rand.NewPCG(1, 2))
		a, x := randomDefinite(random, 251), randomMatrix(random, 251, 1).Column(0)
		new(Workspace).Cholesky(a, nil)
		Solve(a, x)
		return x
	}
	best := solve()
	cpu.X86.HasAVX512F = false
	if !slices.Equal(solve(), best) {
		t.Error("AVX2 and AVX-512 give different bits")
	}
	cpu.X86.HasAVX2 = false
	expectClose(t, solve(), best)
}
