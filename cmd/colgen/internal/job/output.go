package job

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/internal/atomicfile"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

// WriteModel writes the file of --write-model, in the format that its name asks for. A stop ends it
// with ErrLimit, even while the model is being built.
func (j *Job) WriteModel(build func() (*master.Model, error)) error {
	format := modelfile.FreeMPS
	if Extension(j.ModelPath) == ".lp" {
		format = modelfile.LP
	} else if strings.HasSuffix(strings.TrimSuffix(strings.ToLower(j.ModelPath), ".gz"), ".fixed.mps") {
		format = modelfile.FixedMPS
	}
	var m *master.Model
	err := j.UnlessStopped(func() (err error) {
		m, err = build()
		return err
	})
	if err != nil {
		return err
	}
	return j.WriteUnlessStopped(j.ModelPath, func(w io.Writer) error {
		warnings, err := modelfile.Write(w, m, format)
		for _, warning := range warnings {
			j.Warn(j.ModelPath + ": " + warning)
		}
		return err
	})
}

// Extension is the lower-case ending of a file's name, before any .gz.
func Extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// CheckOutputs makes sure that every output can be written, and replaces no input and no other output.
func (j *Job) CheckOutputs(cmd *cobra.Command, args []string) error {
	inputs := slices.Clone(args)
	var outputs []*pflag.Flag
	var unnamed error
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if _, ok := f.Annotations[cli.ReadsFile]; ok {
			if inputs = append(inputs, f.Value.String()); f.Value.String() == "" {
				unnamed = cli.Usagef("--%s needs the name of a file", f.Name)
			}
		} else if _, ok := f.Annotations[cli.WritesFile]; ok {
			outputs = append(outputs, f)
		}
	})
	for i, f := range outputs {
		path := f.Value.String()
		if path == "" || path == "-" {
			return cli.Usagef("--%s needs the name of a file", f.Name)
		}
		if endings := f.Annotations[cli.WritesFile]; len(endings) > 0 && !slices.Contains(endings, Extension(path)) {
			return cli.Usagef("--%s %s: the name must end in %s", f.Name, path, strings.Join(endings, " or "))
		}
		if slices.ContainsFunc(inputs, func(in string) bool { return j.sameFile(in, path) }) {
			return fmt.Errorf("--%s %s would replace an input; choose another name", f.Name, path)
		}
		if isRedirectedTo(j.Stdout, path) || isRedirectedTo(j.Stderr, path) {
			return cli.Usagef("--%s %s would replace the file that this command prints to; choose another name", f.Name, path)
		}
		for _, other := range outputs[:i] {
			if j.sameFile(other.Value.String(), path) {
				return cli.Usagef("--%s and --%s both name %s", other.Name, f.Name, path)
			}
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	return unnamed
}

// sameFile reports whether writing to b would replace a, which may be "-". Neither need exist.
func (j *Job) sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	if f, ok := j.stdin.(*os.File); ok && a == "-" {
		infoA, errA = f.Stat()
	}
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoB.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	a, b = atomicfile.Resolve(a), atomicfile.Resolve(b)
	infoA, errA = os.Stat(filepath.Dir(a))
	infoB, errB = os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(infoA, infoB) && filepath.Base(a) == filepath.Base(b)
}

// isRedirectedTo reports whether a stream goes to a file that writing to path would replace.
func isRedirectedTo(stream io.Writer, path string) bool {
	f, ok := stream.(*os.File)
	if !ok || atomicfile.InPlace(path) {
		return false
	}
	open, errOpen := f.Stat()
	named, errNamed := os.Stat(path)
	return errOpen == nil && errNamed == nil && os.SameFile(open, named)
}
