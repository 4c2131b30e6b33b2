package vrp

// An Instance is depots, their customers and a fleet. Nodes and Capacity are enough for one depot and equal vehicles,
// and each other field adds a feature. The cost of a plan is that of its vehicles, plus the prizes that it misses.
type Instance struct {
	Name string

	// Nodes holds the depots and then the customers. With one depot, customers are thus counted from 1.
	Nodes []Node

	// Capacity is what each vehicle carries, if there is no Fleet.
	Capacity float64

	// MinVehicles and MaxVehicles limit the number of routes, each of which serves at least one customer.
	// A MaxVehicles of 0 means any number.
	MinVehicles, MaxVehicles int

	// Distances, if not nil, holds the distance from each node to each other. Otherwise distances are Euclidean,
	// rounded as Rounding says.
	Distances [][]float64
	Rounding  Rounding

	// Windows is nil, or has an entry for each node.
	Windows []Window

	// Stops is nil, or has an entry for each node.
	Stops []Stop

	// Depots is the number of depots; 0 means 1.
	Depots int

	// Fleet lists the kinds of vehicle. Nil means vehicles of the Capacity at node 0, which cost their distance.
	Fleet []Vehicle

	// Durations, if not nil, holds the travel time from each node to each other. Otherwise that is the distance over the
	// Speed, where 0 means 1.
	Durations [][]float64
	Speed     float64

	// Clock says that times are minutes after midnight, and that the Speed is per hour.
	Clock bool

	// Geographic says that X is a longitude and Y a latitude. Computed distances are then great-circle kilometres.
	Geographic bool

	// Open routes end at their last customer.
	Open bool

	// Backhauls says that a trip makes all its deliveries, at least one, before any pickup. No customer may have both.
	Backhauls bool
}

// A Stop holds what a node may have beyond a position, a demand and a window.
type Stop struct {
	Name string

	// Pickup is the load that a vehicle takes on here. It goes back to the depot or, if DeliverTo is not 0, to that
	// customer, later on the same trip.
	Pickup    float64
	DeliverTo int

	// MoreDemand and MorePickup hold the amounts in the dimensions after the first, such as volume beside weight.
	// Those that are left out are 0.
	MoreDemand, MorePickup []float64

	// An Optional customer may be left out, at the cost of its Prize. The two ends of a pair are served both or neither.
	Optional bool
	Prize    float64

	// Release is the time before which the trip that serves it cannot leave the depot.
	Release float64
}

// A Vehicle is a kind of vehicle. Its routes start at its depot and, unless they are open, end there.
type Vehicle struct {
	Name  string
	Count int // 0 means any number
	Depot int

	// Capacity limits the load on board, and MoreCapacity that in each dimension after the first.
	Capacity     float64
	MoreCapacity []float64

	// A vehicle that is used costs its FixedCost, plus DistanceCost times its distance. Neither has a default.
	FixedCost, DistanceCost float64

	// It leaves no sooner than Start, and is done by End. MaxDuration limits the time between the two, waiting included,
	// and it may leave late to keep that. An End or a MaxDuration of 0 means no limit.
	Start, End, MaxDuration float64

	// Allowed, if not nil, lists the only customers that it may serve.
	Allowed []int

	// Reloads lets it return to its depot between trips, which takes no time beyond the travel.
	Reloads bool
}

// A Node is a depot or a customer. The demand comes from the depot.
type Node struct {
	X, Y   float64
	Demand float64
}

// A Window says that service starts between Ready and Due, and lasts for Service. A vehicle that is early waits.
// Vehicles leave the depot from its Ready time on, and are back by its Due time; its Service is ignored.
// Due may be infinite.
type Window struct {
	Ready, Due, Service float64
}

// Rounding says what is done to a computed distance.
type Rounding int8

// The roundings of the common file formats.
const (
	Unrounded    Rounding = iota
	Nearest               // to the nearest whole number, as VRPLIB's EUC_2D
	Up                    // to a whole number, as CEIL_2D
	Down                  // to a whole number, as FLOOR_2D
	DownToTenths          // to one decimal, as is usual for Solomon's instances
)
