package remote_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/pricing/remote"
)

// oracles builds the one oracle of a cutting problem, whose instance is the pieces' widths as JSON.
func oracles(instance []byte) ([]pricing.Oracle, error) {
	var widths []int64
	if err := json.Unmarshal(instance, &widths); err != nil {
		return nil, err
	}
	var pieces []pricing.Item
	for i, width := range widths {
		pieces = append(pieces, pricing.Item{Element: pricing.Element(i), Weight: width, Max: 100})
	}
	return []pricing.Oracle{pricing.NewKnapsack(pieces, 100)}, nil
}

// work is the whole of a worker program.
func work(ctx context.Context, url string) error {
	conn, err := nats.Connect(url, nats.MaxReconnects(-1))
	if err != nil {
		return err
	}
	defer conn.Close()
	return remote.Serve(ctx, conn, oracles, nil)
}

// Cut as much as possible from ten rolls of width 100, with the knapsack on a worker. The server and the worker would
// be processes of their own.
func Example() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	s, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true})
	if err != nil {
		log.Fatal(err)
	}
	s.Start()
	defer s.Shutdown()
	go func() { _ = work(ctx, s.ClientURL()) }()

	instance := []byte("[45, 36, 31]")
	local, err := oracles(instance)
	if err != nil {
		log.Fatal(err)
	}
	var p decomp.Problem
	for _, width := range []float64{45, 36, 31} {
		p.AtMost(12, p.AddElement(-width).Times(1))
	}
	p.AddSubproblem(local[0], decomp.Block{Max: 10})

	conn, err := nats.Connect(s.ClientURL(), nats.MaxReconnects(-1))
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	runner, err := remote.NewRunner(conn, instance, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer runner.Close()
	for runner.Workers() == 0 { // or this small solve would be over before the worker joins
		time.Sleep(time.Millisecond)
	}
	sol, err := decomp.Solve(ctx, &p, &decomp.Settings{Runner: runner})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.0f cut\n", sol.Status, -sol.Objective)
	// Output: optimal: 948 cut
}
