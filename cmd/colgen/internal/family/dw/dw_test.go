package dw

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
	"github.com/colgen/colgen/cmd/colgen/internal/family/lp"
)

var colgen = commandtest.Command{New, lp.New}

const dwTwoBlocks = `Maximize
 3 a + 2 b + 4 c + d
Subject To
 link: 2 a + b + 2 c + d <= 9.5
 p1: a + b <= 4
 p2: a <= 3
 q1: c + d <= 5
 q2: c <= 3
`

func TestDWFromGenerateToVerify(t *testing.T) {
	in := func(name string) string { return filepath.Join(t.TempDir(), name) }
	model, dec, answer := in("m.mps"), in("m.dec"), in("a.json")
	colgen.Run(t, "generate", "dw", "--blocks", "4", "--output", model).Want(t, 0)
	colgen.Run(t, "dw", model, "--write-dec", dec, "--plot", in("p.svg"), "--solution", answer).
		Want(t, 0, "detected 4 blocks of 20 rows, and 5 linking rows")
	colgen.Run(t, "verify", answer, model).Want(t, 0, "verified")
	direct := colgen.Run(t, "lp", model, "--json").Want(t, 0).Summary(t)
	warm := colgen.Run(t, "dw", model, dec, "--warm", answer, "--json").Want(t, 0).Summary(t)
	if math.Abs(*warm.Objective / *direct.Objective - 1) > 1e-8 || warm.Rounds > 2 {
		t.Errorf("warm: %v in %d rounds, want %v", *warm.Objective, warm.Rounds, *direct.Objective)
	}
	colgen.Run(t, "dw", dec, model).Want(t, 1, "looks like")
}

func TestDWAnswersOfEveryKindVerify(t *testing.T) {
	dec := commandtest.TempFile(t, "m.dec", "NBLOCKS 2\nBLOCK 1\np1 p2\nBLOCK 2\nq1 q2\n")
	for want, model := range map[string]string{
		"objective 19\n": dwTwoBlocks + "End\n",
		"objective 18\n": dwTwoBlocks + "General\n a b c d\nEnd\n",
		"block 1":        strings.Replace(dwTwoBlocks, "a <= 3", "a >= 5", 1) + "End\n",
		"linking rows":   strings.Replace(dwTwoBlocks, "<= 9.5", ">= 99", 1) + "End\n",
		"unbounded":      strings.ReplaceAll(dwTwoBlocks, "+ d <=", "- d <=") + "End\n",
	} {
		path, answer := commandtest.TempFile(t, "m.lp", model), filepath.Join(t.TempDir(), "a.json")
		colgen.Run(t, "dw", path, dec, "--solution", answer).Want(t, 0, want)
		colgen.Run(t, "verify", answer, path, dec).Want(t, 0, "verified")
	}
}

func TestDWSaysWhenThereIsNoStructure(t *testing.T) {
	colgen.Pipe(t, "Maximize\n x + y\nSubject To\n x + 2 y <= 4\n 2 x + y <= 5\nEnd\n", "dw", "-").
		Want(t, 0, "objective 3", "solved directly")
}
