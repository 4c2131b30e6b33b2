package remote

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/mcf"
)

// brief is the patience of tests in which a reply is sure to be lost, and ample that of all others.
const brief, ample = 400 * time.Millisecond, time.Minute

// solve solves the network through a runner, and wants the proved optimum of a local run.
func (c *cluster) solve(runner pricing.Runner) {
	c.Helper()
	want, err := mcf.Solve(c.Context(), network(), nil)
	c.must(err)
	got, err := mcf.Solve(c.Context(), network(), &decomp.Settings{Runner: runner})
	c.must(err)
	if got.Status != master.Optimal || math.Abs(got.Objective-want.Objective) > 2e-9*want.Objective {
		c.Fatalf("got %v %v, want %v", got.Status, got.Objective, want.Objective)
	}
	report, err := mcf.Verify(network(), got)
	c.must(err)
	c.must(report.Err())
}

func TestWorkersDoAllThePricing(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 0)
	c.process("")
	c.process("")
	runner := &tally{Runner: c.runner(nil, ample, 2)}
	if c.solve(runner); runner.all.Load() == 0 || runner.local.Load() > 0 {
		t.Errorf("%d of %d calls were priced here", runner.local.Load(), runner.all.Load())
	}
}

func TestFaultyWorker(t *testing.T) {
	t.Parallel()
	for fault, symptom := range map[string]string{
		"killed": "no reply", "hangs": "no reply", "panics": "out of order", "invents": "malformed",
	} {
		for name, sound := range map[string]int{"alone": 0, "beside another": 1} {
			t.Run(fault+" "+name, func(t *testing.T) {
				t.Parallel()
				c := newCluster(t, 0)
				c.process(fault)
				for range sound {
					c.process("")
				}
				patience := ample / 15
				if symptom == "no reply" || sound == 0 {
					patience = brief
				}
				runner := &tally{Runner: c.runner(nil, patience, 1+sound)}
				c.solve(runner)
				c.awaitLog(symptom)
				c.await("the sound workers alone", func() bool { return runner.Workers() == sound })
				if local := runner.local.Load(); sound == 0 && local == 0 || patience > brief && local > 0 {
					t.Errorf("%d of %d calls were priced here", local, runner.all.Load())
				}
			})
		}
	}
}

func TestLastWorkerLeavesAndAnotherJoins(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 0)
	first := c.process("")
	runner := &tally{Runner: c.runner(nil, brief, 1)}
	runner.before = func(round int) {
		switch round {
		case 2:
			c.must(first.Kill())
		case 3:
			c.process("")
			c.await("the new worker", func() bool { return runner.Workers() == 1 })
		}
	}
	if c.solve(runner); runner.rounds < 4 || runner.local.Load() == 0 || runner.local.Load() == runner.all.Load() {
		t.Errorf("%d of %d calls were priced here, in %d rounds", runner.local.Load(), runner.all.Load(), runner.rounds)
	}
}

func TestServerRestarts(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 0)
	c.process("")
	runner := &tally{Runner: c.runner(nil, brief, 1)}
	var localBefore int64
	runner.before = func(round int) {
		switch round {
		case 2:
			c.server.Shutdown()
		case 3:
			c.start()
			c.await("the worker to be back", func() bool {
				_, epoch := runner.roster.ready()
				return runner.conn.IsConnected() && runner.Workers() == 1 && c.server.GlobalAccount().SubscriptionInterest(runner.channel.price(epoch)+anyWorker)
			})
			localBefore = runner.local.Load()
		}
	}
	if c.solve(runner); localBefore == 0 || runner.local.Load() == runner.all.Load() {
		t.Errorf("%d of %d calls were priced here, %d during the outage", runner.local.Load(), runner.all.Load(), localBefore)
	}
}

// An echo is an oracle whose answer depends on every part of the query.
type echo struct{}

func (echo) ObeysPairs() bool { return true }

func (echo) UnmarshalRule(data []byte) (pricing.Rule, error) { return namedRule(data), nil }

func (echo) Price(_ context.Context, q pricing.Query) (pricing.Result, error) {
	all := pricing.Column{Cost: q.Weight, Ray: q.Quick}
	for e, price := range q.Prices {
		all.Add(pricing.Element(e), price)
	}
	result := pricing.Result{Columns: []pricing.Column{all}, Bounds: q.Targets}
	for _, r := range q.Rules {
		name, _ := r.Rule.MarshalBinary()
		result.Columns = append(result.Columns, pricing.Column{Elements: []pricing.Element{}, Cost: r.Price, Payload: name})
	}
	for _, p := range q.Pairs {
		result.Columns = append(result.Columns, pricing.Column{Block: len(q.Targets) - 1, Elements: []pricing.Element{p.A, p.B}, Ray: p.Together})
	}
	return result, nil
}

type namedRule string

