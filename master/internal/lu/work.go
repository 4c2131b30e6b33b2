package lu

// SolveWork estimates, in entries visited, the work of the stream's latest solve: its own nonzeros, and their share of
// those of the factors.
func (f *Factor) SolveWork(s *Stream) int {
	nonzeros := len(f.lower.rows) + len(f.upper.rows) + len(f.lower.links) + len(f.upper.links)
	core := f.elimination.kernel.core.size
	touched := len(s.half) + len(s.result)
	return 5*touched + (nonzeros+core*core/4)*min(touched, len(f.rowSlot))/(1+len(f.rowSlot))
}

// BuildWork is the work of the latest Build.
func (f *Factor) BuildWork() int { return f.buildWork }
