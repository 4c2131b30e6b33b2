package rmp

const (
	// simplexTolerance is what the simplex is asked for: anything looser would leave reduced costs that, times the
	// use of every block, exceed the default gap. If the loop stalls short of the gap, it asks for fineTolerance.
	simplexTolerance = 1e-9
	fineTolerance    = 1e-11

	// LazyTolerance is the violation, relative to the terms involved, at which a lazy row enters the master.
	// Letting one in costs little, so it is strict.
	LazyTolerance = 1e-10
)
