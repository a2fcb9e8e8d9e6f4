package suites_test

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites"
)

func tool(t *testing.T, name string, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), testenv.Tool(t, name), args...)
}

func portOf(address string) string { return address[strings.LastIndex(address, ":")+1:] }

// dumped returns what dumpcap sees of one loopback port during some work. A datagram to a socket of our own marks its start and its end.
func dumped(t *testing.T, address string, work func()) []byte {
	marks := sure(net.ListenPacket("udp", "127.0.0.1:0"))
	defer marks.Close()
	var complaint bytes.Buffer
	dumpcap := tool(t, "dumpcap", "-q", "-i", "lo", "-w", "-", "-f", "host 127.0.0.1 and (port "+portOf(address)+" or udp port "+portOf(marks.LocalAddr().String())+")")
	dumpcap.Stderr = &complaint
	out := sure(dumpcap.StdoutPipe())
	if err := dumpcap.Start(); err != nil {
		t.Fatal(err)
	}
	chunks := make(chan []byte, 1024)
	go func() {
		defer close(chunks)
		for {
			chunk := make([]byte, 64<<10)
			n, err := out.Read(chunk)
			if chunks <- chunk[:n]; err != nil {
				return
			}
		}
	}()
	var file []byte
	await := func(mark string) {
		for tries := 0; !bytes.Contains(file, []byte(mark)); tries++ {
			sure(marks.WriteTo([]byte(mark), marks.LocalAddr()))
			select {
			case chunk, open := <-chunks:
				if file = append(file, chunk...); !open {
					t.Skipf("dumpcap may not capture here: %v: %s", dumpcap.Wait(), &complaint)
				}
			case <-time.After(100 * time.Millisecond):
			}
			if tries > 1000 {
				t.Fatal("dumpcap does not show ", mark)
			}
		}
	}
	await("the first mark")
	work()
	await("the last mark")
	_ = dumpcap.Process.Signal(os.Interrupt)
	for chunk := range chunks {
		file = append(file, chunk...)
	}
	_ = dumpcap.Wait()
	return file
}

// wantJudged holds a capture against its findings and against tshark's count, also when it is wrapped or fragmented.
func wantJudged(t *testing.T, file []byte, keyLog, protocol string, want []string, tshark ...string) {
	options := suites.InspectOptions{}
	if keyLog != "" {
		options.KeyLog = sure(os.ReadFile(keyLog))
	}
	path := filepath.Join(t.TempDir(), "capture.pcapng")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	counted := len(bytes.Fields(sure(tool(t, "tshark", append([]string{"-r", path, "-T", "fields", "-e", "frame.number"}, tshark...)...).Output())))
	packets := sure(captures.Load(file))
	for name, variant := range map[string][]byte{"as it is": file, "VLAN": packets.VLAN(7).Pcap(), "GTP-U": packets.GTPU().Pcap(), "fragments": packets.Fragment(256).Pcap()} {
		report := sure(suites.Inspect(t.Context(), bytes.NewReader(variant), sure(builtIn()), options))
		if got := findingsOf(report); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
		if !slices.ContainsFunc(report.Observed.Held, func(a reports.Amount) bool { return a.Key == protocol && a.Count == counted }) {
			t.Errorf("%s: tshark counts %d messages, and we %v", name, counted, report.Observed.Held)
		}
	}
}

func TestInspectJudgesSIPpAgainstKamailio(t *testing.T) {
	t.Parallel()
	kamailio := testpeers.KamailioServer(t, testpeers.ServerOptions{})
	file := dumped(t, kamailio.SIP, func() {
		sipp := tool(t, "sipp", kamailio.SIP, "-sf", sure(filepath.Abs("testdata/subscriber.xml")), "-p", portOf(testpeers.FreeAddress(t)),
			"-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1", "-bind_local", "-m", "1", "-nostdin", "-timeout", "30s", "-timeout_error")
		if printed, err := sipp.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, printed)
		}
	})
	server := " notifier at " + kamailio.SIP
	wantJudged(t, file, "", "sip", []string{"warn" + server + " rfc6665/4.5.1/gruu", "warn" + server + " rfc6665/4.4.4/allow-events"},
		"-d", "udp.port=="+portOf(kamailio.SIP)+",sip", "-Y", "sip")
}

func TestInspectJudgesCurlOverTLS(t *testing.T) {
	t.Parallel()
	// It serves a sound document, and accepts anything.
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if w.Header().Set("ETag", `"1"`); r.Method == http.MethodGet {
			w.Header().Set("Content-Type", "application/resource-lists+xml")
			io.WriteString(w, list)
		}
	}))
	server.EnableHTTP2 = true
	server.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	server.StartTLS()
	defer server.Close()
	address, dir := server.Listener.Addr().String(), t.TempDir()
	keyLog, authority := filepath.Join(dir, "keys"), filepath.Join(dir, "ca.pem")
	if err := os.WriteFile(authority, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	file := dumped(t, address, func() {
		for _, args := range [][]string{{"--http1.1", "--tls-max", "1.2"}, {"--http2"}, {"--http1.1", "-X", "PUT", "-H", "Content-Type: application/resource-lists+xml", "-d", "<open>"}} {
			curl := tool(t, "curl", append(args, "-sS", "--noproxy", "*", "--cacert", authority, server.URL+"/r/"+listPath)...)
			curl.Env = append(os.Environ(), "SSLKEYLOGFILE="+keyLog)
			if printed, err := curl.CombinedOutput(); err != nil {
				t.Fatalf("%v: %s", err, printed)
			}
		}
	})
	wantJudged(t, file, keyLog, "http", []string{"fail XCAP server at " + address + " rfc4825/8.2.2/well-formed", "fail client at 127.0.0.1 rfc4825/7.4/client-body"},
		"-o", "tls.keylog_file:"+keyLog, "-d", "tcp.port=="+portOf(address)+",tls", "-Y", "http.request || http.response || http2.type == 1")
	if blind := inspected(t, file); blind.ExitCode() != 3 || !strings.Contains(fmt.Sprint(blind.Observed.Unjudged), "unreadable_tls") {
		t.Errorf("without keys: exit code %d, and %v", blind.ExitCode(), blind.Observed.Unjudged)
	}
}
