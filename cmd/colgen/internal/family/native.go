package family

import (
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

func (f *flow[I, S]) Recognises(file *text.File) bool {
	v, ok := f.family.(NativeVerifier[I])
	return ok && v.Recognises(file)
}

func (f *flow[I, S]) ProblemFlags() []string {
	if v, ok := f.family.(NativeVerifier[I]); ok {
		return v.ProblemFlags()
	}
	return nil
}

// VerifyNative is only for a file that the family recognises.
func (f *flow[I, S]) VerifyNative(j *job.Job, file *text.File) (*master.Report, error) {
	if c, ok := f.family.(Checker); ok {
		if err := c.Check(j); err != nil {
			return nil, err
		}
	}
	in, err := f.family.Read(j)
	if err != nil {
		return nil, err
	}
	return f.family.(NativeVerifier[I]).VerifyNative(j, in, file)
}
