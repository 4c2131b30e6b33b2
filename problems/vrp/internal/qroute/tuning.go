package qroute

const (
	// maxCustomers and maxCells keep the tables within about 500 MB.
	maxCustomers = 60_000
	maxCells     = 8 << 20

	// rounding is above the relative error of a sum along a route.
	rounding = 1e-9

	// mostPadding is the padding from which a resource is not worth a try, unless the problem is larger still.
	mostPadding = 50

	// paddingShare is the most padding, relative to the levels, that is better than a finer unit.
	paddingShare = 0.02

	// exactWithin is how many times finer than is affordable a unit may be, if that spares all rounding.
	exactWithin = 4

	// fullPassShare is the part of a timed run beyond which passes over all arcs are skipped.
	fullPassShare = 0.35

	// closedShare is the cost of a cell outside its customer's window, relative to one inside.
	closedShare = 0.05

	// trialShare is the part of a run after which only the better resource goes on.
	trialShare = 0.3

	// rentReach is the distance that a rent may have to move, in mean duals.
	rentReach = 3

	// A customer starts with nearArcs arcs into it, and may learn up to mostArcs.
	nearArcs = 8
	mostArcs = 24

	// mostSteps is the length of a run that has time, and a small problem needs only stepsPerCustomer for each customer.
	mostSteps, stepsPerCustomer = 600, 10

	// stepCells is the size of table that a step can afford. A mean step still has from coarsestStep to finestStep levels:
	// fewer would lose too much in rounding, and more would gain nothing.
	stepCells    = 60e3
	coarsestStep = 4.0
	finestStep   = 50.0

	// The length of a step falls from firstStep to lastStep times a dual's reach.
	firstStep = 0.03
	lastStep  = 0.001

	// boldness, times the share of the cost that the first duals lack, lengthens the first step.
	boldness = 7

	// softness, times the length of a step and the mean dual, is the difference in price that walks are told apart by.
	softness = 20.0

	// guessShare is the part of its estimate that a dual starts at.
	guessShare = 0.9

	// momentum and memory are the weights of the past in the running means of the slope and of its square.
	momentum = 0.6
	memory   = 0.9
)

// fullPasses are the shares of a run at which all arcs are priced.
var fullPasses = [...]float64{0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9, 1}
