package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

const (
	solutionFormat  = "colgen-solution"
	solutionVersion = 1
)

// A solutionFile is a solution whose answer is not decoded.
type solutionFile = solutionOf[json.RawMessage]

// A solutionOf is an answer with its proof, as docs/formats.md describes it.
type solutionOf[A any] struct {
	Format   string          `json:"format"`
	Version  int             `json:"version"`
	Command  string          `json:"command"`
	Options  json.RawMessage `json:"options"`
	Relax    bool            `json:"relax"`
	GapLimit float64         `json:"gap_limit"`
	Instance string          `json:"instance"`
	Summary  summaryRecord   `json:"summary"`
	Answer   A               `json:"answer"`

	name string // for messages
}

// A summaryRecord is a decomp.Summary as --json prints it.
type summaryRecord struct {
	Status    master.Status `json:"status"`
	Reason    string        `json:"reason,omitempty"`
	Objective *float64      `json:"objective"`
	Bound     *float64      `json:"bound"`
	Gap       *float64      `json:"gap"`

	Rounds  int `json:"rounds"`
	Pivots  int `json:"pivots"`
	Columns int `json:"columns"`
	Cuts    int `json:"cuts"`
	Nodes   int `json:"nodes"`

	Seconds           float64 `json:"seconds"`
	MasterSeconds     float64 `json:"master_seconds"`
	PricingSeconds    float64 `json:"pricing_seconds"`
	SeparationSeconds float64 `json:"separation_seconds"`
}

func recordOf(s *decomp.Summary, elapsed time.Duration) summaryRecord {
	seconds := func(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }
	return summaryRecord{
		Status: s.Status, Reason: s.Reason, Objective: orNull(s.Objective), Bound: orNull(s.Bound), Gap: orNull(s.Gap()),
		Rounds: s.Rounds, Pivots: s.Pivots, Columns: s.Columns, Cuts: s.Cuts, Nodes: s.Nodes,
		Seconds: seconds(elapsed), MasterSeconds: seconds(s.MasterTime), PricingSeconds: seconds(s.PricingTime),
		SeparationSeconds: seconds(s.SeparationTime),
	}
}

// orNull is a number for JSON, which has no infinity.
func orNull(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return new(x + 0) // -0 becomes 0
}

// claims restores what a summary says about a problem of the given sense.
func (r *summaryRecord) claims(sense master.Sense) decomp.Summary {
	s := decomp.Summary{Status: r.Status, Reason: r.Reason, Objective: sense.Sign() * math.Inf(1), Bound: sense.Sign() * math.Inf(-1)}
	if r.Objective != nil {
		s.Objective = *r.Objective
	}
	if r.Bound != nil {
		s.Bound = *r.Bound
	} else if r.Status == master.Infeasible {
		s.Bound = -s.Bound
	}
	return s
}

func (f *flow[I, S]) writeSolution(w io.Writer, j *job, in I, sol S) error {
	file := solutionFile{
		Format: solutionFormat, Version: solutionVersion, Command: f.name, Relax: j.relax, GapLimit: j.gap,
		Instance: hashOf(in), Summary: recordOf(f.family.summary(sol), time.Since(j.start)),
	}
	var err error
	if file.Options, err = json.Marshal(f.family); err != nil {
		return err
	}
	if file.Answer, err = json.Marshal(sol); err != nil {
		return err
	}
	data, err := json.Marshal(file)
	if err != nil {
		return err
	}
	_, err = w.Write(layOut(data))
	return err
}

// layOut breaks compact JSON into lines, for people and for diff: one for each field of the outer objects, and one
// for each record in their lists.
func layOut(compact []byte) []byte {
	const (
		deepest     = 3       // the file, its answer, a list
		longestLine = 1 << 20 // a list of millions of numbers would pass the readers' limit
	)
	out := make([]byte, 0, len(compact)+len(compact)/8)
	var broken []bool // for each open bracket, whether its items get a line each
	lineStart := 0
	newLine := func() {
		if len(broken) == 0 || broken[len(broken)-1] || len(out)-lineStart > longestLine {
			lineStart = len(out)
			out = append(append(out, '\n'), "      "[:2*min(len(broken), deepest)]...)
		}
	}
	for i := 0; i < len(compact); i++ {
		switch c := compact[i]; c {
		case '"':
			start := i
			for i++; compact[i] != '"'; i++ {
				if compact[i] == '\\' {
					i++
				}
			}
			out = append(out, compact[start:i+1]...)
		case '{', '[':
			first := compact[i+1]
			broken = append(broken, len(broken) < deepest && (first == '{' || first == '[' || c == '{' && first != '}'))
			out = append(out, c)
			newLine()
		case '}', ']':
			wasBroken := broken[len(broken)-1]
			if broken = broken[:len(broken)-1]; wasBroken {
				newLine()
			}
			out = append(out, c)
		case ',':
			out = append(out, c)
			newLine()
		case ':':
			if out = append(out, c); broken[len(broken)-1] {
				out = append(out, ' ')
			}
		default:
			out = append(out, c)
		}
	}
	return append(out, '\n')
}

func isJSON(f *text.File) bool { return strings.HasPrefix(strings.TrimSpace(f.Text), "{") }

// decodeSolution reads a solution of the command, or of any if that is empty.
func decodeSolution[A any](f *text.File, command string) (*solutionOf[A], error) {
	file := &solutionOf[A]{name: f.Name}
	err := json.Unmarshal([]byte(f.Text), file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok && isJSON(f) {
		return nil, f.Errorf(1+strings.Count(f.Text[:syntax.Offset], "\n"), "the solution is damaged or cut short: %v", err)
	}
	if err != nil && isJSON(f) { // a later version may have other types, at which the decoder can stop before it has the version
		head := struct {
			Format, Command *string
			Version         *int
		}{&file.Format, &file.Command, &file.Version}
		_ = json.Unmarshal([]byte(f.Text), &head) // err says what is wrong
	}
	switch {
	case file.Format != solutionFormat && isJSON(f):
		return nil, f.Errorf(0, "this JSON is no solution file; --solution FILE.json writes one, and --json only the summary")
	case file.Format != solutionFormat:
		return nil, f.Errorf(0, "this looks like %s, where a .json file written by --solution belongs", f.Kind())
	case file.Version > solutionVersion:
		return nil, f.Errorf(0, "the solution format is version %d, and this colgen reads up to version %d; use a later release",
			file.Version, solutionVersion)
	case command != "" && file.Command != command:
		return nil, f.Errorf(0, "this is a solution of colgen %s, not of colgen %s", file.Command, command)
	case err != nil:
		return nil, f.Errorf(0, "the solution is damaged: %v", err)
	case file.Version < 1 || file.Command == "":
		return nil, f.Errorf(0, "the solution is damaged: it lacks its version or its command")
	}
	return file, nil
}

// answer decodes the family's part of a solution file. The summary is left for the caller to restore.
func (f *flow[I, S]) answer(file *solutionFile) (sol S, err error) {
	if !bytes.HasPrefix(file.Answer, []byte("{")) {
		return sol, fmt.Errorf("%s: the solution has no answer", file.name)
	}
	if err := json.Unmarshal(file.Answer, &sol); err != nil {
		return sol, fmt.Errorf("%s: the answer is damaged: %w", file.name, err)
	}
	return sol, nil
}
