package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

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
			_, err := unlessStopped(cmd.Context(), func() (struct{}, error) { return struct{}{}, verifyFiles(j, args[0], args[1:]) })
			if errors.Is(err, errLimit) {
				return fmt.Errorf("%s is not verified: %w", args[0], context.Cause(cmd.Context()))
			}
			return err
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
	if err := file.Summary.checkStatus(); err != nil {
		return nil, fmt.Errorf("%s is not verified: %w", file.name, err)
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

// checkStatus makes sure that a summary has the figures that go with its status, and no others.
func (r *summaryRecord) checkStatus() error {
	switch {
	case r.Status == master.Optimal && (r.Objective == nil || r.Bound == nil):
		return errors.New("it is called optimal, but lacks an objective or a bound")
	case r.Status == master.Infeasible && (r.Objective != nil || r.Bound != nil):
		return errors.New("it is called infeasible, yet states an objective or a bound")
	case r.Status == master.Unbounded && r.Bound != nil:
		return errors.New("it is called unbounded, yet states a bound")
	case r.Status == master.Limit && r.Reason == "":
		return errors.New("it says that the run stopped at a limit, but gives no reason")
	}
	return nil
}

// checkRelaxed compares an answer's own word on whether it is relaxed with that of its file.
func (j *job) checkRelaxed(relaxed bool) error {
	if relaxed != j.relax {
		return fmt.Errorf(`it has "relax": %t, but its answer has "relaxed": %t`, j.relax, relaxed)
	}
	return nil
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
	status, passed := file.Summary.Status, checked.Err() == nil
	proved := passed && (status == master.Unbounded || status == master.Infeasible && checked.Unproved == "")
	hasObjective, hasBound := !math.IsInf(checked.Objective, 0), !math.IsInf(checked.Bound, 0) && status != master.Infeasible
	outcome := "verified"
	switch {
	case !passed:
		outcome = "NOT verified"
	case !proved && !hasObjective && !hasBound:
		outcome = "nothing to check"
	case checked.Unproved != "":
		outcome = "verified in part"
	}
	flags := ""
	if file.Relax {
		flags += " --relax"
	}
	if file.GapLimit > decomp.DefaultGap {
		flags += " --gap " + exact(file.GapLimit)
	}
	r.linef("%s: the answer %q of colgen %s%s", outcome, status, file.Command, flags)
	rigour, format := "in floating point, within the tolerances below", precise
	if checked.Rigorous {
		rigour, format = "rigorous: computed with safe rounding", unrounded
	}
	if hasObjective {
		r.linef("  objective %s, recomputed from the input", precise(checked.Objective))
	}
	if proved {
		r.linef("  proof of %s (%s)", map[master.Status]string{master.Infeasible: "infeasibility", master.Unbounded: "unboundedness"}[status], rigour)
	} else if hasBound {
		r.linef("  bound %s, recomputed from the duals (%s)", format(checked.Bound), rigour)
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

// unrounded writes a number with the digits that tell it from its neighbours, since fewer could overstate a bound.
func unrounded(x float64) string {
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', -1, 64), "e")
	return grouped(x, len(strings.Replace(mantissa, ".", "", 1)))
}
