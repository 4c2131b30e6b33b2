package remote

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/mcf"
)

// TestMain turns the test binary into a worker process, when a test starts it as one.
func TestMain(m *testing.M) {
	url, fault, isWorker := strings.Cut(os.Getenv("COLGEN_TEST_WORKER"), " ")
	if !isWorker {
		os.Exit(m.Run())
	}
	go func() { // do not outlive the test
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(0)
	}()
	conn, err := dial(url)
	if err == nil {
		err = Serve(context.Background(), conn, faultyOracles(fault), &Settings{Threads: 1})
	}
	fmt.Fprintln(os.Stderr, err)
	os.Exit(1)
}

func dial(url string) (*nats.Conn, error) {
	return nats.Connect(url, nats.MaxReconnects(-1), nats.ReconnectWait(10*time.Millisecond), nats.ReconnectJitter(0, 0))
}

func network() *mcf.Instance {
	in, _ := mcf.Generate(mcf.Recipe{Seed: 1, Nodes: 100, Demands: 300})
	return in
}

// faultyOracles builds the network's oracles, with a fault from the twentieth call on.
func faultyOracles(fault string) func([]byte) ([]pricing.Oracle, error) {
	return func([]byte) ([]pricing.Oracle, error) {
		oracles, err := mcf.Oracles(network())
		var calls atomic.Int64
		for i, sound := range oracles {
			oracles[i] = pricing.OracleFunc(func(ctx context.Context, q pricing.Query) (pricing.Result, error) {
				if calls.Add(1) >= 20 {
					switch fault {
					case "killed":
						self, _ := os.FindProcess(os.Getpid())
						_ = self.Kill()
						fallthrough
					case "hangs":
						select {}
					case "panics":
						panic("out of order")
					case "invents":
						return pricing.Result{Columns: []pricing.Column{{Elements: []pricing.Element{1 << 30}}}}, nil
					}
				}
				return sound.Price(ctx, q)
			})
		}
		return oracles, err
	}
}

// A cluster is a server on loopback, with what a test attaches to it.
type cluster struct {
	testing.TB
	options server.Options
	server  *server.Server

	mu  sync.Mutex
	log strings.Builder
}

func newCluster(t testing.TB, maxPayload int32) *cluster {
	c := &cluster{TB: t, options: server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, MaxPayload: maxPayload}}
	c.start()
	t.Cleanup(func() { c.server.Shutdown() })
	return c
}

func (c *cluster) must(err error) {
	if c.Helper(); err != nil {
		c.Fatal(err)
	}
}

// start starts the server, on the same port each time.
func (c *cluster) start() {
	var err error
	c.server, err = server.NewServer(c.options.Clone())
	c.must(err)
	if c.server.Start(); !c.server.ReadyForConnections(10 * time.Second) {
		c.Fatal("the server does not start")
	}
	c.options.Port = c.server.Addr().(*net.TCPAddr).Port
}

func (c *cluster) connect() *nats.Conn {
	conn, err := dial(c.server.ClientURL())
	c.must(err)
	c.Cleanup(conn.Close)
	return conn
}

// process starts a worker process.
func (c *cluster) process(fault string) *os.Process {
	cmd := exec.Command(os.Args[0])
	cmd.Env, cmd.Stderr = append(os.Environ(), "COLGEN_TEST_WORKER="+c.server.ClientURL()+" "+fault), os.Stderr
	_, err := cmd.StdinPipe()
	c.must(err)
	c.must(cmd.Start())
	c.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	return cmd.Process
}

// serve starts a worker in this process.
func (c *cluster) serve(build func([]byte) ([]pricing.Oracle, error)) { c.serveOn(c.connect(), build) }

func (c *cluster) serveOn(conn *nats.Conn, build func([]byte) ([]pricing.Oracle, error)) {
	var done sync.WaitGroup
	done.Go(func() {
		if err := Serve(c.Context(), conn, build, &Settings{Threads: 2}); err != nil {
			c.Error(err)
		}
	})
	c.Cleanup(done.Wait)
}

// runner starts a run, and waits for so many workers.
func (c *cluster) runner(instance []byte, patience time.Duration, workers int) *Runner {
	r, err := NewRunner(c.connect(), instance, &Settings{Patience: patience, Log: func(message string) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.log.WriteString(message + "\n")
	}})
	c.must(err)
	c.Cleanup(r.Close)
	c.await("the workers", func() bool { return r.Workers() == workers })
	return r
}

func (c *cluster) await(what string, done func() bool) {
	c.Helper()
	for start := time.Now(); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > 30*time.Second {
			c.Fatalf("still waiting for %s", what)
		}
	}
}

func (c *cluster) awaitLog(phrase string) {
	c.Helper()
	c.await(phrase, func() bool {
		c.mu.Lock()
		defer c.mu.Unlock()
		return strings.Contains(c.log.String(), phrase)
	})
}

// A tally is a Runner that counts its calls, and those that end up on this process's oracles.
type tally struct {
	*Runner
	before     func(round int)
	rounds     int
	all, local atomic.Int64
}

func (t *tally) Run(ctx context.Context, calls []pricing.Call) ([]pricing.Result, error) {
	if t.rounds++; t.before != nil {
		t.before(t.rounds)
	}
	t.all.Add(int64(len(calls)))
	counted := make([]pricing.Call, len(calls))
	for i, c := range calls {
		counted[i] = c
		counted[i].Oracle = pricing.OracleFunc(func(ctx context.Context, q pricing.Query) (pricing.Result, error) {
			t.local.Add(1)
			return c.Oracle.Price(ctx, q)
		})
	}
	return t.Runner.Run(ctx, counted)
}
