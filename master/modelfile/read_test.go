package modelfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

// describe writes a model on one line: the objective, each variable as name:cost[lower upper], and each row.
func describe(m *master.Model) string {
	parts := []string{fmt.Sprint([]string{"min", "max"}[m.Sense], " ", m.Offset+0)}
	for _, v := range m.Vars {
		parts = append(parts, fmt.Sprintf("%s:%v[%v %v]%s", v.Name, v.Cost, v.Lower, v.Upper, map[bool]string{true: "i"}[v.Integer]))
	}
	for _, r := range m.Rows {
		row := fmt.Sprintf("| %s[%v %v]", r.Name, r.Lower, r.Upper)
		for _, t := range r.Terms {
			row += fmt.Sprintf(" %v*%s", t.Coef, m.Vars[t.Var].Name)
		}
		parts = append(parts, row)
	}
	return strings.ReplaceAll(strings.Join(parts, " "), "+Inf", "Inf")
}

// mps is a model with x and y in the row c, with more sections after COLUMNS.
func mps(kind, sections string) string {
	return "NAME\nROWS\n N obj\n " + kind + " c\nCOLUMNS\n x obj 1 c 2\n y c 3\n" + sections + "ENDATA"
}

const plainVars = "min 0 x:1[0 Inf] y:0[0 Inf] "

