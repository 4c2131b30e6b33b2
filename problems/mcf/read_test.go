package mcf_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/colgen/colgen/problems/mcf"
)

const (
	csvNetwork  = "from,to,cost,capacity\n1,2,1.5,10\n2,3,2,20\n"
	csvDemands  = "from,to,demand\n1,3,4\n1,2,0.5\n"
	larssonYuan = "3\n2\n2\n1 2 1.5 10\n2 3 2 20\n1 3 4\n1 2 0.5\n"
	tntpNetwork = "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 2\t\t\n<END OF METADATA>\n\n" +
		"~ init term capacity length time b ;\n\t1\t2\t10\t99\t1.5\t0.15\t;\n\t2\t3\t20\t99\t2;\n"
	tntpTrips = "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 11.5\n<END OF METADATA>\n\nOrigin 1\n 1 : 7; 3:4;\n 2 : 0.5;\n\nOrigin 2\n1 : 0.0;\nOrigin 3\n"
)

func read(network, demands string) (*mcf.Instance, error) {
	in, _, err := mcf.ReadNetwork(strings.NewReader(network), "net")
	if err == nil && demands != "" {
		_, err = in.ReadDemands(strings.NewReader(demands), "demands")
	}
	return in, err
}

func readPair(t *testing.T, network, demands string) *mcf.Instance {
	t.Helper()
	in, err := read(network, demands)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestEveryFormatGivesTheSameInstance(t *testing.T) {
	want := &mcf.Instance{
		Nodes:   []mcf.Node{{Name: "1"}, {Name: "2"}, {Name: "3"}},
		Arcs:    []mcf.Arc{{From: 0, To: 1, Cost: 1.5, Capacity: 10}, {From: 1, To: 2, Cost: 2, Capacity: 20}},
		Demands: []mcf.Demand{{From: 0, To: 2, Amount: 4}, {From: 0, To: 1, Amount: 0.5}},
	}
	for _, files := range [][2]string{
		{csvNetwork, csvDemands}, {larssonYuan, ""}, {tntpNetwork, tntpTrips}, {tntpNetwork, csvDemands}, {csvNetwork, tntpTrips},
		{"Roads, 2026\n" + tntpNetwork, "Trips, 2026\n\n" + tntpTrips}, {"Roads, 2026\n" + larssonYuan, ""},
		{strings.ToLower(tntpNetwork), strings.ToUpper(tntpTrips)},
		{strings.Replace(larssonYuan, "3\n", "2000000000\n", 1), ""},
		{"Roads\n\nCapacity;Target;Source;Cost\r\n10;2;1;1,5\r\n20;3;2;2\r\n;;;\r\n", csvDemands},
	} {
		got := readPair(t, files[0], files[1])
		got.Arcs[0].Length, got.Arcs[1].Length = 0, 0 // only TNTP has them
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v", files, got)
		}
	}
}

func TestZonesAndUnlimitedArcs(t *testing.T) {
	if in := readPair(t, strings.Replace(tntpNetwork, "NODE> 1", "NODE> 3", 1), ""); !in.Nodes[1].Zone || in.Nodes[2].Zone {
		t.Errorf("nodes %+v", in.Nodes)
	}
	if in := readPair(t, csvNetwork+"1,3,1,\n", ""); !math.IsInf(in.Arcs[2].Capacity, 1) {
		t.Errorf("arcs %+v", in.Arcs)
	}
}

func TestMinusOneAndInfAreNoLimit(t *testing.T) {
	for _, word := range []string{"-1", "-1.0", "inf", "Infinity"} {
		for _, network := range []string{csvNetwork, larssonYuan, tntpNetwork} {
			in := readPair(t, strings.Replace(network, "10", word, 1), "")
			if !math.IsInf(in.Arcs[0].Capacity, 1) || in.Arcs[1].Capacity != 20 {
				t.Errorf("%q in %q gives %+v", word, network, in.Arcs)
			}
		}
	}
}