func (namedRule) Coefficients(*pricing.Batch, func(int, float64)) {}
func (r namedRule) MarshalBinary() ([]byte, error)                { return []byte(r), nil }

func echoes([]byte) ([]pricing.Oracle, error) { return []pricing.Oracle{echo{}, echo{}, echo{}}, nil }

// randomCalls changes some of the prices, and asks the echoes about them.
func randomCalls(rng *rand.Rand, prices []float64) []pricing.Call {
	for range rng.IntN(len(prices)) >> rng.IntN(8) {
		prices[rng.IntN(len(prices))] = rng.NormFloat64()
	}
	var calls []pricing.Call
	for range 1 + rng.IntN(6) {
		q := pricing.Query{Prices: prices, Weight: rng.Float64(), Quick: rng.IntN(2) == 0, Targets: make([]float64, 1+rng.IntN(len(prices)))}
		q.Targets[0] = math.Inf(1)
		if rng.IntN(3) == 0 {
			q.Rules = []pricing.PricedRule{{Rule: namedRule("odd"), Price: rng.Float64()}}
			q.Pairs = []pricing.Pair{{A: 1, B: 2, Together: rng.IntN(2) == 0}}
		}
		calls = append(calls, pricing.Call{Subproblem: rng.IntN(3), Oracle: echo{}, Query: q})
	}
	return calls
}

// echoRounds wants exactly the local results, all from workers.
func (c *cluster) echoRounds(r *Runner, elements, rounds int) {
	c.Helper()
	runner := &tally{Runner: r}
	rng, prices := rand.New(rand.NewPCG(1, 1)), make([]float64, elements)
	for range rounds {
		calls := randomCalls(rng, prices)
		want, _ := pricing.Local{}.Run(c.Context(), calls)
		got, err := runner.Run(c.Context(), calls)
		if c.must(err); !reflect.DeepEqual(got, want) || runner.local.Load() > 0 {
			c.Fatalf("round %d: other results, or %d calls priced here", runner.rounds, runner.local.Load())
		}
	}
}

func TestEverythingIsSplitAboveThePayloadLimit(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 1024)
	instance := bytes.Repeat([]byte("instance"), 1000)
	for range 2 {
		c.serve(func(got []byte) ([]pricing.Oracle, error) {
			if !bytes.Equal(got, instance) {
				t.Error("the instance changed on its way")
			}
			return echoes(nil)
		})
	}
	c.echoRounds(c.runner(instance, ample, 2), 400, 40)
}

func TestFirstRoundWaitsForAWorkerOnItsWay(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 0)
	built := make(chan struct{})
	c.serve(func([]byte) ([]pricing.Oracle, error) {
		<-built
		return echoes(nil)
	})
	runner := c.runner(nil, ample, 0)
	c.await("the worker's first word", func() bool { return !runner.roster.settled() })
	time.AfterFunc(20*time.Millisecond, func() { close(built) })
	c.echoRounds(runner, 5, 1)
}

func TestBatchesSettleEvenlyOnWarmWorkers(t *testing.T) {
	t.Parallel()
	const workers, subproblems = 3, 12
	c := newCluster(t, 0)
	for w := range workers {
		signs := pricing.OracleFunc(func(context.Context, pricing.Query) (pricing.Result, error) {
			return pricing.Result{Bounds: []float64{float64(w)}}, nil
		})
		c.serve(func([]byte) ([]pricing.Oracle, error) {
			return slices.Repeat([]pricing.Oracle{signs}, subproblems), nil
		})
	}
	runner, calls := c.runner(nil, ample, workers), make([]pricing.Call, subproblems)
	for i := range calls {
		calls[i] = pricing.Call{Subproblem: i, Query: pricing.Query{Targets: []float64{0}}}
	}
	var before, results []pricing.Result
	for range 100 {
		var err error
		before = results
		results, err = runner.Run(t.Context(), calls)
		c.must(err)
	}
	var load [workers]int
	for _, r := range results {
		load[int(r.Bounds[0])]++
	}
	if load != [workers]int{4, 4, 4} || !reflect.DeepEqual(results, before) {
		t.Errorf("the workers had %v, then %v", before, results)
	}
}

func TestInstanceIsKeptByItsHash(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 0)
	c.serve(echoes)
	c.runner([]byte("instance"), ample, 1).Close()
	watcher := c.connect()
	fetches, err := watcher.SubscribeSync("colgen.*.fetch")
	c.must(errors.Join(err, watcher.Flush()))
	c.runner([]byte("instance"), ample, 1)
	c.must(watcher.Flush())
	if n, _, _ := fetches.Pending(); n > 0 {
		t.Errorf("the second run was asked for its instance %d times", n)
	}
}

