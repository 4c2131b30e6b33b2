package modelfile

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// lpLineWidth is where a sum goes on to the next line. Some readers take no more than 255 characters.
const lpLineWidth = 100

func (w *writer) writeLP() {
	m := w.model
	if m.Name != "" {
		w.WriteString("\\ " + w.legal(m.Name) + "\n")
	}
	if m.Sense == master.Maximize {
		w.WriteString("Maximize\n")
	} else {
		w.WriteString("Minimize\n")
	}
	costs := make([]master.Term, len(m.Vars)) // zeros too, which keep the variables in their order
	for j, v := range m.Vars {
		costs[j] = master.Term{Var: master.Var(j), Coef: v.Cost}
	}
	w.lpSum(w.objective, costs)
	if m.Offset != 0 {
		w.WriteString(signOf(m.Offset) + w.number(math.Abs(m.Offset)))
	}
	w.WriteString("\nSubject To\n")
	for _, row := range w.rows {
		if len(row.Terms) == 0 && len(m.Vars) > 0 {
			row.Terms = []master.Term{{}} // few readers take an empty sum
		}
		w.lpSum(row.Name, row.Terms)
		kind, rhs := kindOf(row)
		w.WriteString(map[string]string{"E": " = ", "G": " >= ", "L": " <= "}[kind] + w.number(rhs) + "\n")
	}
	w.lpBounds()
	if slices.ContainsFunc(m.Vars, func(v master.Variable) bool { return v.Integer }) {
		w.WriteString("Generals\n")
		for j, v := range m.Vars {
			if v.Integer {
				w.WriteString(" " + w.varNames[j] + "\n")
			}
		}
	}
	w.WriteString("End\n")
}

func (w *writer) lpSum(label string, terms []master.Term) {
	w.WriteString(" " + label + ":")
	width := len(label)
	for i, t := range terms {
		term := signOf(t.Coef)
		if i == 0 && t.Coef >= 0 {
			term = " "
		}
		if math.Abs(t.Coef) != 1 {
			term += w.number(math.Abs(t.Coef)) + " "
		}
		term += w.varNames[t.Var]
		if width += len(term); width > lpLineWidth && i > 0 {
			w.WriteString("\n  ")
			width = len(term)
		}
		w.WriteString(term)
	}
}

func signOf(x float64) string {
	if x < 0 {
		return " - "
	}
	return " + "
}

func (w *writer) lpBounds() {
	heading := "Bounds\n"
	for j, v := range w.model.Vars {
		line := w.varNames[j]
		switch {
		case v.Lower == 0 && !isFinite(v.Upper):
			continue
		case v.Lower == v.Upper:
			line += " = " + w.number(v.Lower)
		case !isFinite(v.Lower) && !isFinite(v.Upper):
			line += " free"
		case !isFinite(v.Upper):
			line += " >= " + w.number(v.Lower)
		case !isFinite(v.Lower):
			line = "-inf <= " + line + " <= " + w.number(v.Upper)
		default:
			line = w.number(v.Lower) + " <= " + line + " <= " + w.number(v.Upper)
		}
		w.WriteString(heading + " " + line + "\n")
		heading = ""
	}
}
