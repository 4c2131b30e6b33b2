package cli

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/internal/text"
)

// ExplainNumber rewords the error of a flag whose value is no number, which would name a function of Go's.
func ExplainNumber(_ *cobra.Command, err error) error {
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

// Files accepts between least and most arguments, and otherwise shows how the command is used.
func Files(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return Usagef("got %s; the form is: colgen %s", report.Count(len(args), "file"), cmd.Use)
		}
		return nil
	}
}

// A UsageError is a mistake on the command line, as opposed to one in a file.
type UsageError struct{ error }

// Usagef formats a UsageError.
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }
