package dw

import (
	"maps"
	"slices"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// isDIP reports whether a file starts with a number, as DIP's block files do and GCG's do not.
func isDIP(file *text.File) bool {
	scan := file.Scan()
	if !scan.Next() {
		return false
	}
	_, numbered := text.ParseInt(scan.Field())
	return numbered
}

// readDIP reads one of DIP's forms. In the list form a block's number and its count of rows come before the numbers of
// those rows. In the pair forms each line has a block's number, and the number or the name of one row. Rows count from 0.
func readDIP(file *text.File, m *master.Model) (*Structure, error) {
	lists := newDIPReader(file, m)
	listErr := lists.readLists()
	if listErr == nil {
		return lists.structure(), nil
	}
	pairs := newDIPReader(file, m)
	err := pairs.readPairs()
	if err != nil && pairs.scan.Line() <= lists.scan.Line() {
		return nil, listErr // the reading that got further knows best what is wrong
	}
	return pairs.structure(), err
}

type dipReader struct {
	scan   *text.Scanner
	rows   *nameTable
	blocks map[int][]master.Row
}

func newDIPReader(file *text.File, m *master.Model) *dipReader {
	return &dipReader{scan: file.Scan(), rows: rowNames(m), blocks: map[int][]master.Row{}}
}

func (d *dipReader) readLists() error {
	for d.scan.Flow() {
		block, err := d.number("the number of a block")
		if err != nil {
			return err
		}
		if d.blocks[block] != nil {
			return d.scan.Errorf("block %d is listed twice", block)
		}
		count, err := d.number("the count of a block's rows")
		if err != nil {
			return err
		}
		for range count {
			row, err := d.number("the number of a row")
			if err != nil {
				return err
			}
			if err := d.add(block, row); err != nil {
				return err
			}
		}
		if d.scan.More() {
			return d.scan.Errorf("block %d has more rows than its count of %d", block, count)
		}
	}
	return nil
}

func (d *dipReader) readPairs() error {
	for d.scan.Next() {
		block, err := d.number("the number of a block")
		if err != nil {
			return err
		}
		name := d.scan.Rest()
		row, known := text.ParseInt(name)
		if !known {
			row, known = d.rows.index[name]
		}
		if !known || row < 0 {
			return d.scan.Errorf("the model has no single row %s", text.Quote(name))
		}
		if err := d.add(block, row); err != nil {
			return err
		}
	}
	return nil
}

// number reads a whole number that is not negative, from this line or a later one.
func (d *dipReader) number(what string) (int, error) {
	if !d.scan.Flow() {
		return 0, d.scan.Errorf("the file ends before %s; is it cut short?", what)
	}
	n, err := d.scan.Int(what)
	if err == nil && n < 0 {
		err = d.scan.Errorf("%s is %d", what, n)
	}
	return n, err
}

func (d *dipReader) add(block, row int) error {
	listed := d.rows.listed
	if row >= len(listed) {
		return d.scan.Errorf("there is no row %d: the model has %d, which count from 0", row, len(listed))
	}
	if listed[row] != 0 {
		return d.scan.Errorf("row %d is listed twice, first on line %d", row, listed[row])
	}
	listed[row] = d.scan.Line()
	d.blocks[block] = append(d.blocks[block], master.Row(row))
	return nil
}

func (d *dipReader) structure() *Structure {
	s := &Structure{}
	for _, k := range slices.Sorted(maps.Keys(d.blocks)) {
		s.Blocks = append(s.Blocks, Block{Rows: d.blocks[k]})
	}
	return s
}
