package mcf_test

import (
	"bytes"
	"io"
	"math"
	"reflect"
	"testing"

	"github.com/colgen/colgen/problems/mcf"
)

func TestWhatIsWrittenReadsBack(t *testing.T) {
	in, err := mcf.Generate(mcf.Recipe{Seed: 1, Nodes: 9, Demands: 5})
	if err != nil {
		t.Fatal(err)
	}
	in.Arcs[0].Cost, in.Arcs[1].Capacity = 1.0/3, math.Inf(1)
	var file bytes.Buffer
	if err := mcf.Write(&file, in); err != nil {
		t.Fatal(err)
	}
	back, _, err := mcf.ReadNetwork(&file, "written")
	if err != nil {
		t.Fatal(err)
	}
	if back.Arcs[1].Capacity > 1e100 {
		back.Arcs[1].Capacity = math.Inf(1)
	}
	if !reflect.DeepEqual(back, in) {
		t.Errorf("got %+v, want %+v", back, in)
	}
	if in.Nodes[3].Zone = true; mcf.Write(io.Discard, in) == nil {
		t.Error("a zone was written as a plain node")
	}
}
