package vrp

import (
	"errors"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// readSolomon reads a name, the fleet under VEHICLE, and a line for each node under CUSTOMER.
func readSolomon(f *text.File) (*Instance, error) {
	in, s := &Instance{Rounding: DownToTenths}, f.Scan()
	for s.Next() && !strings.EqualFold(strings.TrimRight(s.Rest(), " \t:"), "VEHICLE") {
		in.Name = s.Rest()
	}
	if !skipHeadings(s) {
		return nil, f.Errorf(0, "the file ends before the number of vehicles")
	}
	var err error
	if in.MaxVehicles, err = s.Int("number of vehicles"); err != nil {
		return nil, err
	}
	if err = readNumbers(s, []string{"capacity"}, &in.Capacity); err != nil {
		return nil, err
	}
	if in.MaxVehicles < 1 {
		return nil, s.Errorf("the number of vehicles is %d; it must be positive", in.MaxVehicles)
	}
	if err = checkCapacity(in.Capacity); err != nil {
		return nil, s.Errorf("%v", err)
	}
	if !skipHeadings(s) {
		return nil, f.Errorf(0, "the file ends before the depot")
	}
	columns := []string{"customer number", "x coordinate", "y coordinate", "demand", "ready time", "due date", "service time"}
	var first float64
	for more := true; more; more = s.Next() {
		var number float64
		var n Node
		var w Window
		if err = readNumbers(s, columns, &number, &n.X, &n.Y, &n.Demand, &w.Ready, &w.Due, &w.Service); err != nil {
			return nil, err
		}
		if len(in.Nodes) == 0 {
			first = min(max(number, 0), 1) // some copies number the depot 1
		}
		if want := first + float64(len(in.Nodes)); number != want {
			return nil, s.Errorf("this is number %g, where %g should come", number, want)
		}
		if err = errors.Join(n.check(len(in.Nodes) == 0), w.check()); err != nil {
			return nil, s.Errorf("%v", err)
		}
		in.Nodes, in.Windows = append(in.Nodes, n), append(in.Windows, w)
	}
	if len(in.Nodes) == 1 {
		return nil, f.Errorf(0, "the file ends before the first customer")
	}
	f.WarnIfOpenEnded()
	// The format has no count and no closing line, so only the name can show that whole lines are lost.
	if n := len(in.Nodes) - 1; isBenchmarkName(in.Name) && n != 25 && n != 50 && n%100 != 0 {
		f.Warnf(0, "there are %d customers, and the published %s has 25, 50 or some hundreds; check that the file is not cut short", n, in.Name)
	}
	return in, nil
}

// isBenchmarkName recognises the names of Solomon's instances (RC101) and of Gehring and Homberger's (RC1_2_1).
func isBenchmarkName(name string) bool {
	number := strings.TrimPrefix(strings.TrimPrefix(strings.ToUpper(name), "R"), "C")
	return len(number) < len(name) && len(number) >= 3 && (number[0] == '1' || number[0] == '2') && strings.Trim(number, "0123456789_") == ""
}

// skipHeadings moves to the next line that starts with a number, and reports whether there is one.
func skipHeadings(s *text.Scanner) bool {
	for s.Next() {
		if startsWithNumber(s) {
			return true
		}
	}
	return false
}

func startsWithNumber(s *text.Scanner) bool {
	_, length := text.LeadingFloat(s.Rest())
	return length > 0
}

// readNumbers reads the named numbers, which must be all that is left of the line.
func readNumbers(s *text.Scanner, names []string, into ...*float64) (err error) {
	for i, name := range names {
		if *into[i], err = s.Float(name); err != nil {
			return err
		}
	}
	if s.More() {
		return s.Errorf("%s follows the %s, where the line should end", text.Quote(s.Rest()), names[len(names)-1])
	}
	return nil
}
