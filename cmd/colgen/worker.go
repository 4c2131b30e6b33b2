package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/pricing/remote"
)

func workerCommand() *cobra.Command {
	var flags sharedFlags
	cmd := &cobra.Command{
		Use:   "worker --nats URL",
		Short: "Price for the runs on a NATS server",
		Long: `A worker prices for every colgen mcf, dw or vrp that was given the same server with --nats. It fetches each
instance from its run, so it needs no files. Start and stop workers at any time; Ctrl-C ends one.`,
		Example: "  colgen worker --nats nats://127.0.0.1:4222 --threads 8",
		Args:    cobra.NoArgs,

		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			j := newJob(cmd, flags)
			if j.nats.url == "" || j.nats.embedded() {
				return usagef("give the server's URL with --nats; a run with --nats embedded prints it")
			}
			if err := j.validate(); err != nil {
				return err
			}
			log := j.natsLog()
			conn, err := j.nats.connect(log)
			if err != nil {
				return err
			}
			defer conn.Close()
			log("waiting for runs")
			return remote.Serve(cmd.Context(), conn, unpack, &remote.Settings{Threads: j.threads, Log: log})
		},
	}
	flags.nats.add(cmd, "the `URL` of the NATS server")
	cmd.Flags().IntVar(&flags.threads, "threads", 0, "use `N` threads (default all cores)")
	return cmd
}

// natsLog returns a function that prints the comings and goings on NATS. Several goroutines may call it.
func (j *job) natsLog() func(string) {
	return func(message string) { printMessage(j.stderr, "nats: "+message) }
}

// A parcel is a run's instance as its workers get it: one line of this JSON, then the bytes of the input files.
type parcel struct {
	Version string          `json:"version"` // of colgen, as another may build other oracles
	Command string          `json:"command"`
	Options json.RawMessage `json:"options"`
	Relax   bool            `json:"relax"`
	Sizes   []int           `json:"sizes"`
}

// keepInputs reads the inputs into memory, so that they can be both parsed and sent.
func (j *job) keepInputs() error {
	for i, in := range j.inputs {
		data, err := text.Bytes(in.reader)
		if err != nil {
			return fmt.Errorf("%s: %w", in.name, err)
		}
		j.kept = append(j.kept, data)
		j.inputs[i].reader = bytes.NewReader(data)
	}
	return nil
}

// distribute gives the job a runner on the server of --nats.
func (f *flow[I, S]) distribute(j *job) (err error) {
	p := parcel{Version: version(), Command: f.name, Relax: j.relax}
	if p.Options, err = json.Marshal(f.family); err != nil {
		return err
	}
	for _, data := range j.kept {
		p.Sizes = append(p.Sizes, len(data))
	}
	head, err := json.Marshal(p)
	if err != nil {
		return err
	}
	log := j.natsLog()
	conn, disconnect, err := j.nats.open(log)
	if err != nil {
		return err
	}
	j.atEnd(disconnect)
	packed := bytes.Join(append([][]byte{head, {'\n'}}, j.kept...), nil)
	runner, err := remote.NewRunner(conn, packed, &remote.Settings{Threads: j.threads, Log: log})
	if err != nil {
		return err
	}
	j.runner = runner
	j.atEnd(runner.Close)
	return nil
}

// unpack builds the oracles of a parcel.
func unpack(packed []byte) ([]pricing.Oracle, error) {
	head, files, _ := bytes.Cut(packed, []byte{'\n'})
	var p parcel
	if err := json.Unmarshal(head, &p); err != nil {
		return nil, fmt.Errorf("the run is not one of the colgen command: %w", err)
	}
	if p.Version != version() {
		return nil, fmt.Errorf("the run is colgen %s, and the worker colgen %s", p.Version, version())
	}
	s, cmd, err := solverNamed(p.Command)
	if err != nil {
		return nil, err
	}
	if err := cmd.ValidateArgs(make([]string, len(p.Sizes))); err != nil {
		return nil, err
	}
	j := &job{sharedFlags: sharedFlags{relax: p.Relax}, stdout: io.Discard, stderr: io.Discard} // the run has warned
	rest := bytes.NewBuffer(files)
	for i, size := range p.Sizes {
		j.inputs = append(j.inputs, input{bytes.NewReader(rest.Next(max(size, 0))), fmt.Sprint("input ", i+1)})
	}
	return s.oracles(j, p.Options)
}

func (f *flow[I, S]) oracles(j *job, options json.RawMessage) ([]pricing.Oracle, error) {
	p, ok := f.family.(pricer[I])
	if !ok {
		return nil, fmt.Errorf("colgen %s does not price on workers", f.name)
	}
	in, err := f.restore(j, options)
	if err != nil {
		return nil, err
	}
	return p.oracles(j, in)
}
