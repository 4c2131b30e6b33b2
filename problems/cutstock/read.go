package cutstock

import (
	"bufio"
	"fmt"
	"io"

	"github.com/colgen/colgen/internal/text"
)

// Read reads orders in one of three forms, which it tells apart by content. Errors and warnings have the form
// "name:line: cause".
//
//   - BPPLIB's cutting-stock form: the number of orders, the stock length, then a length and a quantity a line.
//   - BPPLIB's bin-packing form: the same with no quantities, and lengths that may repeat.
//   - A CSV table with the columns length and quantity. It has no stock length, which the caller must set.
func Read(r io.Reader, name string) (in *Instance, warnings []string, err error) {
	return text.Read(r, name, read)
}

func read(file *text.File) (*Instance, error) {
	if err := file.Expect(text.BPPLIB, text.OrdersCSV); err != nil {
		return nil, err
	}
	scan := file.Scan()
	scan.Next()
	if _, isNumber := text.ParseFloat(scan.Field()); isNumber && file.Kind() != text.OrdersCSV || file.Kind() == text.BPPLIB {
		return readBPPLIB(file)
	}
	return readTable(file)
}

func readBPPLIB(file *text.File) (*Instance, error) {
	scan := file.ScanNumbers()
	scan.Next()
	count, err := scan.Int("the number of orders")
	if err != nil {
		return nil, err
	}
	if count < 0 {
		return nil, scan.Errorf("the number of orders is %d", count)
	}
	if !scan.Flow() {
		return nil, file.Errorf(0, "the file ends before the stock length")
	}
	in := &Instance{}
	if in.Stock, err = scan.Float("the stock length"); err != nil {
		return nil, err
	}
	if in.Stock <= 0 || scan.More() {
		return nil, scan.Errorf("expected the stock length, a positive number that ends its line")
	}
	quantities := false
	for scan.Next() {
		if len(in.Orders) == count {
			return nil, scan.Errorf("the file goes on after the %d orders that its first line announces", count)
		}
		o, hasQuantity, err := readOrder(scan)
		if err != nil {
			return nil, err
		}
		if len(in.Orders) > 0 && hasQuantity != quantities {
			return nil, scan.Errorf("either every length has a quantity or none has")
		}
		in.Orders, quantities = append(in.Orders, o), hasQuantity
	}
	if len(in.Orders) < count {
		return nil, file.Errorf(0, "the file ends after %d of its %d orders; is it cut short?", len(in.Orders), count)
	}
	file.WarnIfOpenEnded()
	return in, nil
}

func readOrder(scan *text.Scanner) (o Order, hasQuantity bool, err error) {
	if o.Length, err = scan.Float("the length"); err != nil {
		return o, false, err
	}
	quantity := 1
	if hasQuantity = scan.More(); hasQuantity {
		if quantity, err = scan.Int("the quantity"); err != nil {
			return o, false, err
		}
	}
	o.Quantity = int64(quantity)
	if scan.More() {
		return o, false, scan.Errorf("%s follows the length and the quantity", text.Quote(scan.Rest()))
	}
	if err := o.check(); err != nil {
		return o, false, scan.Errorf("%v", err)
	}
	return o, hasQuantity, nil
}

func readTable(file *text.File) (*Instance, error) {
	table, err := file.Table(text.Length, text.Quantity)
	if err != nil {
		return nil, err
	}
	lengths, quantities := table.Column(text.Length), table.Column(text.Quantity)
	in := &Instance{}
	for table.Next() {
		length, err := table.Float(lengths)
		if err != nil {
			return nil, err
		}
		quantity, err := table.Int(quantities)
		if err != nil {
			return nil, err
		}
		o := Order{length, int64(quantity)}
		if err := o.check(); err != nil {
			return nil, table.Errorf("%v", err)
		}
		in.Orders = append(in.Orders, o)
	}
	if err := table.Err(); err != nil {
		return nil, err
	}
	if len(in.Orders) == 0 {
		return nil, file.Errorf(0, "there are no orders below the header")
	}
	return in, nil
}

// Write writes the stock length and the orders in BPPLIB's cutting-stock form, which has no place for a kerf.
func Write(w io.Writer, in *Instance) error {
	if _, err := in.merged(); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%d\n%s\n", len(in.Orders), decimal(in.Stock))
	for _, o := range in.Orders {
		fmt.Fprintf(out, "%s %d\n", decimal(o.Length), o.Quantity)
	}
	return out.Flush()
}
