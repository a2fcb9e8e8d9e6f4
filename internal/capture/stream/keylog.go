package stream

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
)

const maxSessions = 1 << 14 // of TLS 1.2 that can be resumed without a line of their own

// label is the use of a secret (RFC 9850).
type label int

const (
	masterSecret label = iota
	clientHandshake
	serverHandshake
	clientTraffic
	serverTraffic
)

type secretName struct {
	label  label
	random [32]byte
}

type keyring struct {
	secrets map[secretName][]byte
	// sessions has master secrets by session ID and by ticket, since some programs log nothing when they resume.
	sessions map[[32]byte][]byte
}

// AddKeys takes an NSS key log, and returns the number of secrets in it that are of use.
// The error names the first bad line, and shows no secret; the other lines are taken all the same.
func (d *Decoder) AddKeys(keyLog []byte) (keys int, err error) {
	if d.keys.secrets == nil {
		d.keys = keyring{secrets: map[secretName][]byte{}, sessions: map[[32]byte][]byte{}}
	}
	number := 0
	for line := range bytes.Lines(keyLog) {
		number++
		words := strings.Fields(strings.TrimPrefix(string(line), "\uFEFF"))
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		name, secret, cause := readKeyLine(words)
		if cause != "" && err == nil {
			err = fmt.Errorf("line %d of the key log: %s", number, cause)
		}
		if secret != nil {
			d.keys.secrets[name] = secret
			keys++
		}
	}
	return keys, err
}

// readKeyLine returns neither secret nor cause for a label that is of no use here.
func readKeyLine(words []string) (name secretName, secret []byte, cause string) {
	if len(words) != 3 || strings.Trim(words[0], "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") != "" {
		return name, nil, "it is not a label, a client random and a secret"
	}
	switch words[0] {
	case "CLIENT_RANDOM":
		name.label = masterSecret
	case "CLIENT_HANDSHAKE_TRAFFIC_SECRET":
		name.label = clientHandshake
	case "SERVER_HANDSHAKE_TRAFFIC_SECRET":
		name.label = serverHandshake
	case "CLIENT_TRAFFIC_SECRET_0":
		name.label = clientTraffic
	case "SERVER_TRAFFIC_SECRET_0":
		name.label = serverTraffic
	default:
		return name, nil, ""
	}
	random, err := hex.DecodeString(words[1])
	if err != nil || len(random) != len(name.random) {
		return name, nil, "the client random is not 64 hexadecimal digits"
	}
	name.random = [32]byte(random)
	secret, err = hex.DecodeString(words[2])
	switch {
	case err == nil && (len(secret) == 48 || len(secret) == 32 && name.label != masterSecret):
		return name, secret, ""
	case name.label == masterSecret:
		return name, nil, "the secret is not 96 hexadecimal digits"
	}
	return name, nil, "the secret is not 64 or 96 hexadecimal digits"
}

func (k *keyring) remember(session [32]byte, master []byte) {
	if len(k.sessions) == maxSessions {
		clear(k.sessions)
	}
	k.sessions[session] = master
}
