// Package ckpt owns the checkpoint file: its format, and the way to it and back from the values that the other parts
// export. It knows nothing of the algorithms.
package ckpt
