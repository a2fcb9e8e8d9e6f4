package testpeers

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

// sqliteSchemas is where Debian's kamailio-sqlite-modules puts its tables.
const sqliteSchemas = "/usr/share/kamailio/db_sqlite"

// Server is Kamailio as an XCAP server and a notifier. It knows the IETF's application usages and none of 3GPP's.
type Server struct {
	// XCAPRoot is an http URL.
	XCAPRoot string
	// SIP is the host:port of UDP and TCP.
	SIP string
}

// ServerOptions vary a Server.
type ServerOptions struct {
	// IgnoreEventParameters makes it accept "xcap-diff;diff-processing=aggregate", to which it otherwise answers 489.
	IgnoreEventParameters bool
	// Digest makes it challenge each XCAP request, and take "secret-" and the user name as password.
	Digest bool
}

// KamailioServer starts a Server with an empty store.
func KamailioServer(t testing.TB, options ServerOptions) Server {
	t.Helper()
	server, err := serverAt(t, FreeAddress(t), options)
	check(t, err)
	return server
}

func serverAt(t testing.TB, web string, options ServerOptions) (Server, error) {
	t.Helper()
	testenv.Tool(t, "kamailio")
	dir := t.TempDir()
	database := filepath.Join(dir, "kamailio.db")
	create := exec.CommandContext(t.Context(), testenv.Tool(t, "sqlite3"), "-bail", database, "pragma synchronous=off",
		".read "+sqliteSchemas+"/standard-create.sql", ".read "+sqliteSchemas+"/presence-create.sql", "pragma journal_mode=wal")
	if printed, err := create.CombinedOutput(); err != nil {
		t.Fatalf("sqlite3: %v\n%s", err, printed)
	}
	sip := FreeAddress(t)
	defines := []string{"HTTP_LISTEN=tcp:" + web, fmt.Sprintf("DBURL=%q", "sqlite:///"+database), fmt.Sprintf("CONTACT=%q", "sip:"+sip)}
	if options.IgnoreEventParameters {
		defines = append(defines, "STRIP_EVENT_PARAMS")
	}
	if options.Digest {
		defines = append(defines, "DIGEST")
	}
	_, err := startKamailio(t, dir, "server.cfg", sip, defines...)
	return Server{XCAPRoot: "http://" + web + "/xcap-root", SIP: sip}, err
}

// KamailioCore starts a record-routing proxy that asserts the preferred identity and service, and sends
// initial requests to the loopback host:port nextHop. It returns its own host:port, for UDP and TCP.
func KamailioCore(t testing.TB, nextHop string) string {
	t.Helper()
	return KamailioCoreWith(t, nextHop, CoreOptions{}).SIP
}

// CoreOptions vary a Core.
type CoreOptions struct {
	// Digest is MD5 or SHA-256. The core then challenges each request, takes "secret-" and the user name as password,
	// and serves only clients that are registered. A registration lasts four seconds.
	Digest string
	// TLS is a file with a certificate and its key in PEM.
	TLS string
	// Trust is a file of the only certificates that it accepts from TLS peers.
	Trust string
	// Reuse sends requests back on a client's TLS connection, in place of a new one.
	Reuse bool
}

// Core is Kamailio as a SIP core.
type Core struct {
	// SIP is the host:port of UDP and TCP, and TLS that of TLS.
	SIP, TLS string
	// Log is a file with a line such as "REGISTER user1 for 600" for each REGISTER that it accepts.
	Log string
}

// KamailioCoreWith is KamailioCore with options.
func KamailioCoreWith(t testing.TB, nextHop string, options CoreOptions) Core {
	t.Helper()
	core := Core{SIP: FreeAddress(t)}
	defines := []string{fmt.Sprintf("NEXTHOP=%q", "sip:"+nextHop)}
	for name, value := range map[string]string{"ALGORITHM": options.Digest, "TLS_PEM": options.TLS, "TLS_CA": options.Trust} {
		if value != "" {
			defines = append(defines, fmt.Sprintf("%s=%q", name, value))
		}
	}
	if options.TLS != "" {
		core.TLS = FreeAddress(t)
		defines = append(defines, "TLS_LISTEN=tls:"+core.TLS)
	}
	if options.Reuse {
		defines = append(defines, "REUSE")
	}
	p, err := startKamailio(t, t.TempDir(), "core.cfg", core.SIP, defines...)
	check(t, err)
	core.Log = p.log
	return core
}

// startKamailio waits for Kamailio's own word that it has all its ports. A connection would show only that somebody has.
func startKamailio(t testing.TB, dir, config, sip string, defines ...string) (*process, error) {
	t.Helper()
	args := []string{"-DD", "-E", "-m", "64", "-M", "16", "-Y", dir, "-w", dir, "-f", unpack(t, dir, config)}
	for _, define := range append(defines, "UDP_LISTEN=udp:"+sip, "TCP_LISTEN=tcp:"+sip) {
		args = append(args, "-A", define)
	}
	p := start(t, dir, "kamailio", args...)
	return p, p.await(p.printed("script: all ports are bound"))
}