var readings = []struct{ file, model, warning string }{
	{mps("L", "RHS\n r c 1.5D1\n"), plainVars + "| c[-Inf 15] 2*x 3*y", ""},
	{mps("E", "RHS\n c 4\nRANGES\n c -1\n"), plainVars + "| c[3 4] 2*x 3*y", ""},
	{mps("E", "RHS\n c 4\nRANGES\n c 1\n"), plainVars + "| c[4 5] 2*x 3*y", ""},
	{mps("L", "RANGES\n r c -1\nRHS\n r c 4\n"), plainVars + "| c[3 4] 2*x 3*y", ""},
	{mps("g", "rhs\n r c 4\nranges\n r c -1\n"), plainVars + "| c[4 5] 2*x 3*y", ""},
	{mps("L", "RHS\n a c 1\n b c 2\n"), plainVars + "| c[-Inf 1] 2*x 3*y", `f:10: only the first RHS set counts; "b"`},
	{mps("L", "RHS\n r obj 7 c 1e30\nSOS\n"), "min -7 x:1[0 Inf] y:0[0 Inf] | c[-Inf Inf] 2*x 3*y", "constant -7"},
	{mps("L", "BOUNDS\n UP b x -1\n UP b y -1\n LO b y -3\n"), "min 0 x:1[-Inf -1] y:0[-3 -1] | c[-Inf 0] 2*x 3*y", `f:9: "x" has a negative`},
	{mps("L", "BOUNDS\n BV x 1\n MI y\n UP y 1e30\n"), "min 0 x:1[0 1]i y:0[-Inf Inf] | c[-Inf 0] 2*x 3*y", ""},
	{mps("L", "BOUNDS\n LI b x 2\n FX b y 3\n FR other y\n"), "min 0 x:1[2 Inf]i y:0[3 3] | c[-Inf 0] 2*x 3*y", "BOUNDS set"},
	{"OBJSENSE\n MAXIMIZE\nOBJNAME b\nROWS\n N a\n N b\nCOLUMNS\nRHS\ta\t1\tb\t2\nRHS\n a 5\nENDATA", "max 0 RHS:2[0 Inf]", `such as "a"`},
	{
		"NAME\nOBJSENSE MAX\nROWS\n N z\nCOLUMNS\n m 'MARKER' 'INTORG'\n x z 1\n y z 1\n m 'MARKER' 'INTEND'\n u z 1\nBOUNDS\n LO b y 0\nENDATA",
		"max 0 x:1[0 1]i y:1[0 Inf]i u:1[0 Inf]", "taken as binary",
	},
	{
		`* The fixed format.
NAME          A PLAN
ROWS
 N  COST      $ in euros
 L  ZÜ RICH
COLUMNS
    OLD TIN   COST      1.5
              ZÜ RICH   2              $ a note
    MARKER    'MARKER'                 'INTORG'
    NEW TIN   ZÜ RICH   3
RHS
              ZÜ RICH   4
BOUNDS
 UP SET 1     OLD TIN   5
 UP           NEW TIN   6
ENDATA`, "min 0 OLD TIN:1.5[0 5] NEW TIN:0[0 6]i | ZÜ RICH[-Inf 4] 2*OLD TIN 3*NEW TIN", "",
	},

	{"MAX\n x + x - -y + 7\nST\n c: x + 1 >= 4\nEND", "max 7 x:2[0 Inf] y:1[0 Inf] | c[3 Inf] 1*x", `f:2: "x" stands twice`},
	{"min\nsubject to\n 2 <= x+y <= 5\n 3x=<1\n 4 > y\n x=>-inf\nend", "min 0 x:0[0 Inf] y:0[0 Inf] | [2 5] 1*x 1*y | [-Inf 1] 3*x | [-Inf 4] 1*y | [-Inf Inf] 1*x", ""},
	{"min 2 e1 + 3d1 + 2e1inflow + end_stock\nend", "min 0 e1:2[0 Inf] d1:3[0 Inf] inflow:20[0 Inf] end_stock:1[0 Inf]", ""},
	{"min x[a-b,1] st\n1a: x[a-b,1] ≥ 1 \\ note\n0: 0 >= -1\nend", "min 0 x[a-b,1]:1[0 Inf] | 1a[1 Inf] 1*x[a-b,1] | 0[-1 Inf]", ""},
	{"min 2 bin + gen\nst\nbin - gen >= 1\nbounds: gen <= 2\ngen\n bin\nend", "min 0 bin:2[0 Inf]i gen:1[0 Inf] | [1 Inf] 1*bin -1*gen | bounds[-Inf 2] 1*gen", ""},
	{
		"min\nst\nBounds\n a free\n -inf <= b <= 1e30\n c = 2\n 3 >= d >= 1\n 1 <= f\n e <= -1\nBinaries\n f g\nSemi-continuous\nEnd",
		"min 0 a:0[-Inf Inf] b:0[-Inf Inf] c:0[2 2] d:0[1 3] f:0[1 1]i e:0[0 -1] g:0[0 1]i", `f:9: "e" has a negative`,
	},

	// Variables that are spelled like keywords.
	{"max 5 gen + x\nst\nc: gen <= 2\nGenerals\ngen\nx\nEnd", "max 0 gen:5[0 Inf]i x:1[0 Inf]i | c[-Inf 2] 1*gen", ""},
	{"min 2\nbin\nSubject To\nc: 3\nbin\n>= 1\nBinaries\nbin\nEnd", "min 0 bin:2[0 1]i | c[1 Inf] 3*bin", ""},
	{"min\nobj: st + 2 st2\nst\nc: st >= 1\nGenerals\nst\nEnd", "min 0 st:1[0 Inf]i st2:2[0 Inf] | c[1 Inf] 1*st", ""},
	{"min\nint\n+ x\ns.t.\nc: int >= 1\nGeneral\n int\nEnd", "min 0 int:1[0 Inf]i x:1[0 Inf] | c[1 Inf] 1*int", ""},
	{"min x + bin\nst\n c: x >= 1\ngen\n x\nbin\n bin\nend", "min 0 x:1[0 Inf]i bin:1[0 1]i | c[1 Inf] 1*x", ""},

	// Forms that other programs write.
	{"Subject To\n c: x >= 1\nLazy Constraints 2\n 2 x <= 9\nEnd", "min 0 x:0[0 Inf] | c[1 Inf] 1*x | [-Inf 9] 2*x", ""},
	{"min x\ns.t.:\n c: x + 1e9 <= 1e20\nBounds\n -1.79769313486232e+308 <= x <= 1e999\nEnd", "min 0 x:1[-Inf Inf] | c[-Inf 1e+20] 1*x", ""},
	{mps("L", "RHS\n r c 1e9\nRANGES\n r c 1e20\nBOUNDS\n LO b x -1.8e308\n"), "min 0 x:1[-Inf Inf] y:0[0 Inf] | c[-Inf 1e+09] 2*x 3*y", ""},
	{mps("L", "BOUNDS\n UP b z 1\n"), plainVars + "z:0[0 1] | c[-Inf 0] 2*x 3*y", `f:9: column "z" is not in`},
	{"OBJSENSE\n MAX\nNAME n\nROWS\n N z\nCOLUMNS\n m MARKER INTORG\n x z 1\nBOUNDS\n PL b x\nENDATA", "max 0 x:1[0 Inf]i", ""},

	{mps("L", " y c 4\n"), "", `f:8: column "y" has a second entry in row "c"`},
	{mps("L", " x c 4\n"), "", `f:8: column "x" also has entries further up`},
	{mps("L", " z d 4\n"), "", `f:8: row "d" is not in the ROWS section`},
	{mps("L", " z c nan\n"), "", `f:8: "nan" is not a finite number`},
	{mps("L", "RHS\n r c 1 c 2\n"), "", "f:9: row \"c\" has a second entry"},
	{mps("G", "RHS\n r c 1e30\n"), "", "nothing can meet"},
	{"min gen + bin\nst\ngen + bin >= 1\nGenerals\ngen\nbin\nEnd", "", `f:6: "bin" may be the variable or the start of a section`},
	{"min 1e999 x\nend", "", "cost +Inf"},
	{mps("L", "BOUNDS\n SC b x 1\n"), "", "semi-continuous"},
	{mps("L", "QMATRIX\n x x 1\n"), "", "quadratic"},
	{mps("L", "SOS\n S1 SOS s 1\n"), "", "special ordered sets"},
	{mps("L", "INDICATORS\n IF c x 1\n"), "", "indicator"},
	{mps("L", "RHSS\n"), "", `f:8: expected a section`},
	{mps("X", ""), "", "f:4: expected a section, or in ROWS"},
	{"min x + [ x^2 ]/2\nend", "", "quadratic"},
	{"min x\nst\n x * y <= 1\nend", "", "f:3: the model has quadratic"},
	{"min x\nst\n b = 1 -> x <= 1\nend", "", "indicator"},
	{"min x\nsemis\n x\nend", "", "semi-continuous"},
	{"min x\nst\n x <= 2 y\n - z <= 1\nend", "", "f:3: expected the row to end"},
	{"min x\nst\n x <= 2,5\nend", "", "f:3: expected the row to end"},
	{"min x\nst\n x y <= 2\nend", "", `f:3: expected +, -, <=, >= or =; found "y"`},
	{"min x\nst\n 1 <= x >= 0\nend", "", "two relations"},
	{"min x\n c: x >= 1\nend", "", "Subject To"},
	{"min x\nend\n x >= 1", "", "f:3: \"x\" follows End"},
	{"max: 3x;\nc1: x <= 1;", "", "lp_solve"},
	{"from,to,cost\na,b,1", "", "colgen mcf"},
}

