package main

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/colgen/colgen/internal/atomicfile"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/pricing"
)

// A job is one run of a command: its shared flags, its streams and its open inputs.
type job struct {
	sharedFlags
	inputs []input // the files among the arguments, in order

	stdin          io.Reader
	stdout, stderr io.Writer
	start          time.Time

	// With --nats, the inputs are kept for the workers, which the runner reaches.
	kept   [][]byte
	runner pricing.Runner

	mu      sync.Mutex // a read that was given up may still open a file
	cleanup []func()
}

// An input is a file to read, and what messages call it.
type input struct {
	reader io.Reader
	name   string
}

func newJob(cmd *cobra.Command, flags sharedFlags) *job {
	return &job{
		sharedFlags: flags, start: time.Now(),
		stdin: cmd.InOrStdin(), stdout: cmd.OutOrStdout(), stderr: cmd.ErrOrStderr(),
	}
}

// open opens a file, or standard input for "-", until the job ends.
func (j *job) open(path string) (input, error) {
	if path == "-" {
		if j.stdin == nil {
			return input{}, usagef("only one input can be standard input")
		}
		in := input{j.stdin, "standard input"}
		j.stdin = nil
		return in, nil
	}
	f, err := os.Open(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return input{}, fmt.Errorf("cannot read %s: %w", path, pathErr.Err)
	}
	j.atEnd(func() { _ = f.Close() }) // it is only read
	return input{f, path}, err
}

// load reads a whole file as text.
func (j *job) load(path string) (*text.File, error) {
	in, err := j.open(path)
	if err != nil {
		return nil, err
	}
	return text.Load(in.reader, in.name)
}

func (j *job) openInputs(paths []string) error {
	for _, path := range paths {
		in, err := j.open(path)
		if err != nil {
			return err
		}
		j.inputs = append(j.inputs, in)
	}
	if j.nats.url != "" {
		return j.keepInputs()
	}
	return nil
}

// parse reads an input with one of the packages' readers, and prints its warnings.
func parse[T any](j *job, in input, read func(io.Reader, string) (T, []string, error)) (T, error) {
	result, warnings, err := read(in.reader, in.name)
	j.warn(warnings...)
	return result, err
}

// atEnd has close call f, before those that were given earlier.
func (j *job) atEnd(f func()) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.cleanup = append(j.cleanup, f)
}

func (j *job) close() {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, f := range slices.Backward(j.cleanup) {
		f()
	}
}

// console is where text for people goes: standard output, unless --json has that to itself.
func (j *job) console() io.Writer {
	if j.json {
		return j.stderr
	}
	return j.stdout
}

// warn prints warnings, even under --quiet.
func (j *job) warn(warnings ...string) {
	for _, w := range warnings {
		printMessage(j.stderr, "warning: "+w)
	}
}

// write replaces a file atomically, and compresses it if its name ends in .gz. It does nothing if path is empty.
func (j *job) write(path string, write func(io.Writer) error) error {
	switch {
	case path == "":
		return nil
	case !strings.EqualFold(filepath.Ext(path), ".gz"):
		return atomicfile.Write(path, write)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		z := gzip.NewWriter(w)
		return errors.Join(write(z), z.Close())
	})
}

// extension is the lower-case ending of a file's name, before any .gz.
func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// The annotations of flags that name files. That of an output lists the endings that it may have.
const (
	readsFile  = "colgen_input"
	writesFile = "colgen_output"
)

// inputFlag adds a flag that names a further file to read, with j.open. No output may replace that file.
// In usage, the word in back quotes stands for the value.
func inputFlag(cmd *cobra.Command, path *string, name, usage string) {
	cmd.Flags().StringVar(path, name, "", usage)
	cmd.Flags().Lookup(name).Annotations = map[string][]string{readsFile: nil}
}

// outputFlag adds a flag that names a file to write, with j.write. The file is checked before the solve.
func outputFlag(cmd *cobra.Command, path *string, name, usage string, endings ...string) {
	cmd.Flags().StringVar(path, name, "", usage)
	cmd.Flags().Lookup(name).Annotations = map[string][]string{writesFile: endings}
}

// checkOutputs makes sure that every output can be written, and replaces no input and no other output.
func (j *job) checkOutputs(cmd *cobra.Command, args []string) error {
	inputs := slices.Clone(args)
	var outputs []*pflag.Flag
	var unnamed error
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if _, ok := f.Annotations[readsFile]; ok {
			if inputs = append(inputs, f.Value.String()); f.Value.String() == "" {
				unnamed = usagef("--%s needs the name of a file", f.Name)
			}
		} else if _, ok := f.Annotations[writesFile]; ok {
			outputs = append(outputs, f)
		}
	})
	for i, f := range outputs {
		path := f.Value.String()
		if path == "" || path == "-" {
			return usagef("--%s needs the name of a file", f.Name)
		}
		if endings := f.Annotations[writesFile]; len(endings) > 0 && !slices.Contains(endings, extension(path)) {
			return usagef("--%s %s: the name must end in %s", f.Name, path, strings.Join(endings, " or "))
		}
		if slices.ContainsFunc(inputs, func(in string) bool { return j.sameFile(in, path) }) {
			return fmt.Errorf("--%s %s would replace an input; choose another name", f.Name, path)
		}
		for _, other := range outputs[:i] {
			if j.sameFile(other.Value.String(), path) {
				return usagef("--%s and --%s both name %s", other.Name, f.Name, path)
			}
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	return unnamed
}

// sameFile reports whether writing to b would replace a, which may be "-". Neither need exist.
func (j *job) sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	if f, ok := j.stdin.(*os.File); ok && a == "-" {
		infoA, errA = f.Stat()
	}
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoB.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	infoA, errA = os.Stat(filepath.Dir(a))
	infoB, errB = os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(infoA, infoB) && filepath.Base(a) == filepath.Base(b)
}
