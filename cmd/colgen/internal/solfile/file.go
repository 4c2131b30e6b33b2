package solfile

import (
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

const (
	formatName    = "colgen-solution"
	formatVersion = 1
)

// A Raw is a solution whose answer is not decoded.
type Raw = File[json.RawMessage]

// A File is an answer with its proof, as docs/formats.md describes it.
type File[A any] struct {
	Format   string          `json:"format"`
	Version  int             `json:"version"`
	Command  string          `json:"command"`
	Options  json.RawMessage `json:"options"`
	Columns  []string        `json:"columns,omitempty"`
	Relax    bool            `json:"relax"`
	GapLimit float64         `json:"gap_limit"`
	Instance string          `json:"instance"`
	Summary  Summary         `json:"summary"`
	Answer   A               `json:"answer"`

	Name string `json:"-"` // for messages
}

// Write writes the file in the present format.
func (file *File[A]) Write(w io.Writer) error {
	file.Format, file.Version = formatName, formatVersion
	data, err := json.Marshal(file)
	if err == nil {
		_, err = w.Write(layOut(data))
	}
	return err
}

// IsJSON reports whether a file starts as a JSON object does.
func IsJSON(f *text.File) bool { return strings.HasPrefix(strings.TrimSpace(f.Text), "{") }

// Decode reads a solution of the command, or of any if that is empty.
func Decode[A any](f *text.File, command string) (*File[A], error) {
	file := &File[A]{Name: f.Name}
	err := json.Unmarshal([]byte(f.Text), file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok && IsJSON(f) {
		return nil, f.Errorf(1+strings.Count(f.Text[:syntax.Offset], "\n"), "the solution is damaged or cut short: %v", err)
	}
	if err != nil && IsJSON(f) { // a later version may have other types, at which the decoder can stop before it has the version
		head := struct {
			Format, Command *string
			Version         *int
		}{&file.Format, &file.Command, &file.Version}
		_ = json.Unmarshal([]byte(f.Text), &head) // err says what is wrong
	}
	switch {
	case file.Format != formatName && IsJSON(f):
		return nil, f.Errorf(0, "this JSON is no solution file; --solution FILE.json writes one, and --json only the summary")
	case file.Format != formatName:
		return nil, f.Errorf(0, "this looks like %s, where a .json file written by --solution belongs", f.Kind())
	case file.Version > formatVersion:
		return nil, f.Errorf(0, "the solution format is version %d, and this colgen reads up to version %d; use a later release",
			file.Version, formatVersion)
	case command != "" && file.Command != command:
		return nil, f.Errorf(0, "this is a solution of colgen %s, not of colgen %s", file.Command, command)
	case err != nil:
		return nil, f.Errorf(0, "the solution is damaged: %v", err)
	case file.Version < 1 || file.Command == "":
		return nil, f.Errorf(0, "the solution is damaged: it lacks its version or its command")
	}
	return file, nil
}