func TestTheDataOfTrafficAndOfLimitsIsRead(t *testing.T) {
	want := []mcf.Arc{
		{From: 0, To: 1, Cost: 1.5, Capacity: 10, Length: 99, Toll: 7, BPR: &mcf.BPR{B: 0, Power: 2.5}},
		{From: 1, To: 2, Cost: 2, Capacity: 20, Length: 99},
	}
	for _, network := range []string{
		strings.Replace(tntpNetwork, "0.15\t;", "0 2.5 60 7 1;", 1),
		"from,to,capacity,length,free_flow_time,b,power,toll\n1,2,10,99,1.5,0,2.5,7\n2,3,20,99,2,,,\n",
	} {
		if got := readPair(t, network, "").Arcs; !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v", network, got)
		}
	}
	const limited = "from,to,demand,max_cost,max_delay\n1,3,4,9,8\n1,2,1,,\n"
	for network, first := range map[string]mcf.Demand{
		csvNetwork: {From: 0, To: 2, Amount: 4, MaxCost: 8},
		"from,to,cost,capacity,delay\n1,2,1,1,3\n2,3,1,1,3\n": {From: 0, To: 2, Amount: 4, MaxCost: 9, MaxDelay: 8},
	} {
		if got := readPair(t, network, limited).Demands; !reflect.DeepEqual(got, []mcf.Demand{first, {From: 0, To: 1, Amount: 1}}) {
			t.Errorf("%q gives %+v", network, got)
		}
	}
}

func TestAColumnOfTextFailsOnlyTheRunThatNeedsIt(t *testing.T) {
	in, warnings, err := mcf.ReadNetwork(strings.NewReader("from,to,cost,capacity,toll\na,b,1,1,yes\nb,c,1,1,no\n"), "net")
	if err != nil || len(warnings) != 1 || !strings.HasPrefix(warnings[0], `net:2: "yes" is not a number`) {
		t.Fatalf("%v, %q", err, warnings)
	}
	solve(t, in, nil, nil)
	in.TollWeight = 1
	if _, err := mcf.Solve(t.Context(), in, nil); err == nil || !strings.Contains(err.Error(), "toll NaN") {
		t.Errorf("error %v", err)
	}
}

func TestBadFilesGetFileLineAndCause(t *testing.T) {
	for _, c := range []struct{ network, demands, want string }{
		{csvNetwork + "1,3,1,-5\n", "", `net:4: capacity "-5" is negative`},
		{csvNetwork + "1,3,1e200,5\n", "", "net:4: cost 1e+200"},
		{"from,to,cost,capacity\n", "", "no arcs"},
		{csvNetwork, csvDemands + "1,Lugano,1\n", `demands:4: no arc of the network touches node "Lugano"`},
		{csvNetwork, csvDemands + "1,2,-1\n", "demands:4: demand -1 is negative"},
		{csvNetwork + "3,Genève,1,1\n", csvDemands + "1,GENEVE,1\n", `"GENEVE"; the network has "Genève"`},
		{csvNetwork, "from,to,demand,max_cost\n1,2,1,0\n", `demands:2: max_cost "0" is not positive`},
		{csvDemands, csvNetwork, "demands"},
		{tntpTrips, tntpNetwork, "TNTP table of demands"},
		{strings.TrimSuffix(larssonYuan, "1 2 0.5\n"), "", "ends after 1 of its 2 commodities"},
		{larssonYuan + "2 3 1\n", "", "net:8: the file goes on"},
		{strings.Replace(larssonYuan, "2 3 2", "2 4 2", 1), "", "net:5: node 4 is above the 3 nodes"},
		{"2000000000\n2000000000\n2000000000\n1 2 1 1\n", "", "ends after 1 of its 2000000000 arcs"},
		{strings.Replace(tntpNetwork, "LINKS> 2", "LINKS> 3", 1), "", "net:3: the header gives 3 links, but the file has 2"},
		{strings.TrimSuffix(tntpNetwork, ";\n"), "", "net:8: the file ends in the middle of a link"},
		{tntpNetwork, tntpTrips[:strings.Index(tntpTrips, " 2 :")], "demands:2: the trips add up to 11"},
		{tntpNetwork, tntpTrips + "9 : 1;", "trips from 3 to 9"},
		{tntpNetwork, tntpTrips + "1 2;", "demands:12: destination 1 has no colon"},
	} {
		if _, err := read(c.network, c.demands); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v, want %q", err, c.want)
		}
	}
}

// FuzzRead checks that whatever is read is a valid instance, unless it has a negative cycle.
func FuzzRead(f *testing.F) {
	f.Add(csvNetwork, csvDemands)
	f.Add(larssonYuan, "")
	f.Add(tntpNetwork, tntpTrips)
	f.Fuzz(func(t *testing.T, network, demands string) {
		in, err := read(network, demands)
		if err != nil {
			return
		}
		if _, err := mcf.Oracles(in); err != nil && !strings.HasPrefix(err.Error(), "the cycle") {
			t.Error(err)
		}
	})
}
