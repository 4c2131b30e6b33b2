package remote

import (
	"context"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/colgen/colgen/pricing"
)

const (
	// A queue group picks a worker at random, so the load evens out only over many batches.
	// A lone worker gets a few, so that reading overlaps pricing.
	batchesPerWorker = 32
	fewBatches       = 4
	maxBatches       = inboxSize / 2

	// slowness is how many times the longest batch so far a run waits for a reply.
	slowness = 8
)

// A batch is the calls from one index up to another.
type batch struct {
	from, to int
	body     []byte
}

// An exchange is one round on its way through the workers.
type exchange struct {
	*Runner
	start   time.Time
	calls   []pricing.Call
	results []pricing.Result
	pending map[int]bool      // the batches with no good reply yet
	parts   map[sender][]byte // of replies that are still arriving
}

type sender struct {
	worker string
	batch  int
}

// begin splits the calls into batches, and sends what they share to all the workers.
func (r *Runner) begin(calls []pricing.Call, workers int) (*exchange, error) {
	before, number := r.round, 1
	if before != nil {
		number += before.number
	}
	shared, marketOf, err := newRound(number, calls)
	if err != nil {
		return nil, err
	}
	n := min(len(calls), batchesPerWorker*workers, maxBatches)
	if workers == 1 {
		n = min(n, fewBatches)
	}
	x := &exchange{
		Runner: r, start: time.Now(), calls: calls, results: make([]pricing.Result, len(calls)),
		pending: make(map[int]bool, n), parts: map[sender][]byte{},
	}
	batches := make([]batch, n)
	for i := range batches {
		from, to := i*len(calls)/n, (i+1)*len(calls)/n
		batches[i], x.pending[i] = batch{from, to, encodeCalls(calls[from:to], marketOf[from:to])}, true
	}
	r.mu.Lock()
	r.round, r.whole, r.batches = shared, nil, batches
	r.mu.Unlock()
	if changes := shared.encode(before); len(changes) <= room(r.conn) {
		_ = r.conn.Publish(r.channel.round(), changes) // a worker that lacks them fetches the round
	}
	return x, nil
}

// attempt sends the pending batches to the workers, and reports whether all were answered.
func (x *exchange) attempt(ctx context.Context) bool {
	workers, epoch := x.roster.ready()
	prefix, share := x.channel.price(epoch), map[string]int{}
	for _, w := range workers {
		share[w] = (len(x.batches) + len(workers) - 1) / len(workers)
	}
	for i, b := range x.batches {
		if !x.pending[i] {
			continue
		}
		var request encoder
		request.header(header{x.id.run, x.id.model, x.round.number, i})
		if len(b.body) <= room(x.conn) { // otherwise the worker fetches it, as parts would go to different workers
			request = append(request, b.body...)
		}
		// A worker keeps what it priced last, up to an even share. The queue group deals out the rest.
		to := x.warmAt[x.calls[b.from].Subproblem]
		if share[to]--; share[to] < 0 {
			to = anyWorker
		}
		if x.conn.PublishRequest(prefix+to, x.channel.reply(), request) != nil {
			return false
		}
	}
	silence := time.NewTimer(x.patience())
	defer silence.Stop()
	for len(x.pending) > 0 {
		select {
		case <-ctx.Done():
			return false
		case <-silence.C:
			x.settings.logf("%d of %d batches of round %d got no reply", len(x.pending), len(x.batches), x.round.number)
			return false
		case m := <-x.replies:
			if len(m.Data) == 0 { // the server's word that nobody subscribes
				if asked := m.Header.Get("Nats-Subject"); asked == "" || strings.HasPrefix(asked, prefix) {
					return false
				}
			} else if progress, ok := x.take(m); !ok {
				return false
			} else if progress {
				silence.Reset(x.patience())
			}
		}
	}
	return true
}

func (x *exchange) patience() time.Duration { return max(x.settings.Patience, slowness*x.longest) }

// take reads one part of a reply. It makes no progress if it is late, repeated or no part of this round, and is not ok
// if it ends a reply that is of no use.
func (x *exchange) take(m *nats.Msg) (progress, ok bool) {
	d := &decoder{data: m.Data}
	h := d.header()
	from, offset, last := sender{string(d.bytes()), h.batch}, d.int(), d.bool()
	if d.failed || h != (header{x.id.run, x.id.model, x.round.number, h.batch}) || !x.pending[h.batch] {
		return false, true
	}
	reply := d.data
	if offset > 0 {
		if offset != len(x.parts[from]) {
			return false, true
		}
		reply = append(x.parts[from], reply...)
	}
	if x.parts[from] = reply; !last {
		return true, true
	}
	delete(x.parts, from)
	b := x.batches[h.batch]
	took, err := decodeReply(reply, x.calls[b.from:b.to], x.results[b.from:b.to])
	if err != nil {
		return false, !x.roster.bar(from.worker, "%v", err) // its other bad replies need no new attempt
	}
	delete(x.pending, h.batch)
	for _, c := range x.calls[b.from:b.to] {
		x.warmAt[c.Subproblem] = from.worker
	}
	x.longest = max(x.longest, min(took, time.Since(x.start)))
	return true, true
}

// finish prices here what the workers have left.
func (x *exchange) finish(ctx context.Context) ([]pricing.Result, error) {
	var left []pricing.Call
	for i, b := range x.batches {
		if x.pending[i] {
			left = append(left, x.calls[b.from:b.to]...)
		}
	}
	results, err := x.priceHere(ctx, left)
	if err != nil {
		return nil, err
	}
	for i, b := range x.batches {
		if x.pending[i] {
			results = results[copy(x.results[b.from:b.to], results):]
		}
	}
	return x.results, nil
}
