package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/colgen/colgen/pricing/remote"
)

// startServer starts an embedded server on loopback, and returns its URL.
func startServer(t *testing.T, flags natsFlags) (url string) {
	t.Helper()
	flags.url = "embedded"
	_, stop, err := flags.open(func(line string) { url = line[strings.LastIndex(line, " ")+1:] })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(stop)
	return url
}

// solveOnWorker is like the command, but waits for a worker before it starts, and counts on it never to fail.
func solveOnWorker[I, S any](t *testing.T, f family[I, S], url string, args ...string) {
	t.Helper()
	flow := &flow[I, S]{family: f}
	cmd := flow.command()
	if err := cmd.ParseFlags(append(args, "--nats", url)); err != nil {
		t.Fatal(err)
	}
	want := colgen(t, append([]string{flow.name, "--json"}, args...)...).want(t, 0).summary(t)
	var log output
	cmd.SetErr(&log)
	j := newJob(cmd, flow.flags)
	defer j.close()
	in, err := flow.read(t.Context(), j, cmd.Flags().Args())
	if err != nil {
		t.Fatal(err)
	}
	eventually(t, func() bool { return j.runner.(*remote.Runner).Workers() > 0 }, &log)
	sol, err := flow.solve(t.Context(), j, in, *new(S))
	if err != nil {
		t.Fatal(err)
	}
	if got := f.summary(sol); math.Abs(got.Objective-*want.Objective) > 1e-8*math.Abs(got.Objective) || strings.Contains(log.String(), "refused") {
		t.Errorf("colgen %s: got %v, want %v\n%s", flow.name, got.Objective, *want.Objective, &log)
	}
}

func TestOneWorkerServesEveryFamily(t *testing.T) {
	url := startServer(t, natsFlags{})
	worker := startProcess(t, "worker", "--nats", url)
	solveOnWorker(t, new(mcfFamily), url, "../../testdata/network.csv", "../../testdata/demands.csv", "--objective", "concurrent", "--undirected")
	solveOnWorker(t, new(dwFamily), url, generated(t, "dw", samples["dw"]))
	solveOnWorker(t, new(vrpFamily), url, generated(t, "vrp", "--customers 16 --per-route 5 --windows"), "--customers", "14")
	worker.stop(t, syscall.SIGTERM).want(t, 0, "serving run")
}

func TestEmbeddedServerWithNoWorker(t *testing.T) {
	input := generated(t, "mcf", samples["mcf"])
	colgen(t, "mcf", input, "--nats", "embedded").want(t, 0, "optimal", "colgen worker --nats nats://127.0.0.1:")
	taken := strings.TrimPrefix(startServer(t, natsFlags{}), "nats://")
	colgen(t, "mcf", input, "--nats", "embedded:"+taken).want(t, 1, "cannot start the NATS server", taken)
}

// TestListeningBeyondLoopbackNeedsAToken looks only at the options, and opens no socket.
func TestListeningBeyondLoopbackNeedsAToken(t *testing.T) {
	for _, token := range []string{"", "secret"} {
		t.Setenv(tokenVariable, token)
		for address, local := range map[string]bool{"0.0.0.0:1": false, "[::]:1": false, "planner:1": false, "localhost:1": true, "[::1]:0": true} {
			_, err := (&natsFlags{url: "embedded:" + address}).serverOptions()
			if (err == nil) != (local || token != "") {
				t.Errorf("%s with the token %q: %v", address, token, err)
			}
		}
	}
}

func TestSecretsAreNeverShown(t *testing.T) {
	const secret = "hush-hush"
	t.Setenv(tokenVariable, secret)
	input, answer := generated(t, "mcf", samples["mcf"]), filepath.Join(t.TempDir(), "answer.json")
	host := strings.TrimPrefix(startServer(t, natsFlags{}), "nats://")
	outcomes := []outcome{colgen(t, "mcf", input, "--nats", "embedded").want(t, 0, tokenVariable+"=...")}
	t.Setenv(tokenVariable, "")
	colgen(t, "worker", "--nats", host).want(t, 1, "Authorization")
	outcomes = append(outcomes,
		colgen(t, "mcf", input, "--nats", "nats://"+secret+"@"+host, "--solution", answer).want(t, 0),
		colgen(t, "worker", "--nats", "nats://me:"+secret+"@"+host).want(t, 1, "cannot connect to nats://"+host),
		colgen(t, "worker", "--nats", "nats://me:%"+secret+"@"+host).want(t, exitUsage),
		outcome{stdout: contentsOf(t, answer)})
	for _, o := range outcomes {
		if strings.Contains(o.stdout+o.stderr, secret) {
			t.Errorf("the secret is in\n%s%s", o.stdout, o.stderr)
		}
	}
}

func TestTLS(t *testing.T) {
	public, private, errKey := ed25519.GenerateKey(nil)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	cert, errCert := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, errMarshal := x509.MarshalPKCS8PrivateKey(private)
	if err := errors.Join(errKey, errCert, errMarshal); err != nil {
		t.Fatal(err)
	}
	certFile := tempFile(t, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})))
	keyFile := tempFile(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	url := startServer(t, natsFlags{cert: certFile, key: keyFile})
	colgen(t, "worker", "--nats", url).want(t, 1, "certificate")
	worker := startProcess(t, "worker", "--nats", url, "--nats-ca", certFile)
	worker.await(t, "waiting for runs")
	worker.stop(t, os.Interrupt).want(t, 0)
}

func TestWorkerRefusesAnotherRelease(t *testing.T) {
	head, _ := json.Marshal(parcel{Version: "v0.0.1", Command: "mcf"})
	if _, err := unpack(head); err == nil || !strings.Contains(err.Error(), "colgen v0.0.1") {
		t.Errorf("got %v", err)
	}
}
