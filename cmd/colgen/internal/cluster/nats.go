package cluster

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
)

// TokenVariable holds a NATS token. The environment keeps it out of the shell's history and the list of processes.
const TokenVariable = "NATS_TOKEN"

// Flags say how to reach a NATS server, or how to start one.
type Flags struct {
	URL                  string
	creds, ca, Cert, Key string
}

// Add gives a command --nats, with the given usage, and the flags that go with it.
func (f *Flags) Add(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVar(&f.URL, "nats", "", usage)
	cli.InputFlag(cmd, &f.creds, "nats-creds", "log in to NATS with the credentials in `FILE`; a token goes in $"+TokenVariable)
	cli.InputFlag(cmd, &f.ca, "nats-ca", "trust the TLS authority in `FILE`")
	cli.InputFlag(cmd, &f.Cert, "nats-cert", "show the TLS certificate in `FILE`")
	cli.InputFlag(cmd, &f.Key, "nats-key", "the `FILE` with that certificate's key")
	cmd.MarkFlagsRequiredTogether("nats-cert", "nats-key")
}

// Embedded reports whether --nats asks for a server in this process.
func (f *Flags) Embedded() bool {
	return f.URL == "embedded" || strings.HasPrefix(f.URL, "embedded:")
}

// Validate finds the mistakes that need no connection to find.
func (f *Flags) Validate() error {
	switch {
	case f.URL == "" && *f != Flags{}:
		return cli.Usagef("the --nats-... flags need --nats")
	case f.URL == "":
		return nil
	case f.Embedded():
		_, err := f.serverOptions()
		return err
	}
	_, err := f.publicURL()
	return err
}

// publicURL is the servers' URLs with no user, password or token, for messages.
func (f *Flags) publicURL() (string, error) {
	var all []string
	for one := range strings.SplitSeq(f.URL, ",") {
		if one = strings.TrimSpace(one); !strings.Contains(one, "://") {
			one = "nats://" + one
		}
		// The parser's error would repeat the secrets. One with a slash in it would be taken for the host.
		u, err := url.Parse(one)
		if err != nil || u.Hostname() == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return "", cli.Usagef("--nats takes a URL such as nats://HOST:4222, with %%XX for special characters in a password")
		}
		all = append(all, u.Scheme+"://"+u.Host)
	}
	return strings.Join(all, ","), nil
}

// Connect joins a server. The connection outlasts any number of the server's restarts.
func (f *Flags) Connect(log func(string)) (*nats.Conn, error) {
	public, err := f.publicURL()
	if err != nil {
		return nil, err
	}
	options := append(clientOptions(log), nats.MaxReconnects(-1), nats.ReconnectWait(250*time.Millisecond),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log("lost " + public + "; trying again")
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { log("back on " + public) }))
	if f.creds != "" {
		options = append(options, nats.UserCredentials(f.creds))
	}
	if f.ca != "" {
		options = append(options, nats.RootCAs(f.ca))
	}
	if f.Cert != "" {
		options = append(options, nats.ClientCert(f.Cert, f.Key))
	}
	conn, err := nats.Connect(f.URL, options...)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to %s: %w", public, err)
	}
	return conn, nil
}

func clientOptions(log func(string)) []nats.Option {
	return []nats.Option{
		nats.Name("colgen"), nats.Token(os.Getenv(TokenVariable)), nats.NoCallbacksAfterClientClose(),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log(err.Error()) }),
	}
}

