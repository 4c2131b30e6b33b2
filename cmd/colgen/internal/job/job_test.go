package job

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/cluster"
	"github.com/colgen/colgen/internal/text"
)

func newJob(t *testing.T, flags Flags) (j *Job, stop context.CancelFunc) {
	ctx, stop := context.WithCancel(t.Context())
	cmd := &cobra.Command{}
	cmd.SetContext(ctx)
	cmd.SetErr(io.Discard)
	j = New(cmd, flags)
	if err := j.Validate(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(j.Close)
	return j, stop
}

func TestStopSparesAnAnswerButNotAModel(t *testing.T) {
	j, stop := newJob(t, Flags{})
	dir := t.TempDir()
	write := func(w io.Writer) error {
		stop()
		_, err := io.WriteString(w, "text")
		return err
	}
	if err := j.WriteUnlessStopped(filepath.Join(dir, "model"), write); !errors.Is(err, ErrLimit) {
		t.Errorf("got %v", err)
	}
	if err := j.Write(filepath.Join(dir, "answer"), write); err != nil {
		t.Error(err)
	}
	_, errModel := os.Stat(filepath.Join(dir, "model"))
	if data, _ := os.ReadFile(filepath.Join(dir, "answer")); string(data) != "text" || errModel == nil {
		t.Errorf("the answer is %q, and the model: %v", data, errModel)
	}
}

func TestWorkerGetsFurtherInputsAndColumns(t *testing.T) {
	var fleet string
	cmd := &cobra.Command{Args: cli.Files(1, 1)}
	cli.InputFlag(cmd, &fleet, "fleet", "")
	parcel := cluster.Parcel{Columns: []string{"cost=fare"}, Further: []string{"fleet"}, Inputs: [][]byte{[]byte("stops"), []byte("fare\n3\n")}}
	j, err := ForParcel(parcel, cmd)
	if err != nil {
		t.Fatal(err)
	}
	file, err := j.Load(fleet)
	if err == nil {
		_, err = file.Table(text.Cost)
	}
	if err != nil || len(j.Inputs) != 1 {
		t.Errorf("got %d inputs, %v", len(j.Inputs), err)
	}
}
