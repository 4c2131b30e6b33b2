package modelfile_test

import (
	"log"
	"os"
	"strings"

	"github.com/colgen/colgen/master/modelfile"
)

// Convert an LP file to MPS.
func Example() {
	file := strings.NewReader("Maximize\n 3 doors\nSubject To\n hours: 2 doors <= 9\nEnd")

	m, warnings, err := modelfile.Read(file, "workshop.lp")
	if err != nil {
		log.Fatal(err)
	}
	for _, w := range warnings {
		log.Print(w)
	}
	if _, err := modelfile.Write(os.Stdout, m, modelfile.FreeMPS); err != nil {
		log.Fatal(err)
	}
	// Output:
	// NAME          model FREE
	// OBJSENSE
	//     MAX
	// ROWS
	//  N  obj
	//  L  hours
	// COLUMNS
	//     doors     obj       3
	//     doors     hours     2
	// RHS
	//     RHS       hours     9
	// ENDATA
}
