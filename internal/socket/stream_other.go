//go:build !linux || race

package socket

import "net"

// Stream returns a TCP connection that behaves as conn does.
func Stream(conn net.Conn) net.Conn { return conn }
