package main

import (
	"errors"

	"github.com/colgen/colgen/master"
)

func (j *job) writeModel(*master.Model) error { return errors.New("--write-model has no writer yet") }
