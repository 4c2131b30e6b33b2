package text

import (
	"strings"
	"unicode"
)

// A Column is the names that a column of a table goes by, the best first, with "|" between them.
// They match whatever the letter case, blanks, punctuation and units in brackets: "From node", "Capacity (t)".
type Column string

// The columns of the tables that colgen reads.
const (
	From      Column = "from|source|origin|tail|fromnode|sourcenode|originnode|initnode|fromid|src|start"
	To        Column = "to|target|destination|head|tonode|targetnode|destinationnode|termnode|toid|dest|dst|sink|end"
	Cost      Column = "cost|unitcost|costperunit|costs|price|freeflowtime|weight|distance|length|time"
	Capacity  Column = "capacity|cap|capacities|maxflow|limit|bandwidth"
	Demand    Column = "demand|volume|amount|trips|demands|quantity|qty|flow"
	Name      Column = "name|node|city|stop|label|place|location|id|nodeid"
	X         Column = "x|xcoord|xcoordinate|easting"
	Y         Column = "y|ycoord|ycoordinate|northing"
	Latitude  Column = "latitude|lat"
	Longitude Column = "longitude|lon|lng|long"
	Length    Column = "length|width|size|len|lengths"
	Quantity  Column = "quantity|qty|demand|count|amount|pieces|number|quantities"
)

func (c Column) String() string {
	name, _, _ := strings.Cut(string(c), "|")
	return name
}

// find returns the position of the column's best name among keys, or -1, and whether that name is there twice.
func (c Column) find(keys []string) (at int, twice bool) {
	for name := range strings.SplitSeq(string(c), "|") {
		at = -1
		for i, key := range keys {
			if key == name && at >= 0 {
				return at, true
			} else if key == name {
				at = i
			}
		}
		if at >= 0 {
			break
		}
	}
	return at, false
}

// headerKeys reduces each cell to the form in which a Column lists its names.
func headerKeys(cells []string) []string {
	keys := make([]string, len(cells))
	for i, cell := range cells {
		if unit := strings.IndexAny(cell, "(["); unit > 0 {
			cell = cell[:unit]
		}
		keys[i] = strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, cell)
	}
	return keys
}
