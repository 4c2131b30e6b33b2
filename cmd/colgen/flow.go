package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// A flow is what all the solving commands do: read, solve, report, write.
type flow[I, S any] struct {
	family family[I, S]
	name   string
	flags  sharedFlags
}

func (f *flow[I, S]) command() *cobra.Command {
	cmd := f.family.command()
	f.name = cmd.Name()
	f.flags.add(cmd)
	if _, ok := f.family.(modeller[I]); ok {
		outputFlag(cmd, &f.flags.modelPath, "write-model",
			"write the explicit model to `FILE` (.mps, .fixed.mps or .lp), for any other solver", ".mps", ".lp")
	}
	inputFlag(cmd, &f.flags.warmPath, "warm", "start from the `SOLUTION` (.json) of a similar instance")
	if _, ok := f.family.(pricer[I]); ok {
		f.flags.nats.add(cmd, "price on the workers of the NATS server at `URL`; \"embedded\" or \"embedded:HOST:PORT\" starts one")
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		j := newJob(cmd, f.flags)
		defer j.close()
		if err := f.prepare(j, cmd, args); err != nil {
			return err
		}
		return f.run(cmd.Context(), j, args)
	}
	return cmd
}

// prepare finds the mistakes that need no reading to find.
func (f *flow[I, S]) prepare(j *job, cmd *cobra.Command, args []string) error {
	if err := j.validate(); err != nil {
		return err
	}
	if c, ok := f.family.(checker); ok {
		if err := c.check(j); err != nil {
			return err
		}
	}
	return j.checkOutputs(cmd, args)
}

func (f *flow[I, S]) run(ctx context.Context, j *job, args []string) error {
	if j.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadlineCause(ctx, j.start.Add(time.Duration(j.timeLimit)), errTimeLimit)
		defer cancel()
	}
	in, err := f.read(ctx, j, args)
	var earlier S
	if err == nil && j.warmPath != "" {
		earlier, err = unlessStopped(ctx, func() (S, error) { return f.earlier(j) })
	}
	if errors.Is(err, errLimit) {
		stopped := decomp.Summary{Reason: context.Cause(ctx).Error() + " while reading", Objective: math.Inf(1), Bound: math.Inf(-1)}
		return errors.Join(j.print(&stopped, func(r *report) { r.headline("objective") }), errLimit)
	}
	if err != nil {
		return err
	}
	if err := f.writeModel(j, in); err != nil {
		return err
	}
	sol, err := f.solve(ctx, j, in, earlier)
	if err != nil {
		return err
	}
	summary := f.family.summary(sol)
	if summary.Status == master.Limit && ctx.Err() != nil {
		summary.Reason = context.Cause(ctx).Error()
	}
	// The answer is printed even if a file cannot be written, so that the work is not lost.
	err = errors.Join(f.writeAnswer(j, in, sol), j.print(summary, func(r *report) { f.family.report(r, in, sol) }))
	if err == nil && summary.Status == master.Limit {
		return errLimit
	}
	return err
}

// read also sets up what --nats asks for, so that the workers read the instance at the same time.
func (f *flow[I, S]) read(ctx context.Context, j *job, args []string) (in I, err error) {
	if _, err := unlessStopped(ctx, func() (struct{}, error) { return struct{}{}, j.openInputs(args) }); err != nil {
		return in, err
	}
	if j.nats.url != "" {
		if err := f.distribute(j); err != nil {
			return in, err
		}
	}
	return unlessStopped(ctx, func() (I, error) { return f.family.read(j) })
}

// unlessStopped calls do, but gives up with errLimit when ctx ends, as it must on a pipe that never delivers.
func unlessStopped[T any](ctx context.Context, do func() (T, error)) (none T, _ error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = do()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, errLimit
	}
}

func (f *flow[I, S]) solve(ctx context.Context, j *job, in I, earlier S) (sol S, err error) {
	settings := &decomp.Settings{Gap: j.gap, Relax: j.relax, NodeLimit: j.nodeLimit, Threads: j.threads, Runner: j.runner}
	if j.warmPath != "" {
		f.family.warm(j, in, earlier, settings)
	}
	if j.checkpointPath != "" {
		if settings.Checkpoint, err = f.openCheckpoint(j, in); err != nil {
			return sol, err
		}
		defer func() {
			if err := settings.Checkpoint.Err(); err != nil {
				j.warn("the checkpoint is not up to date: " + err.Error())
			}
		}()
	}
	if !j.quiet {
		p := showProgress(j.stderr, j.start)
		defer p.stop()
		settings.Progress = p.update
	}
	return f.family.solve(ctx, j, in, settings)
}

func (f *flow[I, S]) openCheckpoint(j *job, in I) (*decomp.Checkpoint, error) {
	options, err := json.Marshal(f.family)
	if err != nil {
		return nil, err
	}
	c, err := decomp.OpenCheckpoint(j.checkpointPath, fmt.Sprintf("%s %s relax=%t %s", f.name, options, j.relax, hashOf(in)))
	if err == nil && c.Resumed() && !j.quiet {
		printMessage(j.stderr, "resuming from "+j.checkpointPath)
	}
	return c, err
}

// earlier reads the answer that --warm names.
func (f *flow[I, S]) earlier(j *job) (sol S, err error) {
	loaded, err := j.load(j.warmPath)
	if err != nil {
		return sol, err
	}
	if r, ok := f.family.(warmReader[S]); ok && !isJSON(loaded) {
		return r.readWarm(j, loaded)
	}
	file, err := decodeSolution[*S](loaded, f.name) // in one pass, which is a tenth of a short warm solve
	if err != nil {
		return sol, err
	}
	if file.Answer == nil {
		return sol, fmt.Errorf("%s: the solution has no answer", file.name)
	}
	return *file.Answer, nil
}

func (f *flow[I, S]) writeModel(j *job, in I) error {
	if j.modelPath == "" {
		return nil
	}
	m, err := f.family.(modeller[I]).model(in)
	if err != nil {
		return err
	}
	return j.writeModel(m)
}

func (f *flow[I, S]) writeAnswer(j *job, in I, sol S) error {
	solved := !math.IsInf(f.family.summary(sol).Objective, 0)
	var errs []error
	switch extension(j.solutionPath) {
	case ".json":
		errs = append(errs, j.write(j.solutionPath, func(w io.Writer) error { return f.writeSolution(w, j, in, sol) }))
	case ".csv":
		if !solved {
			j.warn(j.solutionPath + " is not written, as there is no solution; a .json file would hold the proof")
			break
		}
		errs = append(errs, j.write(j.solutionPath, func(w io.Writer) error {
			return writeTable(w, func(t *table) { f.family.table(t, in, sol) })
		}))
	}
	if w, ok := f.family.(writer[I, S]); ok && solved {
		errs = append(errs, w.write(j, in, sol))
	}
	if j.plotPath != "" {
		if p, err := f.family.plot(in, sol); err != nil {
			j.warn(j.plotPath + " is not written: " + err.Error())
		} else {
			errs = append(errs, j.write(j.plotPath, func(w io.Writer) error { return p.write(w, extension(j.plotPath)) }))
		}
	}
	return errors.Join(errs...)
}

// print writes the summary as JSON, or else the report for people.
func (j *job) print(summary *decomp.Summary, describe func(*report)) error {
	if j.json {
		return json.NewEncoder(j.stdout).Encode(recordOf(summary, time.Since(j.start)))
	}
	r := &report{summary: summary, relaxed: j.relax}
	describe(r)
	r.work(time.Since(j.start))
	_, err := io.WriteString(j.stdout, r.text.String())
	return err
}
