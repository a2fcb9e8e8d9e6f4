package eccsi

//lint:file-ignore SA1019 ECCSI adds points, which only the low-level API of crypto/elliptic can do.

import (
	"crypto/elliptic"
	"fmt"
	"math/big"
	"slices"
)

// point lies on P-256, or is (0, 0) for infinity. crypto/elliptic panics on anything else.
type point struct{ x, y *big.Int }

func parsePoint(name string, raw []byte) (point, error) {
	x, y := elliptic.Unmarshal(elliptic.P256(), raw)
	if x == nil {
		return point{}, fmt.Errorf("%w: the %s (%d octets) is not an uncompressed point on P-256", ErrEncoding, name, len(raw))
	}
	return point{x, y}, nil
}

func generator() point { return point{elliptic.P256().Params().Gx, elliptic.P256().Params().Gy} }

func order() *big.Int { return elliptic.P256().Params().N }

func baseTimes(k []byte) point {
	x, y := elliptic.P256().ScalarBaseMult(k)
	return point{x, y}
}

func (a point) times(k []byte) point {
	x, y := elliptic.P256().ScalarMult(a.x, a.y, k)
	return point{x, y}
}

func (a point) plus(b point) point {
	x, y := elliptic.P256().Add(a.x, a.y, b.x, b.y)
	return point{x, y}
}

func (a point) equal(b point) bool { return a.x.Cmp(b.x) == 0 && a.y.Cmp(b.y) == 0 }

func (a point) bytes() []byte { return slices.Concat([]byte{4}, octets(a.x), octets(a.y)) }

func parseScalar(name string, raw []byte) (*big.Int, error) {
	k := integer(raw)
	if k.Sign() == 0 || k.Cmp(order()) >= 0 {
		return nil, fmt.Errorf("%w: the %s is zero, or not below the order of P-256", ErrEncoding, name)
	}
	return k, nil
}

// toScalar maps octets to the range from 1 to q-1.
func toScalar(raw []byte) *big.Int {
	k, one := integer(raw), big.NewInt(1)
	return k.Add(k.Mod(k, new(big.Int).Sub(order(), one)), one)
}

// mulAdd returns a*b + c modulo q.
func mulAdd(a, b, c *big.Int) *big.Int {
	z := new(big.Int).Mul(a, b)
	return z.Mod(z.Add(z, c), order())
}

func integer(raw []byte) *big.Int { return new(big.Int).SetBytes(raw) }

func octets(n *big.Int) []byte { return n.FillBytes(make([]byte, scalarSize)) }
