package remote

import (
	"context"
	"slices"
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
	room    int             // for data in one message
	outbox  []*nats.Msg     // to be sent with the next attempt
	owner   map[int]string  // the worker that each batch last went to, where that is known
	silent  map[string]bool // the workers that have left a batch of this round unanswered
	calls   []pricing.Call
	results []pricing.Result
	pending map[int]bool      // the batches with no good reply yet
	parts   map[sender][]byte // of replies that are still arriving
}

type sender struct {
	worker string
	batch  int
}

// begin splits the calls into batches, and prepares what they share for all the workers.
func (r *Runner) begin(calls []pricing.Call, workers, room int) (*exchange, error) {
	before, number := r.round, 1
	if before != nil {
		number += before.number
	}
	shared, sharedOf, err := newRound(number, calls)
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
		room: room, owner: map[int]string{}, silent: map[string]bool{},
	}
	batches := make([]batch, n)
	for i := range batches {
		from, to := i*len(calls)/n, (i+1)*len(calls)/n
		batches[i], x.pending[i] = batch{from, to, encodeCalls(calls[from:to], sharedOf[from:to])}, true
	}
	r.mu.Lock()
	r.round, r.whole, r.batches = shared, nil, batches
	r.mu.Unlock()
	if changes := shared.encode(before); len(changes) <= room { // a worker that lacks them fetches the round
		x.outbox = append(x.outbox, &nats.Msg{Subject: r.channel.round(), Data: changes})
	}
	return x, nil
}

// attempt sends the pending batches to the workers, and reports whether all were answered.
func (x *exchange) attempt(ctx context.Context) bool {
	workers, epoch := x.roster.ready()
	prefix := x.channel.price(epoch)
	x.deal(workers, prefix)
	if !x.send(ctx) {
		return false
	}
	silence := time.NewTimer(x.patience())
	defer silence.Stop()
	for len(x.pending) > 0 {
		select {
		case <-ctx.Done():
			return false
		case <-silence.C:
			x.settings.logf("%d of %d batches of round %d got no reply", len(x.pending), len(x.batches), x.round.number)
			x.blame()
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

// deal puts the pending batches in the outbox. A worker keeps what it priced last, up to an even share. The queue group
// deals out the rest, unless they too must go by name.
func (x *exchange) deal(workers []string, prefix string) {
	answering := slices.DeleteFunc(slices.Clone(workers), func(w string) bool { return x.silent[w] })
	if len(answering) > 0 {
		workers = answering
	}
	share := map[string]int{}
	for _, w := range workers {
		share[w] = (len(x.batches) + len(workers) - 1) / len(workers)
	}
	clear(x.owner)
	for i, b := range x.batches {
		if !x.pending[i] {
			continue
		}
		var request encoder
		request.header(header{x.id.run, x.id.model, x.round.number, i})
		if len(b.body) <= x.room { // otherwise the worker fetches it, as parts would go to different workers
			request = append(request, b.body...)
		}
		to := x.warmAt[x.calls[b.from].Subproblem]
		switch {
		case share[to] > 0:
		case x.byName && len(workers) > 0:
			to = slices.MaxFunc(workers, func(v, w string) int { return share[v] - share[w] })
		default:
			to = anyWorker
		}
		if to != anyWorker {
			share[to]--
			x.owner[i] = to
		}
		x.outbox = append(x.outbox, &nats.Msg{Subject: prefix + to, Reply: x.channel.reply(), Data: request})
	}
}

// send empties the outbox, and reports whether the connection took it all.
func (x *exchange) send(ctx context.Context) bool {
	messages, conn := x.outbox, x.conn
	x.outbox = nil
	return call(ctx, x.line, x.patience(), func() bool {
		return !slices.ContainsFunc(messages, func(m *nats.Msg) bool { return conn.PublishMsg(m) != nil })
	})
}

// blame tells the roster, once a round, of each worker that is known to owe a reply.
func (x *exchange) blame() {
	for i, worker := range x.owner {
		if x.pending[i] && !x.silent[worker] {
			x.silent[worker] = true
			x.roster.missed(worker)
		}
	}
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
	x.roster.answered(from.worker)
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
