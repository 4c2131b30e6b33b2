package remote

import (
	"context"
	"errors"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/colgen/colgen/pricing"
)

// A gate dials connections whose writes block while it is shut, as they do once a paused server's buffers are full.
type gate struct{ shut sync.RWMutex }

type gatedConn struct {
	net.Conn
	gate *gate
}

func (g *gate) Dial(network, address string) (net.Conn, error) {
	conn, err := net.Dial(network, address)
	return gatedConn{conn, g}, err
}

func (c gatedConn) Write(data []byte) (int, error) {
	c.gate.shut.RLock()
	defer c.gate.shut.RUnlock()
	return c.Conn.Write(data)
}

// TestPausedServerHoldsUpNothing would hang, as the gate stays shut until it ends.
func TestPausedServerHoldsUpNothing(t *testing.T) {
	for name, patience := range map[string]time.Duration{"prices here": 20 * time.Millisecond, "is cancelled": time.Hour} {
		t.Run(name, func(t *testing.T) {
			c, g := newCluster(t, 0), new(gate)
			c.serve(faultyOracles(""))
			conn, err := nats.Connect(c.server.ClientURL(), nats.SetCustomDialer(g))
			c.must(err)
			defer conn.Close()
			r, err := NewRunner(conn, nil, &Settings{Patience: patience})
			c.must(err)
			c.await("the worker", func() bool { return r.Workers() == 1 })
			g.shut.Lock()
			defer g.shut.Unlock()
			defer r.Close()
			if patience < time.Hour {
				c.solve(r)
				return
			}
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
			defer cancel()
			if _, err := r.Run(ctx, []pricing.Call{{Oracle: echo{}}}); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestWorkerWhoseRepliesAreLostIsSetAside(t *testing.T) {
	for _, sound := range []int{0, 1} {
		c := newCluster(t, 0)
		c.server.Shutdown()
		muted := &server.Permissions{Publish: &server.SubjectPermission{Deny: []string{"colgen.*.reply"}}}
		c.options.Users = []*server.User{{Username: "sound"}, {Username: "muted", Password: "muted", Permissions: muted}}
		c.options.NoAuthUser, c.options.Port = "sound", server.RANDOM_PORT
		c.start()
		conn, err := nats.Connect(c.server.ClientURL(), nats.UserInfo("muted", "muted"), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
		c.must(err)
		t.Cleanup(conn.Close)
		c.serveOn(conn, faultyOracles(""))
		for range sound {
			c.serve(faultyOracles(""))
		}
		r := c.runner(nil, 100*time.Millisecond, 1+sound)
		c.await("the bar", func() bool {
			c.solve(r)
			return len(r.roster.announcement().Barred) > 0
		})
		c.awaitLog("no reply of it has arrived")
	}
}
