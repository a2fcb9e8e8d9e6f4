package testpeers

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"testing"
)

// By default no system picks a port of this range for a socket that asks for any: Linux begins at 32768, others at 49152.
const firstPort, endOfPorts = 20000, 32768

// FreeAddress returns a loopback host:port at which nothing listens, on TCP or UDP, and which no other test of any
// process gets until this one ends. It is for a port that is bound later, closed early or never bound at all.
func FreeAddress(t testing.TB) string {
	t.Helper()
	var err error
	for range 100 {
		port := firstPort + 2*rand.IntN((endOfPorts-firstPort)/2)
		if err = reserve(t, port); err == nil {
			return loopback(port)
		}
	}
	t.Fatalf("no port is free on both TCP and UDP: %v", err)
	return ""
}

// reserve takes an even port. The odd one above is its lock, which all processes see and which ends with its holder.
func reserve(t testing.TB, port int) error {
	lock, err := net.ListenPacket("udp", loopback(port+1))
	if err != nil {
		return err
	}
	if err := tryBinding(loopback(port)); err != nil {
		return errors.Join(err, lock.Close())
	}
	t.Cleanup(func() { lock.Close() })
	return nil
}

func tryBinding(address string) error {
	stream, err := net.Listen("tcp", address)
	if err != nil {
		return err
	}
	defer stream.Close()
	packets, err := net.ListenPacket("udp", address)
	if err != nil {
		return err
	}
	return packets.Close()
}

func loopback(port int) string { return fmt.Sprint("127.0.0.1:", port) }
