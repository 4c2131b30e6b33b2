package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// ChoiceFlag adds a flag whose value is one of a few words, with completion. The first is the default.
func ChoiceFlag(cmd *cobra.Command, value *string, name, usage string, words ...string) {
	*value = words[0]
	cmd.Flags().Var(choice{value, words}, name, usage+": "+strings.Join(words, ", "))
	// It fails only for a flag that is missing, or registered twice.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

type choice struct {
	value *string
	words []string
}

func (c choice) Type() string { return "WORD" }

func (c choice) String() string { return *c.value }

func (c choice) Set(s string) error {
	if !slices.Contains(c.words, strings.ToLower(s)) {
		return fmt.Errorf("choose one of %s", strings.Join(c.words, ", "))
	}
	*c.value = strings.ToLower(s)
	return nil
}

// The annotations of flags that name files. That of an output lists the endings that it may have.
const (
	ReadsFile  = "colgen_input"
	WritesFile = "colgen_output"
)

// InputFlag adds a flag that names a further file to read, with Job.Open. No output may replace that file.
// In usage, the word in back quotes stands for the value.
func InputFlag(cmd *cobra.Command, path *string, name, usage string) {
	cmd.Flags().StringVar(path, name, "", usage)
	cmd.Flags().Lookup(name).Annotations = map[string][]string{ReadsFile: nil}
}

// OutputFlag adds a flag that names a file to write, with Job.Write. The file is checked before the solve.
func OutputFlag(cmd *cobra.Command, path *string, name, usage string, endings ...string) {
	cmd.Flags().StringVar(path, name, "", usage)
	cmd.Flags().Lookup(name).Annotations = map[string][]string{WritesFile: endings}
}

// InputFlags lists the flags that [InputFlag] has added to a command so far.
func InputFlags(cmd *cobra.Command) (inputs []*pflag.Flag) {
	flags := cmd.Flags()
	flags.SortFlags = false // VisitAll would fix the order of the help
	flags.VisitAll(func(f *pflag.Flag) {
		if _, ok := f.Annotations[ReadsFile]; ok {
			inputs = append(inputs, f)
		}
	})
	return inputs
}

// SetInput sets such a flag.
func SetInput(cmd *cobra.Command, name, path string) error {
	if !slices.ContainsFunc(InputFlags(cmd), func(f *pflag.Flag) bool { return f.Name == name }) {
		return Usagef("colgen %s reads no file --%s", cmd.Name(), name)
	}
	return cmd.Flags().Set(name, path)
}

// Repeated warns of each flag that a command line gives more than once, and that keeps only its last value.
func Repeated(cmd *cobra.Command, args []string) (warnings []string) {
	times := map[string]int{}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.AddFlagSet(cmd.Flags())
	_ = flags.ParseAll(args, func(f *pflag.Flag, _ string) error { // the command has accepted them
		times[f.Name]++
		_, isList := f.Value.(pflag.SliceValue)
		if times[f.Name] == 2 && !isList {
			warnings = append(warnings, "--"+f.Name+" is given more than once; the last counts")
		}
		return nil
	})
	return warnings
}