func TestRead(t *testing.T) {
	for _, c := range readings {
		m, warnings, err := modelfile.Read(strings.NewReader(c.file), "f")
		got, said := "", strings.Join(warnings, "\n")
		if err != nil {
			said = err.Error()
		} else {
			got = describe(m)
		}
		if got != c.model || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%s\n got %s, %q\nwant %s, %q", c.file, got, said, c.model, c.warning)
		}
	}
}

func TestWarnsOfWhatFollowsTheEnd(t *testing.T) {
	for rest, want := range map[string]int{"\n* a note\n": 0, "\nTIME plants\nPERIODS\n": 1, "\nNAME second\n": 1} {
		_, warnings, err := modelfile.Read(strings.NewReader(mps("L", "")+rest), "f")
		if err != nil || len(warnings) != want {
			t.Errorf("%q: got %q, %v", rest, warnings, err)
		}
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	for _, c := range readings {
		for n := 0; n < len(c.file) && c.model != ""; n++ {
			if m, _, err := modelfile.Read(strings.NewReader(c.file[:n]), "f"); err == nil {
				t.Errorf("%q reads as %s", c.file[:n], describe(m))
			}
		}
	}
}

func FuzzReadMPS(f *testing.F) { fuzzRead(f, true) }
func FuzzReadLP(f *testing.F)  { fuzzRead(f, false) }

// fuzzRead wants whatever is read to be a valid model, which every format can carry.
func fuzzRead(f *testing.F, isMPS bool) {
	for _, c := range readings {
		if strings.Contains(c.file, "ROWS") == isMPS {
			f.Add(c.file)
		}
	}
	f.Fuzz(func(t *testing.T, file string) {
		m, _, err := modelfile.Read(strings.NewReader(file), "f")
		if err != nil {
			return
		}
		for _, format := range []modelfile.Format{modelfile.FreeMPS, modelfile.LP} {
			if back, _ := roundTrip(t, m, format); len(back.Vars) != len(m.Vars) {
				t.Fatalf("%s came back as %s", describe(m), describe(back))
			}
		}
	})
}
