package main

import (
	"io"
	"strings"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

func (j *job) readModel(in input) (*master.Model, error) { return parse(j, in, modelfile.Read) }

// writeModel writes the file of --write-model, in the format that its name asks for.
func (j *job) writeModel(m *master.Model) error {
	format := modelfile.FreeMPS
	if extension(j.modelPath) == ".lp" {
		format = modelfile.LP
	} else if strings.HasSuffix(strings.TrimSuffix(strings.ToLower(j.modelPath), ".gz"), ".fixed.mps") {
		format = modelfile.FixedMPS
	}
	return j.write(j.modelPath, func(w io.Writer) error {
		warnings, err := modelfile.Write(w, m, format)
		for _, warning := range warnings {
			j.warn(j.modelPath + ": " + warning)
		}
		return err
	})
}
