package socket

import (
	"bytes"
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"runtime"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

type datagram struct {
	payload []byte
	from    netip.AddrPort
	at      time.Time
}

func open(t *testing.T, ip string) (*Datagrams, netip.AddrPort) {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.ParseIP(ip)})
	if err != nil {
		t.Skip(err)
	}
	t.Cleanup(func() { conn.Close() })
	return NewDatagrams(conn), conn.LocalAddr().(*net.UDPAddr).AddrPort()
}

func collect(t *testing.T, d *Datagrams) <-chan datagram {
	got := make(chan datagram, 100)
	var reader sync.WaitGroup
	reader.Go(func() {
		d.Receive(func(payload []byte, from netip.AddrPort, at time.Time) {
			got <- datagram{bytes.Clone(payload), from, at}
		})
	})
	t.Cleanup(func() {
		d.conn.Close()
		reader.Wait()
	})
	return got
}

func TestDatagramsKeepTheirOrderBytesAndSource(t *testing.T) {
	for _, ip := range []string{"127.0.0.1", "::1"} {
		t.Run(ip, func(t *testing.T) {
			g := NewWithT(t)
			sender, from := open(t, ip)
			receiver, to := open(t, ip)
			sent := [][]byte{bytes.Repeat([]byte("x"), 8000), {}}
			for n := range 70 {
				sent = append(sent, bytes.Repeat([]byte{byte(n)}, n+1))
			}
			g.Expect(sender.Send(sent[0], to)).To(Succeed())
			for _, payload := range sent[1:] {
				g.Expect(sender.Queue(payload, to, nil)).To(Succeed())
			}
			got := collect(t, receiver)
			for _, payload := range sent {
				var d datagram
				g.Eventually(got, "20s", "1ms").Should(Receive(&d))
				g.Expect([]any{d.payload, d.from}).To(Equal([]any{payload, from}))
			}
		})
	}
}

type failures chan error

func (f failures) NotSent(err error) { f <- err }

func TestARefusedDatagramIsReportedAndTheNextLeaves(t *testing.T) {
	g := NewWithT(t)
	d, own := open(t, "127.0.0.1")
	got, failed := collect(t, d), make(failures, 1)
	if err := d.Queue(make([]byte, 70_000), own, failed); err != nil {
		failed <- err
	}
	g.Expect(d.Queue([]byte("next"), own, failed)).To(Succeed())
	g.Eventually(failed, "20s").Should(Receive(HaveOccurred()))
	g.Eventually(got, "20s").Should(Receive())
}

func TestALateReadKeepsTheTimeOfArrival(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux is asked for the time")
	}
	g := NewWithT(t)
	// The system begins to stamp a moment after it is asked, and a starved test may read too late.
	g.Eventually(func() bool {
		d, own := open(t, "127.0.0.1")
		d.Stamp()
		g.Expect(d.Send([]byte("x"), own)).To(Succeed())
		sent := time.Now()
		time.Sleep(time.Millisecond)
		return (<-collect(t, d)).at.Before(sent)
	}, "20s").Should(BeTrue())
}

func TestStreamBehavesAsItsConnection(t *testing.T) {
	g := NewWithT(t)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	g.Expect(err).NotTo(HaveOccurred())
	defer listener.Close()
	dialled, err := net.Dial("tcp", listener.Addr().String())
	g.Expect(err).NotTo(HaveOccurred())
	accepted, err := listener.Accept()
	g.Expect(err).NotTo(HaveOccurred())
	a, b := Stream(dialled), Stream(accepted)
	defer b.Close()

	g.Expect(a.SetReadDeadline(time.Now())).To(Succeed())
	g.Expect(a.Read(make([]byte, 1))).Error().To(MatchError(os.ErrDeadlineExceeded))
	large, written := bytes.Repeat([]byte("0123456"), 1<<20), make(chan error, 1)
	go func() {
		_, err := a.Write(large)
		written <- errors.Join(err, a.Close())
	}()
	if got, err := io.ReadAll(b); err != nil || !bytes.Equal(got, large) {
		t.Errorf("%d bytes came, and %v", len(got), err)
	}
	g.Expect(<-written).To(Succeed())
	g.Expect(a.Write(large)).Error().To(MatchError(net.ErrClosed))
}