func TestLateRepeatedAndStrayRepliesAreIgnored(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 1024)
	c.serve(echoes)
	runner := c.runner(nil, ample, 1)
	options := c.connect().Opts
	options.NoEcho = true
	repeater, err := options.Connect()
	c.must(err)
	defer repeater.Close()
	var earlier [][]byte
	var repeats atomic.Int64
	_, err = repeater.Subscribe(runner.channel.reply(), func(m *nats.Msg) {
		earlier = append(earlier, m.Data)
		for _, data := range [][]byte{m.Data, earlier[len(earlier)/2], m.Data[:3], []byte("noise")} {
			_ = repeater.Publish(m.Subject, data)
		}
		repeats.Add(1)
	})
	c.must(errors.Join(err, repeater.Flush()))
	c.echoRounds(runner, 200, 40)
	c.await("a repeat", func() bool { return repeats.Load() > 0 })
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 0)
	c.serve(func([]byte) ([]pricing.Oracle, error) { return nil, errors.New("no such problem") })
	runner := c.runner(nil, ample, 0)
	c.awaitLog("is refused: no such problem")

	other := c.connect()
	tell(other, runner.channel.here(), presence{Version: 99, Worker: "future", Epoch: 1})
	c.awaitLog("worker future is refused: it speaks protocol version 99, and this run version 1")
	if runner.Workers() > 0 {
		t.Error("a refused worker counts as ready")
	}
	answers, err := other.SubscribeSync(channelOf("colgen", "old").here())
	c.must(err)
	c.await("the worker's refusal", func() bool {
		tell(other, "colgen.runs", announcement{Version: 0, Run: "old", Epoch: 1})
		m, err := answers.NextMsg(time.Second)
		return err == nil && bytes.Contains(m.Data, []byte("the run speaks protocol version 0"))
	})
}

func TestOracleErrorAndCancellationReachTheCaller(t *testing.T) {
	t.Parallel()
	errBroken := errors.New("broken")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	oracle := pricing.OracleFunc(func(inner context.Context, q pricing.Query) (pricing.Result, error) {
		if q.Quick {
			cancel()
			<-inner.Done()
		}
		return pricing.Result{}, errBroken
	})
	c := newCluster(t, 0)
	c.serve(func([]byte) ([]pricing.Oracle, error) { return []pricing.Oracle{oracle}, nil })
	_, err := c.runner(nil, brief, 1).Run(ctx, []pricing.Call{{Oracle: oracle}})
	if !errors.Is(err, errBroken) || !errors.As(err, new(*pricing.CallError)) {
		t.Errorf("got %v", err)
	}
	_, err = c.runner(nil, ample, 1).Run(ctx, []pricing.Call{{Oracle: oracle, Query: pricing.Query{Quick: true}}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOnlyChangedPricesAreSent(t *testing.T) {
	prices := make([]float64, 10000)
	calls := []pricing.Call{{Query: pricing.Query{Prices: prices}}, {Query: pricing.Query{Prices: prices}}}
	first, _, _ := newRound(1, calls)
	prices[7], prices[9000] = 1, 2
	second, _, _ := newRound(2, calls)
	changes := second.encode(first)
	if got, err := decodeRound(changes, first); err != nil || !reflect.DeepEqual(got, second) || len(changes) > 50 {
		t.Errorf("%d bytes give other prices, or the error %v", len(changes), err)
	}
	if _, err := decodeRound(changes, second); err == nil {
		t.Error("changes were applied to the wrong round")
	}
}

func FuzzDecode(f *testing.F) {
	calls := randomCalls(rand.New(rand.NewPCG(3, 1)), make([]float64, 5))
	base, sharedOf, _ := newRound(1, calls)
	results, _ := pricing.Local{}.Run(f.Context(), calls)
	for _, seed := range [][]byte{base.encode(nil), base.encode(base), encodeCalls(calls, sharedOf), encodeReply(results, 1, nil)} {
		f.Add(seed)
	}
	oracles, _ := echoes(nil)
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = decodeRound(data, base)
		_, _ = decodeCalls(data, base, oracles)
		results := make([]pricing.Result, len(calls))
		if _, err := decodeReply(data, calls, results); err != nil {
			return
		}
		for i, r := range results {
			for _, c := range r.Columns {
				calls[i].Query.Price(c) // would panic on an unknown element
				if c.Block >= len(calls[i].Query.Targets) {
					t.Fatalf("a column of block %d", c.Block)
				}
			}
		}
	})
}

// BenchmarkRound times a round of one call that does nothing, which is the fixed cost of going through a worker.
func BenchmarkRound(b *testing.B) {
	idle := pricing.OracleFunc(func(context.Context, pricing.Query) (pricing.Result, error) { return pricing.Result{}, nil })
	c := newCluster(b, 0)
	c.serve(func([]byte) ([]pricing.Oracle, error) { return []pricing.Oracle{idle}, nil })
	runner, calls := c.runner(nil, ample, 1), []pricing.Call{{Oracle: idle}}
	for b.Loop() {
		_, err := runner.Run(b.Context(), calls)
		c.must(err)
	}
}
