package dw

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// WriteDec writes the structure of m in GCG's .dec format. It fails on a name that could not be read back.
func WriteDec(w io.Writer, m *master.Model, s *Structure) error {
	layout, err := s.Layout(m)
	if err != nil {
		return err
	}
	out, rows, vars := bufio.NewWriter(w), rowNames(m), varNames(m)
	write := func(t *nameTable, name string) {
		if err == nil && (t.index[name] < 0 || isKeyword(name) || name != strings.TrimSpace(text.Printable(name))) {
			err = fmt.Errorf("a .dec file cannot name the %s %s", t.what, text.Quote(name))
		}
		fmt.Fprintln(out, name)
	}
	fmt.Fprintf(out, "PRESOLVED\n0\nNBLOCKS\n%d\n", len(s.blocks()))
	for k, b := range s.blocks() {
		fmt.Fprintf(out, "BLOCK %d\n", k+1)
		for _, i := range b.Rows {
			write(rows, m.RowName(i))
		}
		if len(b.Vars) > 0 {
			fmt.Fprintf(out, "BLOCKVARS %d\n", k+1)
		}
		for _, j := range b.Vars {
			write(vars, m.VarName(j))
		}
	}
	fmt.Fprintln(out, "MASTERCONSS")
	for i, place := range layout.Rows {
		if place == InMaster {
			write(rows, m.RowName(master.Row(i)))
		}
	}
	if err != nil {
		return err
	}
	return out.Flush()
}
