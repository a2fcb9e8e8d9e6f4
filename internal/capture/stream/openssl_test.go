package stream

import (
	"bufio"
	"context"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

// openssl is a running s_server or s_client.
type openssl struct {
	t   *testing.T
	in  io.WriteCloser
	out *bufio.Scanner
}

func startOpenSSL(t *testing.T, dir, arguments string) *openssl {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	cmd := exec.CommandContext(ctx, testenv.Tool(t, "openssl"), strings.Fields(arguments)...)
	cmd.Dir = dir
	in, _ := cmd.StdinPipe()
	out, _ := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { cancel(); _ = cmd.Wait() })
	return &openssl{t, in, bufio.NewScanner(out)}
}

func (o *openssl) say(text string) {
	if _, err := io.WriteString(o.in, text); err != nil {
		o.t.Fatal(err)
	}
}

// await returns the rest of the next line that has a prefix.
func (o *openssl) await(prefix string) string {
	var seen []string
	for o.out.Scan() {
		if rest, ok := strings.CutPrefix(o.out.Text(), prefix); ok {
			return rest
		}
		seen = append(seen, o.out.Text())
	}
	o.t.Fatalf("openssl did not print %q, but %q", prefix, seen)
	return ""
}

// relay records the connections that it passes on to an address, and returns its own.
func (r *recorder) relay(t *testing.T, address string) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	pump := func(to, from net.Conn) { _, _ = io.Copy(to, from); to.Close() }
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			if server, err := net.Dial("tcp", address); err == nil {
				server = r.tap(server, 0)
				go pump(server, client)
				go pump(client, server)
			}
		}
	}()
	return listener.Addr().String()
}

func TestTLSOfOpenSSL(t *testing.T) {
	t.Parallel()
	certificate := newWeb(t, false, usual).server.TLS.Certificates[0]
	key, err := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	identity := append(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}),
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Certificate[0]})...)
	first, answer, second, early := notify(1, ""), sip("SIP/2.0 200 OK", 1, ""), notify(2, ""), notify(0, "")
	for _, test := range []struct{ client, server, command, printed, resume string }{
		{client: "-ciphersuites TLS_AES_256_GCM_SHA384 -record_padding 256", command: "K\n", printed: "KEYUPDATE"},
		{client: "-ciphersuites TLS_CHACHA20_POLY1305_SHA256", server: "-max_send_frag 512"},
		{client: "-tls1_3", server: "-early_data", resume: "-early_data early"},
		{client: "-tls1_2 -no_ticket", resume: "-no_ticket"},
		{client: "-tls1_2", server: "-client_renegotiation -max_send_frag 512", command: "R\n", printed: "RENEGOTIATING"},
		{client: "-tls1_2 -cipher ECDHE-RSA-AES256-SHA384"},
		{client: "-tls1_2 -cipher ECDHE-RSA-AES256-SHA384 -no_etm"},
		{client: "-tls1_2 -cipher AES128-SHA"},
		{client: "-tls1_2 -cipher AES256-SHA256"},
		{client: "-tls1_2 -cipher NULL-SHA256:@SECLEVEL=0"},
		{client: "-tls1_2 -cipher ECDHE-RSA-NULL-SHA:@SECLEVEL=0"},
	} {
		t.Run(test.client, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for name, content := range map[string][]byte{"server.pem": identity, "early": []byte(early)} {
				if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
					t.Fatal(err)
				}
			}
			server := startOpenSSL(t, dir, "s_server -accept 127.0.0.1:0 -cipher ALL:eNULL:@SECLEVEL=0 "+test.server)
			var r recorder
			connect := "s_client -connect " + r.relay(t, server.await("ACCEPT ")) + " " + test.client
			// s_client takes a line that begins with some letters for a command, and a keep-alive hides them.
			send := func(from, to *openssl, message string) { from.say("\r\n" + message); to.await("l: 0") }
			client := startOpenSSL(t, dir, connect+" -keylogfile keys -sess_out session")
			send(client, server, first)
			send(server, client, answer)
			if test.command != "" {
				client.say(test.command)
				client.await(test.printed)
			}
			want, counts := []string{"0|" + first, "0|" + answer, "0|" + second, "0|" + answer}, Counts{}
			if test.resume != "" {
				client.in.Close()
				for client.out.Scan() { // until it has ended
				}
				if test.server == "-early_data" {
					connect += " -keylogfile keys"
					want[2], counts.UnreadableTLS = "0 after|"+second, 1
				}
				if client = startOpenSSL(t, dir, connect+" -sess_in session "+test.resume); counts.UnreadableTLS == 1 {
					server.await("l: 0")
				}
			}
			send(client, server, second)
			send(server, client, answer)
			keys, err := os.ReadFile(filepath.Join(dir, "keys"))
			if err != nil {
				t.Fatal(err)
			}
			_, _ = r.Write(keys)
			b := r.replay(t)
			if b.want(t, want...); b.Counts() != counts {
				t.Errorf("got %+v", b.Counts())
			}
		})
	}
}
