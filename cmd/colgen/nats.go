package main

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
)

// tokenVariable holds a NATS token. The environment keeps it out of the shell's history and the list of processes.
const tokenVariable = "NATS_TOKEN"

// natsFlags say how to reach a NATS server, or how to start one.
type natsFlags struct {
	url                  string
	creds, ca, cert, key string
}

func (f *natsFlags) add(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVar(&f.url, "nats", "", usage)
	inputFlag(cmd, &f.creds, "nats-creds", "log in to NATS with the credentials in `FILE`; a token goes in $"+tokenVariable)
	inputFlag(cmd, &f.ca, "nats-ca", "trust the TLS authority in `FILE`")
	inputFlag(cmd, &f.cert, "nats-cert", "show the TLS certificate in `FILE`")
	inputFlag(cmd, &f.key, "nats-key", "the `FILE` with that certificate's key")
	cmd.MarkFlagsRequiredTogether("nats-cert", "nats-key")
}

// embedded reports whether --nats asks for a server in this process.
func (f *natsFlags) embedded() bool {
	return f.url == "embedded" || strings.HasPrefix(f.url, "embedded:")
}

func (f *natsFlags) validate() error {
	switch {
	case f.url == "" && *f != natsFlags{}:
		return usagef("the --nats-... flags need --nats")
	case f.url == "":
		return nil
	case f.embedded():
		_, err := f.serverOptions()
		return err
	}
	_, err := f.publicURL()
	return err
}

// publicURL is the servers' URLs with no user, password or token, for messages.
func (f *natsFlags) publicURL() (string, error) {
	var all []string
	for one := range strings.SplitSeq(f.url, ",") {
		if one = strings.TrimSpace(one); !strings.Contains(one, "://") {
			one = "nats://" + one
		}
		// The parser's error would repeat the secrets. One with a slash in it would be taken for the host.
		u, err := url.Parse(one)
		if err != nil || u.Hostname() == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return "", usagef("--nats takes a URL such as nats://HOST:4222, with %%XX for special characters in a password")
		}
		all = append(all, u.Scheme+"://"+u.Host)
	}
	return strings.Join(all, ","), nil
}

// connect joins a server. The connection outlasts any number of the server's restarts.
func (f *natsFlags) connect(log func(string)) (*nats.Conn, error) {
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
	if f.cert != "" {
		options = append(options, nats.ClientCert(f.cert, f.key))
	}
	conn, err := nats.Connect(f.url, options...)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to %s: %w", public, err)
	}
	return conn, nil
}

func clientOptions(log func(string)) []nats.Option {
	return []nats.Option{
		nats.Name("colgen"), nats.Token(os.Getenv(tokenVariable)), nats.NoCallbacksAfterClientClose(),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log(err.Error()) }),
	}
}

// serverOptions reads "embedded" or "embedded:HOST:PORT".
func (f *natsFlags) serverOptions() (*server.Options, error) {
	o := &server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoLog: true, NoSigs: true, Authorization: os.Getenv(tokenVariable)}
	if f.creds != "" || f.ca != "" {
		return nil, usagef("--nats-creds and --nats-ca are for another server; the embedded one takes $%s and --nats-cert", tokenVariable)
	}
	if address, ok := strings.CutPrefix(f.url, "embedded:"); ok {
		host, port, err := net.SplitHostPort(address)
		number, errPort := strconv.ParseUint(port, 10, 16)
		if err != nil || errPort != nil || host == "" {
			return nil, usagef("write --nats embedded, or --nats embedded:HOST:PORT")
		}
		o.Host, o.Port = host, cmp.Or(int(number), server.RANDOM_PORT)
	}
	if o.Host == "localhost" {
		o.Host = "127.0.0.1"
	}
	if ip, _ := netip.ParseAddr(o.Host); !ip.IsLoopback() && o.Authorization == "" {
		return nil, usagef("to listen on %s, beyond this machine, put a secret in $%s, here and for each worker", o.Host, tokenVariable)
	}
	if f.cert != "" {
		cert, err := tls.LoadX509KeyPair(f.cert, f.key)
		if err != nil {
			return nil, fmt.Errorf("cannot load the TLS certificate: %w", err)
		}
		o.TLSConfig = &tls.Config{Certificates: []tls.Certificate{cert}, MinVersion: tls.VersionTLS12}
	}
	return o, nil
}

// open connects to the server, after starting it if it is embedded. Calling stop undoes both.
func (f *natsFlags) open(log func(string)) (conn *nats.Conn, stop func(), err error) {
	if !f.embedded() {
		conn, err = f.connect(log)
		return conn, conn.Close, err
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
	return conn, func() { conn.Close(); s.Shutdown() }, nil
}

func joinCommand(o *server.Options, port int) string {
	secret, scheme, host := "", "nats", o.Host
	if o.Authorization != "" {
		secret = tokenVariable + "=... "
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
func (*startFailure) Noticef(string, ...any)              {}
func (*startFailure) Warnf(string, ...any)                {}
func (*startFailure) Errorf(string, ...any)               {}
func (*startFailure) Debugf(string, ...any)               {}
func (*startFailure) Tracef(string, ...any)               {}
