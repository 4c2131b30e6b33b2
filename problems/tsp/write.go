package tsp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/colgen/colgen/internal/text"
)

// Write writes an instance in TSPLIB's form, which has no names for cities.
// It has no form for points with the metrics Euclidean and GreatCircle either, and that is an error.
func Write(w io.Writer, in *Instance) error {
	if err := in.validate(); err != nil {
		return err
	}
	weightType, err := in.weightType()
	if err != nil {
		return err
	}
	out, kind := bufio.NewWriter(w), "TSP"
	if in.Directed {
		kind = "ATSP"
	}
	fmt.Fprintf(out, "NAME : %s\nTYPE : %s\nDIMENSION : %d\nEDGE_WEIGHT_TYPE : %s\n",
		text.Printable(in.Name), kind, in.Cities(), weightType)
	if in.Matrix == nil {
		writePoints(out, "NODE_COORD_SECTION", in.Points, weightTypes[weightType].axes)
	} else {
		out.WriteString("EDGE_WEIGHT_FORMAT : FULL_MATRIX\n")
		if in.Points != nil {
			out.WriteString("DISPLAY_DATA_TYPE : TWOD_DISPLAY\n")
		}
		out.WriteString("EDGE_WEIGHT_SECTION\n")
		for i := range in.Matrix {
			for j := range in.Matrix {
				writeNumber(out, in.Cost(i, j))
			}
			out.WriteByte('\n')
		}
		writePoints(out, "DISPLAY_DATA_SECTION", in.Points, 2)
	}
	if len(in.Fixed) > 0 {
		out.WriteString("FIXED_EDGES_SECTION\n")
		for _, e := range in.Fixed {
			fmt.Fprintln(out, e[0]+1, e[1]+1)
		}
		out.WriteString("-1\n")
	}
	out.WriteString("EOF\n")
	return out.Flush()
}

func (in *Instance) weightType() (string, error) {
	if in.Matrix != nil {
		return "EXPLICIT", nil
	}
	axes := 2
	for _, p := range in.Points {
		if p.Z != 0 && in.Metric != Geo || in.Metric == XRay1 || in.Metric == XRay2 {
			axes = 3
		}
	}
	for name, t := range weightTypes {
		if t.metric == in.Metric && t.axes == axes && t.metric != Euclidean { // other programs for tours do not read EXACT_2D
			return name, nil
		}
	}
	return "", errors.New("TSPLIB has no weight type for this instance's metric; give the instance a Matrix")
}

func writePoints(out *bufio.Writer, section string, points []Point, axes int) {
	if len(points) > 0 {
		fmt.Fprintln(out, section)
	}
	for i, p := range points {
		out.WriteString(strconv.Itoa(i + 1))
		v := p.vector()
		for _, x := range v[:axes] {
			writeNumber(out, x)
		}
		out.WriteByte('\n')
	}
}

func writeNumber(out *bufio.Writer, x float64) {
	out.WriteByte(' ')
	out.WriteString(strconv.FormatFloat(x, 'f', -1, 64))
}