// serverOptions reads "embedded" or "embedded:HOST:PORT".
func (f *Flags) serverOptions() (*server.Options, error) {
	o := &server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoLog: true, NoSigs: true, Authorization: os.Getenv(TokenVariable)}
	if f.creds != "" || f.ca != "" {
		return nil, cli.Usagef("--nats-creds and --nats-ca are for another server; the embedded one takes $%s and --nats-cert", TokenVariable)
	}
	if address, ok := strings.CutPrefix(f.URL, "embedded:"); ok {
		host, port, err := net.SplitHostPort(address)
		number, errPort := strconv.ParseUint(port, 10, 16)
		if err != nil || errPort != nil || host == "" {
			return nil, cli.Usagef("write --nats embedded, or --nats embedded:HOST:PORT")
		}
		o.Host, o.Port = host, cmp.Or(int(number), server.RANDOM_PORT)
	}
	if o.Host == "localhost" {
		o.Host = "127.0.0.1"
	}
	if ip, _ := netip.ParseAddr(o.Host); !ip.IsLoopback() && o.Authorization == "" {
		return nil, cli.Usagef("to listen on %s, beyond this machine, put a secret in $%s, here and for each worker", o.Host, TokenVariable)
	}
	if f.Cert != "" {
		cert, err := tls.LoadX509KeyPair(f.Cert, f.Key)
		if err != nil {
			return nil, fmt.Errorf("cannot load the TLS certificate: %w", err)
		}
		o.TLSConfig = &tls.Config{Certificates: []tls.Certificate{cert}, MinVersion: tls.VersionTLS12}
	}
	return o, nil
}

// Open connects to the server, after starting it if it is embedded. Calling stop undoes both.
func (f *Flags) Open(log func(string)) (conn *nats.Conn, stop func(), err error) {
	if !f.Embedded() {
		conn, err = f.Connect(log)
		return conn, func() { Leave(conn.Close) }, err
	}
	o, err := f.serverOptions()
	if err != nil {
		return nil, nil, err
	}
	s, err := server.NewServer(o)
	if err != nil {
		return nil, nil, err
	}
	failure := &startFailure{}
	s.SetLogger(failure, false, false)
	if s.Start(); failure.err != nil || !s.ReadyForConnections(5*time.Second) {
		s.Shutdown()
		return nil, nil, fmt.Errorf("cannot start the NATS server: %w", cmp.Or(failure.err, errors.New("it is not ready")))
	}
	if conn, err = nats.Connect("nats://"+s.Addr().String(), append(clientOptions(log), nats.InProcessServer(s))...); err != nil {
		s.Shutdown()
		return nil, nil, fmt.Errorf("cannot connect to the embedded server: %w", err)
	}
	log("to join a worker: " + joinCommand(o, s.Addr().(*net.TCPAddr).Port))
	return conn, func() { Leave(func() { conn.Close(); s.Shutdown() }) }, nil
}

// Leave calls a function that ends the use of a connection, but does not wait long for it: with a peer that is paused,
// every call on the connection may block for minutes.
func Leave(end func()) {
	const longest = 250 * time.Millisecond // well under the second in which a stop takes effect
	done := make(chan struct{})
	go func() {
		defer close(done)
		end()
	}()
	select {
	case <-done:
	case <-time.After(longest):
	}
}

func joinCommand(o *server.Options, port int) string {
	secret, scheme, host := "", "nats", o.Host
	if o.Authorization != "" {
		secret = TokenVariable + "=... "
	}
	if o.TLSConfig != nil {
		scheme = "tls"
	}
	if ip, _ := netip.ParseAddr(host); ip.IsUnspecified() {
		host, _ = os.Hostname()
	}
	return fmt.Sprintf("%scolgen worker --nats %s://%s", secret, scheme, net.JoinHostPort(host, strconv.Itoa(port)))
}

// A startFailure is a server's log that keeps only why it could not start, such as a port that is in use.
type startFailure struct{ err error }

func (l *startFailure) Fatalf(format string, args ...any) { l.err = fmt.Errorf(format, args...) }

func (*startFailure) Noticef(string, ...any) {}

func (*startFailure) Warnf(string, ...any) {}

func (*startFailure) Errorf(string, ...any) {}

func (*startFailure) Debugf(string, ...any) {}

func (*startFailure) Tracef(string, ...any) {}
