package mikey

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/big"
	"time"

	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
	"github.com/mcxspec/mcxspec/internal/mikey/sakke"
)

// ntpEpoch is the number of seconds from 1900 to 1970.
const ntpEpoch = 2208988800

// UID is the identity for which keys are issued: a hash of a URI, its KMS and a key period.
type UID = [sha256.Size]byte

// Domain is the public side of a KMS, as its certificate gives it.
type Domain struct {
	URI string
	// Key periods are counted from PeriodOffset seconds after 1900, and last PeriodLength seconds, which is not zero.
	PeriodLength, PeriodOffset uint64
	Encryption                 *sakke.PublicKey
	Authentication             *eccsi.PublicKey
	// TextUIDs marks a KMS that issues keys for a UID's hexadecimal digits, not for its octets.
	TextUIDs bool
}

// Identifier returns a UID in the form that ECCSI and SAKKE get.
func (d *Domain) Identifier(uid UID) []byte {
	if d.TextUIDs {
		return hex.AppendEncode(nil, uid[:])
	}
	return uid[:]
}

// Period returns the number of the key period that holds a time, and 0 before the first.
func (d *Domain) Period(at time.Time) uint64 {
	seconds := uint64(max(at.Unix()+ntpEpoch, 0))
	return (max(seconds, d.PeriodOffset) - d.PeriodOffset) / d.PeriodLength
}

// UID returns the identity of a URI in a key period (TS 33.180, user ID format 2).
func (d *Domain) UID(uri string, period uint64) UID {
	input := []byte{0}
	for _, field := range [][]byte{
		[]byte("MIKEY-SAKKE-UID"), []byte(uri), []byte(d.URI),
		shortest(d.PeriodLength), shortest(d.PeriodOffset), shortest(period),
	} {
		input = binary.BigEndian.AppendUint16(append(input, field...), uint16(len(field)))
	}
	return sha256.Sum256(input)
}

func shortest(n uint64) []byte {
	if n == 0 {
		return []byte{0}
	}
	return new(big.Int).SetUint64(n).Bytes()
}

// KeySet is what a KMS provisions for one URI and key period. Keep it: its first Open is the slowest.
type KeySet struct {
	Domain   *Domain
	URI      string
	Period   uint64
	UID      UID
	Receiver *sakke.ReceiverKey
	Signing  *eccsi.SigningKey
}

// ValidAt returns ErrKeyPeriod unless the time lies in the key set's period.
func (k *KeySet) ValidAt(at time.Time) error {
	period := k.Domain.Period(at)
	if period == k.Period {
		return nil
	}
	state := "is over"
	if period < k.Period {
		state = "has not begun"
	}
	return fmt.Errorf("%w: the keys of %s are for period %d, which %s; %s lies in period %d",
		ErrKeyPeriod, k.URI, k.Period, state, at.UTC().Format(time.RFC3339), period)
}
