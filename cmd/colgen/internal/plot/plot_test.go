package plot

import (
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
)

func TestEveryFormatIsWritten(t *testing.T) {
	for ending, start := range map[string]string{".svg": "<?xml", ".png": "\x89PNG", ".pdf": "%PDF"} {
		p, places := NewMap("a\x1b<b>"), plotter.XYs{{X: 0, Y: 0}, {X: 4, Y: 1}}
		p.Dots(places, 2, Hue(0))
		p.Names(places, []string{"<i>", "\x07"})
		var out strings.Builder
		if err := p.Write(&out, ending); err != nil || !strings.HasPrefix(out.String(), start) {
			t.Errorf("%s: got %.10q, %v", ending, out.String(), err)
		}
		if ending == ".svg" && regexp.MustCompile("<[bi]>|[\x1b\x07]").MatchString(out.String()) {
			t.Error("a name got out as markup or as a control character")
		}
		if across, up := p.X.Max-p.X.Min, p.Y.Max-p.Y.Min; across < 4 || up/across < 0.3 {
			t.Errorf("%s: the axes span %v and %v, which is not one scale", ending, across, up)
		}
	}
}
