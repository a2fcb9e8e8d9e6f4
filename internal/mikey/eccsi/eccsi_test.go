package eccsi

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"
)

func TestRFC6507(t *testing.T) {
	t.Parallel()
	id, master := []byte(rfcID), newMasterKey(big.NewInt(rfcKSAK))
	key := master.issue(id, big.NewInt(rfcV))
	signature := key.sign([]byte(rfcMessage), big.NewInt(rfcJ))
	for want, got := range map[string][]byte{rfcKPAK: master.Public().Bytes(), rfcPVT: key.PVT(), rfcSSK: key.SSK(), rfcSignature: signature} {
		if fmt.Sprintf("%X", got) != want {
			t.Errorf("got %X, want %s", got, want)
		}
	}
	if err := master.Public().Verify(id, []byte(rfcMessage), signature); err != nil {
		t.Error(err)
	}
	if _, err := master.Public().ParseSigningKey(id, key.SSK(), key.PVT()); err != nil {
		t.Error(err)
	}
}

func TestVerify(t *testing.T) {
	t.Parallel()
	id, message, master := []byte("id"), []byte("message"), GenerateMasterKey()
	kms, good := master.Public(), master.Issue(id).Sign(message)
	with := func(at int, part []byte) error {
		return kms.Verify(id, message, slices.Concat(good[:at], part, good[at+len(part):]))
	}
	for name, c := range map[string]struct{ got, want error }{
		"valid":             {kms.Verify(id, message, good), nil},
		"other identity":    {kms.Verify([]byte("other"), message, good), ErrSignature},
		"other message":     {kms.Verify(id, []byte("other"), good), ErrSignature},
		"other KMS":         {GenerateMasterKey().Public().Verify(id, message, good), ErrSignature},
		"r and s zero":      {with(0, make([]byte, 2*scalarSize)), ErrSignature},
		"s is the order":    {with(scalarSize, octets(order())), ErrSignature},
		"r and s too large": {with(0, bytes.Repeat([]byte{0xff}, 2*scalarSize)), ErrSignature},
		"other PVT":         {with(2*scalarSize, generator().bytes()), ErrSignature},
		"PVT off the curve": {with(SignatureSize-scalarSize, make([]byte, scalarSize)), ErrEncoding},
		"PVT at infinity":   {with(2*scalarSize+1, make([]byte, 2*scalarSize)), ErrEncoding},
		"short":             {kms.Verify(id, message, good[1:]), ErrEncoding},
		"empty":             {kms.Verify(id, message, nil), ErrEncoding},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestBadKeys(t *testing.T) {
	t.Parallel()
	id, master := []byte("id"), GenerateMasterKey()
	kms, key := master.Public(), master.Issue(id)
	failure := func(_ any, err error) error { return err }
	for name, c := range map[string]struct{ got, want error }{
		"other identity":     {failure(kms.ParseSigningKey([]byte("other"), key.SSK(), key.PVT())), ErrKey},
		"SSK too long":       {failure(kms.ParseSigningKey(id, key.PVT(), key.PVT())), ErrEncoding},
		"no PVT":             {failure(kms.ParseSigningKey(id, key.SSK(), nil)), ErrEncoding},
		"KPAK off the curve": {failure(ParsePublicKey(bytes.Repeat([]byte{4}, pointSize))), ErrEncoding},
		"KSAK zero":          {failure(ParseMasterKey([]byte{0})), ErrEncoding},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
