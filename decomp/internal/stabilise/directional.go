package stabilise

import "math"

// twist is directional smoothing (Pessoa, Sadykov, Uchoa and Vanderbeck, 2018). It turns a smoothed trial towards the
// subgradient g at the centre c, keeping its distance from c, and the more so the better g agrees with the way to the
// master's own duals o:
//
//	β = cos∠(o - c, g),   ρ = β·‖o - c‖·g/‖g‖ + (1-β)·(o - c),   trial = c + (1-α)·‖o - c‖·ρ/‖ρ‖.
//
// It returns nil if g points away.
func twist(centre, own, g []float64, alpha float64) []float64 {
	var oo, og, gg float64
	for i, c := range centre {
		oo, og, gg = oo+(own[i]-c)*(own[i]-c), og+(own[i]-c)*g[i], gg+g[i]*g[i]
	}
	if og <= 0 {
		return nil
	}
	beta := og / math.Sqrt(oo*gg)
	trial, length := make([]float64, len(centre)), 0.0
	for i, c := range centre {
		trial[i] = beta*math.Sqrt(oo/gg)*g[i] + (1-beta)*(own[i]-c)
		length += trial[i] * trial[i]
	}
	for i, c := range centre {
		trial[i] = c + (1-alpha)*math.Sqrt(oo/length)*trial[i]
	}
	return trial
}
