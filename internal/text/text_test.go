package text_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/colgen/colgen/internal/text"
)

func load(t testing.TB, s string) *text.File {
	t.Helper()
	f, err := text.Load(strings.NewReader(s), "f")
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func encode(e encoding.Encoding, s string) string {
	out, _ := e.NewEncoder().String(s)
	return out
}

func compress(s string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = z.Write([]byte(s))
	_ = z.Close()
	return b.String()
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

func TestLoadGivesTheCleanText(t *testing.T) {
	const clean = "from,to\n\nZürich,Genève €\n"
	for name, saved := range map[string]string{
		"mark":            "\ufeff" + clean,
		"crlf":            strings.ReplaceAll(clean, "\n", "\r\n") + "\x1a",
		"cr":              strings.ReplaceAll(clean, "\n", "\r"),
		"crcrlf":          strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"decomposed":      strings.ReplaceAll(clean, "ü", "u\u0308"),
		"1252":            encode(charmap.Windows1252, clean),
		"utf-16":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"utf-16be":        encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"unmarked utf-16": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"utf-32":          encode(utf32.UTF32(utf32.BigEndian, utf32.UseBOM), clean),
		"gzip":            compress("\ufeff" + clean),
		"gzip twice":      compress(compress(clean)),
	} {
		if got := load(t, saved).Text; got != clean {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestCommentMayBeInAnyCodePage(t *testing.T) {
	if f := load(t, encode(charmap.Windows1251, "* Москва\nROWS")); f.Kind() != text.MPS {
		t.Errorf("got %q", f.Text)
	}
}

func TestLookalikes(t *testing.T) {
	for _, other := range []string{"ZÜRICH", "Zurich", "Zürich.", "Ｚürich", "Zü rich"} {
		if a, b, found := text.Lookalikes([]string{"Zürich", "Bern", other}); a != "Zürich" || b != other || !found {
			t.Errorf("%s: got %q and %q", other, a, b)
		}
	}
	if a, b, found := text.Lookalikes([]string{"a", "A", "1-12", "11-2", "n1-12", "n11-2", "Bern", "Berne"}); found {
		t.Errorf("got %q and %q", a, b)
	}
}

func TestLoadRefuses(t *testing.T) {
	packed := compress("from,to\na,b\n")
	cases := map[string]string{
		" \n":                  "f: the file is empty",
		packed[:len(packed)-6]: "cut short",
		packed[:2]:             "cut short",
		"\xff\xfea\x00b":       "cut short",
		"\x89PNG\r\n":          "a PNG picture",
		"PK\x03\x04":           "save the sheet as CSV",
		"some text\nmore\x00":  "f:2: this is not a text file",

		"a\n" + encode(charmap.Windows1251, "Москва"): "f:2: the encoding",
	}
	if !testing.Short() {
		cases[compress(strings.Repeat("0\n", 20<<20))] = "expands past the limit"
		cases["a\n"+strings.Repeat("x", 65<<20)] = "f:2: the line is longer"
	}
	for saved, want := range cases {
		_, err := text.Load(strings.NewReader(saved), "f")
		wantError(t, err, want)
	}
}

func TestParseFloatAgreesWithStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100000 {
		x := rng.NormFloat64() * math.Pow10(rng.IntN(60)-30)
		s := strconv.FormatFloat(x, "efg"[rng.IntN(3)], rng.IntN(22)-1, 64)
		want, _ := strconv.ParseFloat(s, 64)
		for _, s := range []string{s, strings.Replace(s, "e", "D", 1)} {
			if got, ok := text.ParseFloat(s); !ok || got != want {
				t.Fatalf("%s: got %v, want %v", s, got, want)
			}
		}
	}
	for _, s := range []string{"", ".", "-", "1e", "1e+", "nan", "inf", "0x10", "1_0", "1e999", "1,5", "1 "} {
		if x, ok := text.ParseFloat(s); ok {
			t.Errorf("%q read as %v", s, x)
		}
	}
}

func TestScanner(t *testing.T) {
	s := load(t, "\n Origin\t7\n\n 2 : 1.5;3:2e1;\n4.5 x").Scan()
	if !s.Next() || s.Field() != "Origin" || s.Rest() != "7" || s.Field() != "7" || s.More() || !s.Flow() {
		t.Fatalf("lost at line %d", s.Line())
	}
	var got []float64
	for s.More() {
		zone, _ := s.Int("zone")
		s.Skip(':')
		trips, _ := s.Float("trips")
		s.Skip(';')
		got = append(got, float64(zone), trips)
	}
	if !slices.Equal(got, []float64{2, 1.5, 3, 20}) {
		t.Errorf("got %v", got)
	}
	s.Next()
	_, err := s.Int("zone")
	wantError(t, err, `f:5: zone "4.5" is not a whole number`)
}

// arcs reads a table of from and cost, as "name=cost" for each row.
func arcs(f *text.File) (string, error) {
	t, err := f.Table(text.From, text.Cost)
	if err != nil {
		return "", err
	}
	from, cost := t.Column(text.From), t.Column(text.Cost)
	var rows []string
	for t.Next() {
		x, err := t.Float(cost)
		if err != nil {
			return "", err
		}
		rows = append(rows, fmt.Sprint(t.Cell(from), "=", x))
	}
	return strings.Join(rows, " "), t.Err()
}

var tables = map[string]string{
	"from,cost\na,1200\nb,2.5":                         "a=1200 b=2.5",
	"Plan, 2026\n,,\n,Cost (€), SOURCE\n0,1, a \n,,\n": "a=1",
	"sep=;\nfrom;cost\na,b;1.5":                        "a,b=1.5",
	"from;cost\na;1.200\nb;2,5":                        "a=1200 b=2.5",
	"from;cost\na;1,200\nb;2,5":                        "a=1.2 b=2.5",
	"from,cost\na,\"1,200\"\nb,1.200":                  "a=1200 b=1.2",
	"from\tcost\na\t1 234 567,5\nb\t−1'000":            "a=1.2345675e+06 b=-1000",
	"from  cost\na   1\n# note\nfrom cost\nb\t2":       "a=1 b=2",
	"from,cost\n \"a \"\"x\"\",\nb\" ,1\nc,x":          `f:4: cost "x" is not a number`,
	"from;cost\na;1.200":                               `f:2: cost "1.200" is ambiguous`,
	"from;cost\na;1.5\nb;2,5":                          "f:3: cost \"2,5\" does not have the decimal mark",
	"from,cost\na,2,5":                                 "f:2: the row has 3 cells",
	"from,cost\na\n":                                   "f:2: the row has 1 cells, and the header 2; cost is missing",
	"from,cost,note\na,12":                             "f:2: the file is cut short",
	"```csv\nfrom,cost\na,１２．５\n```":                   "a=12.5",
	"from,cost\na,1\nTotal,1\nb,2\nc,4":                "a=1 Total=1 b=2 c=4",
	"from,cost\na,1\nb,2\nSum:,3":                      "f:4: this row is the sum",
	"from \tcost\t;\na  \t \t1 \t\t; \nb\t2\t;\n":      "a=1 b=2",
	"from\tcost\na b\t\t1\n":                           "f:2: the row has 3 cells",
	"from,cost\na,NaN":                                 "is not a number",
	"from,cost\n\"a,1\nb,2":                            "f:2: a quote opens here",
	"from,cost,Cost\na,1,2":                            "f:1: two columns",
	"title\nfrom,kost\na,1":                            `f:2: the header "from,kost" has no column "cost"`,
}

func TestTable(t *testing.T) {
	for saved, want := range tables {
		got, err := arcs(load(t, saved))
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && got != want {
			t.Errorf("%q: got %q, %v; want %q", saved, got, err, want)
		}
	}
}

func TestGuessesGetAWarning(t *testing.T) {
	for saved, want := range map[string]string{
		"from,cost\na,12":           `f:2: the last line, "a,12", has no line end`,
		"from,cost\nZ\xfcrich,12\n": `f:2: the text is not Unicode, and is read as Windows-1252: "Zürich,12"`,
		"from,cost\na,12\n ":        "",
		"from,cost\na,\"12\"":       "",
		"from,cost,note\na,12,fer":  `f: the column "note" is not used`,
	} {
		_, warnings, err := text.Read(strings.NewReader(saved), "f", arcs)
		if got := strings.Join(warnings, "\n"); err != nil || !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("%q: got %q, %v; want %q", saved, got, err, want)
		}
	}
}

func TestMatrix(t *testing.T) {
	for _, saved := range []string{
		",a b,c\na b,0,1.5\nc,1.5,0", "Distances, km\nkm;a b;c\na b;0;1,5\nc;1,5;0\n", "Km,,\n,a b,c\na b,,1.5\nc,1.5,\n",
	} {
		m, err := load(t, saved).Matrix()
		if err != nil || !m.Next() {
			t.Fatalf("%q: %v", saved, err)
		}
		if x, _ := m.Float(2); x != 1.5 || !slices.Equal(m.Header[1:], []string{"a b", "c"}) {
			t.Errorf("%q: got %v under %q", saved, x, m.Header)
		}
	}
}

func TestKind(t *testing.T) {
	for saved, want := range map[string]text.Kind{
		"* note\nNAME x\nROWS\n N obj":                   text.MPS,
		"\\ note\nMaximize x\nst\n":                      text.LP,
		"PRESOLVED\n0\nNBLOCKS\n2":                       text.Dec,
		"name: x\nedge_weight_type: euc_2d":              text.TSPLIB,
		"NAME: x\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 9": text.VRPLIB,
		"C101\n\nVEHICLE\nNUMBER CAPACITY":               text.Solomon,
		"<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 4":       text.TNTPNetwork,
		"<NUMBER OF ZONES> 2\nOrigin 1":                  text.TNTPTrips,
		"2\n1\n1\n1 2 3 4\n":                             text.LarssonYuan,
		"Order 7\n2\n100\n45 2\n30 1":                    text.BPPLIB,
		"2\n100\n45 2\n30 1":                             text.BPPLIB,
		"Max flows\ttoday\nfrom,to,cost\n":               text.NetworkCSV,
		"origin;destination;trips;distance":              text.DemandsCSV,
		"Node\tX\tY\t;\n1\t2\t3\t;":                      text.PointsCSV,
		",x,y\nx,0,1\ny,1,0":                             text.MatrixCSV,
		"length,quantity":                                text.OrdersCSV,
		`{"format": "colgen-solution"}`:                  text.Solution,
		"Route #1: 3 2\nCost 7":                          text.Routes,
		"\n<!DOCTYPE html>\n<html>":                      text.Markup,
		"Capacity 2026\nfrom,to,cost\n":                  text.NetworkCSV,
		"Minimise waste\nlength,quantity\n":              text.OrdersCSV,
		"Minimise x + y\n + z":                           text.LP,
		"CAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_2D":          text.VRPLIB,
		"hello":                                          text.Unknown,
	} {
		if got := load(t, saved).Kind(); got != want {
			t.Errorf("%q looks like %v, not %v", saved, got, want)
		}
	}
	wantError(t, load(t, "length,quantity").Expect(text.MPS), "colgen cutstock")
}

func TestNamesStayText(t *testing.T) {
	if got := text.Printable("a\x1b[2J\u202eü\n"); got != `a\x1b[2J\u202eü\n` {
		t.Errorf("got %s", got)
	}
	for name, want := range map[string]string{"=1+1": "'=1+1", " @x": "' @x", "-3": "-3", "\t=x": `\t=x`, "": ""} {
		if got := text.SafeCell(name); got != want {
			t.Errorf("%q: got %q", name, got)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for saved := range tables {
		f.Add(saved)
	}
	f.Add(compress("from,cost\r\na,1"))
	f.Fuzz(func(t *testing.T, saved string) {
		file, err := text.Load(strings.NewReader(saved), "f")
		if err != nil {
			return
		}
		if !utf8.ValidString(file.Text) || strings.ContainsAny(file.Text, "\r\x00") {
			t.Fatalf("decoded to %q", file.Text)
		}
		file.Kind()
		_, _ = arcs(file)
	})
}

func BenchmarkScanner(b *testing.B) {
	f := load(b, strings.Repeat("  17 :   102.50;    18 :    0.00;\n", 10000))
	b.SetBytes(int64(len(f.Text)))
	for b.Loop() {
		for s := f.Scan(); s.Flow(); s.Skip(';') {
			_, _ = s.Int("zone")
			s.Skip(':')
			_, _ = s.Float("trips")
		}
	}
}
