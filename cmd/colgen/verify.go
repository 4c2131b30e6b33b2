package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

func verifyCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "verify SOLUTION INPUT...",
		Short: "Check a solution file against its input, without a solver",
		Long: `Verify checks an answer that --solution wrote as .json. It recomputes feasibility and the objective from the
input, and the bound from the stored duals; it checks a proof of infeasibility or unboundedness likewise. The file
records the options that define the problem, so none are needed here.

It prints the largest residuals beside their tolerances, and says what it has not proved. The exit code is 0 if
every check passes, and 1 if not.`,
		Example: `  colgen lp model.lp --solution answer.json
  colgen verify answer.json model.lp`,
		Args: files(2, math.MaxInt),
		RunE: func(cmd *cobra.Command, args []string) error {
			j := newJob(cmd, sharedFlags{})
			defer j.close()
			return verifyFiles(j, args[0], args[1:])
		},
	}
}

func verifyFiles(j *job, solutionPath string, inputs []string) error {
	loaded, err := j.load(solutionPath)
	if err != nil {
		return err
	}
	file, err := decodeSolution[json.RawMessage](loaded, "")
	if err != nil {
		return err
	}
	s, cmd, err := solverNamed(file.Command)
	if err != nil {
		return fmt.Errorf("%s: %w", file.name, err)
	}
	if cmd.ValidateArgs(inputs) != nil {
		return usagef("%s answers \"colgen %s\"; give the same files after it", file.name, cmd.Use)
	}
	j.relax, j.gap = file.Relax, file.GapLimit
	if err := j.validate(); err != nil {
		return fmt.Errorf("%s: gap_limit %v is not a gap", file.name, file.GapLimit)
	}
	if err := j.openInputs(inputs); err != nil {
		return err
	}
	checked, err := s.verify(j, file)
	if err != nil {
		return err
	}
	r := &report{}
	r.verdict(file, checked)
	if _, err := io.WriteString(j.stdout, r.text.String()); err != nil {
		return err
	}
	if err := checked.Err(); err != nil {
		return fmt.Errorf("%s is not verified: %w", file.name, err)
	}
	return nil
}

// restore reads the instance under the options of another run.
func (f *flow[I, S]) restore(j *job, options json.RawMessage) (in I, err error) {
	if err := json.Unmarshal(options, f.family); err != nil {
		return in, fmt.Errorf("the recorded options are damaged: %w", err)
	}
	return f.family.read(j)
}

func (f *flow[I, S]) verify(j *job, file *solutionFile) (*master.Report, error) {
	in, err := f.restore(j, file.Options)
	if err != nil {
		return nil, err
	}
	if hashOf(in) != file.Instance {
		return nil, fmt.Errorf("%s answers another instance: the input, or the options that it records, have changed since", file.name)
	}
	sol, err := f.answer(file)
	if err != nil {
		return nil, err
	}
	claims := file.Summary.claims(f.family.sense(in))
	*f.family.summary(sol) = claims
	checked, err := f.family.verify(j, in, sol)
	if err != nil {
		return nil, fmt.Errorf("%s is not verified: %w", file.name, err)
	}
	checked.Residuals = append(checked.Residuals, gapResiduals(file, &claims, j.gap)...)
	return checked, nil
}

// gapResiduals checks that a summary agrees with itself.
func gapResiduals(file *solutionFile, claims *decomp.Summary, limit float64) []master.Residual {
	const rounding = 1e-15 // of the one subtraction and division in a gap
	var residuals []master.Residual
	if claims.Status == master.Optimal {
		residuals = append(residuals, master.Residual{Name: "gap of the stated optimum", Value: claims.Gap(), Tolerance: limit + rounding})
	}
	stated := math.Inf(1)
	if file.Summary.Gap != nil {
		stated = *file.Summary.Gap
	}
	if stated != claims.Gap() {
		residuals = append(residuals, master.Residual{Name: "error in the stated gap", Value: math.Abs(stated - claims.Gap()), Tolerance: rounding})
	}
	return residuals
}

// verdict describes the outcome of a check.
func (r *report) verdict(file *solutionFile, checked *master.Report) {
	outcome, problem := "verified", "colgen "+file.Command
	if checked.Err() != nil {
		outcome = "NOT verified"
	} else if checked.Unproved != "" {
		outcome = "verified in part"
	}
	if file.Relax {
		problem += " --relax"
	}
	r.linef("%s: the answer %q of %s", outcome, file.Summary.Status, problem)
	rigour := "in floating point, within the tolerances below"
	if checked.Rigorous {
		rigour = "rigorous: computed with safe rounding"
	}
	if !math.IsInf(checked.Objective, 0) {
		r.linef("  objective %s, recomputed from the input", precise(checked.Objective))
	}
	if file.Summary.Status == master.Infeasible && checked.Unproved == "" {
		r.linef("  proof of infeasibility (%s)", rigour)
	} else if !math.IsInf(checked.Bound, 0) {
		r.linef("  bound %s, recomputed from the duals (%s)", precise(checked.Bound), rigour)
	}
	if checked.Unproved != "" {
		r.linef("  not proved: %s", checked.Unproved)
	}
	r.fullTable("", []string{"check", "largest", "allowed", "", "where"}, len(checked.Residuals), func(i int) []string {
		res, result := checked.Residuals[i], "FAILS"
		if res.Value <= res.Tolerance {
			result = "ok"
		}
		return []string{res.Name, fmt.Sprintf("%.2g", res.Value), fmt.Sprintf("%.2g", res.Tolerance), result, res.Where}
	})
}
