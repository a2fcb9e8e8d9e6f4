package sakke

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func unhex(text string) []byte { return must(hex.DecodeString(text)) }

func TestRFC6508(t *testing.T) {
	t.Parallel()
	id, secret, master := []byte(rfcID), Secret(unhex(rfcSecret)), must(ParseMasterKey(unhex(rfcMaster)))
	kms := must(ParsePublicKey(unhex(rfcPublic)))
	for want, got := range map[string][]byte{
		rfcPublic:       master.Public().Bytes(),
		rfcReceiver:     must(master.Issue(id)).Bytes(),
		rfcEncapsulated: must(kms.Encapsulate(id, secret)),
	} {
		if fmt.Sprintf("%X", got) != want {
			t.Errorf("got %X, want %s", got, want)
		}
	}
	got, err := must(kms.ParseReceiverKey(id, unhex(rfcReceiver))).Decapsulate(unhex(rfcEncapsulated))
	if got != secret || err != nil {
		t.Errorf("decapsulated %X, %v", got, err)
	}
}

func TestBadInput(t *testing.T) {
	t.Parallel()
	id, master, c := []byte(rfcID), must(ParseMasterKey(unhex(rfcMaster))), newCalculator()
	kms, key, data := master.Public(), must(master.Issue(id)), unhex(rfcEncapsulated)
	r, hint := must(c.parsePoint("R", data[:pointSize])), data[pointSize:]
	orderTwo := point{new(big.Int), new(big.Int)}
	outsideGroup := func(a point) []byte {
		var j jacobian
		c.add(&j, a)
		c.add(&j, orderTwo)
		return c.affine(&j).bytes()
	}
	offCurve, unreduced := point{r.x, r.x}.bytes(), point{c.p, new(big.Int)}.bytes()
	minusMaster := new(big.Int).Sub(parameters().q, master.z).Bytes()
	failure := func(_ any, err error) error { return err }
	open := func(parts ...[]byte) error { return failure(key.Decapsulate(slices.Concat(parts...))) }
	for name, c := range map[string]struct{ got, want error }{
		"no data":                {open(), ErrEncoding},
		"long data":              {open(data, hint), ErrEncoding},
		"compressed R":           {open([]byte{2}, data[1:]), ErrEncoding},
		"R off the curve":        {open(offCurve, hint), ErrEncoding},
		"R unreduced":            {open(unreduced, hint), ErrEncoding},
		"R of order 2":           {open(orderTwo.bytes(), hint), ErrDecryption},
		"R outside the group":    {open(outsideGroup(r), hint), ErrDecryption},
		"other hint":             {open(r.bytes(), make([]byte, secretSize)), ErrDecryption},
		"other recipient":        {open(must(kms.Encapsulate([]byte("other"), Secret{}))), ErrDecryption},
		"Z off the curve":        {failure(ParsePublicKey(offCurve)), ErrEncoding},
		"Z of order 2":           {failure(ParsePublicKey(orderTwo.bytes())), ErrEncoding},
		"Z outside the group":    {failure(ParsePublicKey(outsideGroup(kms.z))), ErrEncoding},
		"no RSK":                 {failure(kms.ParseReceiverKey(id, nil)), ErrEncoding},
		"RSK of order 2":         {failure(kms.ParseReceiverKey(id, orderTwo.bytes())), ErrEncoding},
		"RSK outside the group":  {failure(kms.ParseReceiverKey(id, outsideGroup(key.rsk))), ErrEncoding},
		"RSK of another":         {failure(kms.ParseReceiverKey([]byte("other"), key.Bytes())), ErrKey},
		"RSK for minus z":        {failure(kms.ParseReceiverKey(minusMaster, key.Bytes())), ErrKey},
		"issuing for minus z":    {failure(master.Issue(minusMaster)), ErrIdentity},
		"encrypting for minus z": {failure(kms.Encapsulate(minusMaster, Secret{})), ErrIdentity},
		"master secret 1":        {failure(ParseMasterKey([]byte{1})), ErrEncoding},
		"master secret q":        {failure(ParseMasterKey(parameters().q.Bytes())), ErrEncoding},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestAddingAPointToItselfDoublesIt(t *testing.T) {
	t.Parallel()
	c, base := newCalculator(), parameters().base
	once := multiple{base, big.NewInt(1)}
	if !c.sum(once, once).equal(c.sum(multiple{base, big.NewInt(2)})) {
		t.Error("P + P is not [2]P")
	}
}
