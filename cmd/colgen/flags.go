package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/text"
)

// sharedFlags are those of every solving command.
type sharedFlags struct {
	relax, json, quiet bool
	gap                float64
	timeLimit          timeLimit
	nodeLimit, threads int

	solutionPath, plotPath, modelPath, warmPath, checkpointPath string

	nats natsFlags
}

func (s *sharedFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	cmd.SetFlagErrorFunc(explainNumber)
	flags.SortFlags = false // the command's own come first
	flags.BoolVar(&s.relax, "relax", false, "solve only the linear relaxation")
	flags.Float64Var(&s.gap, "gap", decomp.DefaultGap, "stop at the relative gap `G`")
	flags.Var(&s.timeLimit, "time-limit", "stop after `D`, reading included: 90s, 5m, or a number of seconds")
	flags.IntVar(&s.nodeLimit, "node-limit", 0, "stop after `N` nodes; 1 gives the root bound")
	flags.IntVar(&s.threads, "threads", 0, "use `N` threads (default all cores)")
	flags.BoolVar(&s.json, "json", false, "print only the summary, as one JSON object")
	flags.BoolVar(&s.quiet, "quiet", false, "print no progress")
	outputFlag(cmd, &s.solutionPath, "solution", "write the answer with its proof (.json), or its main table (.csv), to `FILE`",
		".json", ".csv")
	outputFlag(cmd, &s.plotPath, "plot", "draw the answer in `FILE` (.svg, .png or .pdf)", ".svg", ".png", ".pdf")
	outputFlag(cmd, &s.checkpointPath, "checkpoint", "save the work in `FILE` as it goes, and resume from there if it exists")
}

func (s *sharedFlags) validate() error {
	switch {
	case !(s.gap >= 0 && s.gap < 1):
		return usagef("--gap %v must be at least 0 and below 1; 0.01 is one per cent", s.gap)
	case s.nodeLimit < 0:
		return usagef("--node-limit must not be negative")
	case s.threads < 0:
		return usagef("--threads must not be negative")
	}
	if s.gap == 0 {
		s.gap = decomp.DefaultGap // as in decomp.Settings: floating point closes no gap exactly
	}
	return s.nats.validate()
}

// explainNumber rewords the error of a flag whose value is no number, which would name a function of Go's.
func explainNumber(_ *cobra.Command, err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok || !errors.Is(err, strconv.ErrSyntax) || invalid.GetFlag().Value.Type() == "bool" {
		return err
	}
	example := "a whole number such as 2400"
	if invalid.GetFlag().Value.Type() == "float64" {
		example = "a number such as 2400 or 0.5"
	}
	return fmt.Errorf("--%s %s: give %s", invalid.GetFlag().Name, text.Quote(invalid.GetValue()), example)
}

// A timeLimit is a duration that may be given as a bare number of seconds. Zero means none.
type timeLimit time.Duration

func (t *timeLimit) Type() string { return "duration" }

func (t *timeLimit) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

func (t *timeLimit) Set(s string) error {
	const longest = 1e9 // seconds; a Duration overflows at nine times that
	d, err := time.ParseDuration(s)
	if seconds, ok := text.ParseFloat(s); ok {
		d, err = time.Duration(max(0, min(seconds, longest))*float64(time.Second)), nil
	}
	if err != nil || d <= 0 {
		return errors.New("give a positive time, such as 90s, 5m or 1.5")
	}
	*t = timeLimit(d)
	return nil
}

// choiceFlag adds a flag whose value is one of a few words, with completion. The first is the default.
func choiceFlag(cmd *cobra.Command, value *string, name, usage string, words ...string) {
	*value = words[0]
	cmd.Flags().Var(choice{value, words}, name, usage+": "+strings.Join(words, ", "))
	// It fails only for a flag that is missing, or registered twice.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

type choice struct {
	value *string
	words []string
}

func (c choice) Type() string   { return "WORD" }
func (c choice) String() string { return *c.value }

func (c choice) Set(s string) error {
	if !slices.Contains(c.words, strings.ToLower(s)) {
		return fmt.Errorf("choose one of %s", strings.Join(c.words, ", "))
	}
	*c.value = strings.ToLower(s)
	return nil
}

// files accepts between least and most arguments, and otherwise shows how the command is used.
func files(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return usagef("got %s; the form is: colgen %s", count(len(args), "file"), cmd.Use)
		}
		return nil
	}
}
