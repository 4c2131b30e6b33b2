package ruin

const (
	// meanRemoved and longestString set the size of a ruin, and blink is the chance of passing over a position.
	// They are the paper's.
	meanRemoved   = 10.0
	longestString = 10.0
	blink         = 0.01

	// scannedNeighbours is how many of a customer's nearest others have their routes tried for it.
	scannedNeighbours = 20

	// sampledRoutes is how many further routes are tried if their first or last leg passes the customer.
	sampledRoutes = 8

	// The chances that an iteration starts by exchanging the tails of two routes, that it removes a whole route, and that
	// it opens a new one whatever that costs. Strings alone seldom change the number or the outline of the routes.
	exchangeChance   = 0.1
	wholeRouteChance = 0.01
	newRouteChance   = 0.02

	// The temperature falls geometrically towards finalHeat, in mean legs, below which little changes any more. In the last
	// quenchShare of a run it falls to nothing.
	finalHeat   = 0.06
	quenchShare = 0.12

	// heatScale, times the root of the iterations a customer, is the first temperature, in mean legs.
	heatScale = 0.06

	// firstOverload is the first price of a whole vehicle's load in excess, in mean legs.
	firstOverload = 100.0

	// period is the number of iterations between looks at the context, the temperature and the price of an excess.
	period = 100

	// faultWeight is the price of a missing customer or an idle vehicle that must be used, in the dearest round trips.
	faultWeight = 100

	// absenceScale is the number of iterations without a customer that add one such price to its weight.
	absenceScale = 100

	// retried is how many of the missing or omitted customers an iteration tries to insert.
	retried = 10

	// relativeResolution, times the dearest round trip, is above the error that a running total of costs gathers.
	relativeResolution = 1e-9
)
