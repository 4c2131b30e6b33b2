package job

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/colgen/colgen/cmd/colgen/internal/cluster"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/pricing/remote"
)

// NATSLog returns a function that prints the comings and goings on NATS. Several goroutines may call it.
func (j *Job) NATSLog() func(string) {
	return func(message string) { report.Message(j.Stderr, "nats: "+message) }
}

// keepInputs reads the inputs into memory, so that they can be both parsed and sent.
func (j *Job) keepInputs() error {
	for i, in := range j.Inputs {
		data, err := text.Bytes(in.Reader)
		if err != nil {
			return fmt.Errorf("%s: %w", in.Name, err)
		}
		j.kept = append(j.kept, data)
		j.Inputs[i].Reader = bytes.NewReader(data)
	}
	return nil
}

// Distribute gives the job a runner on the server of --nats, whose workers run the command under the given options.
func (j *Job) Distribute(command string, options json.RawMessage) error {
	packed, err := cluster.Parcel{Command: command, Options: options, Relax: j.Relax, Inputs: j.kept}.Pack()
	if err != nil {
		return err
	}
	log := j.NATSLog()
	conn, disconnect, err := j.NATS.Open(log)
	if err != nil {
		return err
	}
	j.atEnd(disconnect)
	runner, err := remote.NewRunner(conn, packed, &remote.Settings{Threads: j.Threads, Log: log})
	if err != nil {
		return err
	}
	j.Runner = runner
	j.atEnd(runner.Close)
	return nil
}

// ForParcel returns the job of a worker. It prints nothing, since the run has given the warnings.
func ForParcel(p cluster.Parcel) *Job {
	j := &Job{Flags: Flags{Relax: p.Relax}, Stdout: io.Discard, Stderr: io.Discard}
	for i, data := range p.Inputs {
		j.Inputs = append(j.Inputs, Input{Reader: bytes.NewReader(data), Name: fmt.Sprint("input ", i+1)})
	}
	return j
}
