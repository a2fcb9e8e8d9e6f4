package sakke

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"
)

const (
	elementSize = 128
	pointSize   = 1 + 2*elementSize
)

// calculator computes in F_p and on the curve, for one goroutine. Sums stay unreduced and
// may be negative; only products are reduced, to between -p and p.
type calculator struct {
	p              *big.Int
	wide, quotient big.Int
	t              [5]big.Int
	// slope, divided by the result's z, is the gradient of the line of the last double or add.
	slope big.Int
}

func newCalculator() *calculator { return &calculator{p: parameters().p} }

func (c *calculator) reduce(z, a *big.Int) *big.Int {
	c.quotient.QuoRem(a, c.p, z)
	return z
}

func (c *calculator) mul(z, a, b *big.Int) *big.Int { return c.reduce(z, c.wide.Mul(a, b)) }

// canonical returns a*b between 0 and p-1.
func (c *calculator) canonical(a, b *big.Int) *big.Int {
	return new(big.Int).Mod(c.wide.Mul(a, b), c.p)
}

// invert returns nil for zero.
func (c *calculator) invert(a *big.Int) *big.Int { return new(big.Int).ModInverse(a, c.p) }

// point is affine and never changed. The zero value is infinity.
type point struct{ x, y *big.Int }

func (a point) infinite() bool { return a.x == nil }

func (a point) equal(b point) bool {
	if a.infinite() || b.infinite() {
		return a.infinite() && b.infinite()
	}
	return a.x.Cmp(b.x) == 0 && a.y.Cmp(b.y) == 0
}

func (a point) bytes() []byte { return slices.Concat([]byte{4}, octets(a.x), octets(a.y)) }

func (c *calculator) parsePoint(name string, raw []byte) (point, error) {
	if len(raw) != pointSize || raw[0] != 4 {
		return point{}, fmt.Errorf("%w: the %s (%d octets) is not an uncompressed point of %d octets", ErrEncoding, name, len(raw), pointSize)
	}
	x, y := integer(raw[1:1+elementSize]), integer(raw[1+elementSize:])
	factor := c.canonical(x, x)
	factor.Sub(factor, big.NewInt(3))
	if x.Cmp(c.p) >= 0 || y.Cmp(c.p) >= 0 || c.canonical(y, y).Cmp(c.canonical(x, factor)) != 0 {
		return point{}, fmt.Errorf("%w: the %s is not on the curve", ErrEncoding, name)
	}
	return point{x, y}, nil
}

// jacobian is the point (x/z², y/z³), with z reduced. The zero value is infinity.
type jacobian struct{ x, y, z big.Int }

func (j *jacobian) infinite() bool { return j.z.Sign() == 0 }

func (c *calculator) affine(j *jacobian) point {
	if j.infinite() {
		return point{}
	}
	inverse := c.invert(&j.z)
	square := c.canonical(inverse, inverse)
	return point{c.canonical(&j.x, square), c.canonical(&j.y, c.canonical(square, inverse))}
}

// double sets j to [2]j.
func (c *calculator) double(j *jacobian) {
	zz, yy, s, t, u, m := &c.t[0], &c.t[1], &c.t[2], &c.t[3], &c.t[4], &c.slope
	c.mul(zz, &j.z, &j.z)
	c.mul(t, t.Sub(&j.x, zz), u.Add(&j.x, zz))
	m.Add(m.Lsh(t, 1), t) // 3(x² - z⁴)
	c.mul(&j.z, &j.z, t.Lsh(&j.y, 1))
	c.mul(yy, &j.y, &j.y)
	c.mul(s, t.Lsh(&j.x, 2), yy)
	c.reduce(&j.x, t.Sub(t.Mul(m, m), u.Lsh(s, 1)))
	t.Mul(m, s.Sub(s, &j.x))
	c.reduce(&j.y, t.Sub(t, u.Lsh(u.Mul(yy, yy), 3)))
}

// add sets j to j + a.
func (c *calculator) add(j *jacobian, a point) {
	if a.infinite() {
		return
	}
	if j.infinite() {
		j.x.Set(a.x)
		j.y.Set(a.y)
		j.z.SetInt64(1)
		return
	}
	h, hhh, v, t, u, m := &c.t[0], &c.t[1], &c.t[2], &c.t[3], &c.t[4], &c.slope
	c.mul(u, &j.z, &j.z)
	c.reduce(h, t.Sub(t.Mul(a.x, u), &j.x))
	c.reduce(m, t.Sub(t.Mul(a.y, c.mul(u, u, &j.z)), &j.y))
	if h.Sign() == 0 && m.Sign() == 0 {
		c.double(j)
		return
	}
	c.mul(&j.z, &j.z, h)
	c.mul(u, h, h)
	c.mul(hhh, u, h)
	c.mul(v, u, &j.x)
	c.reduce(&j.x, t.Sub(t.Sub(t.Mul(m, m), hhh), u.Lsh(v, 1)))
	t.Mul(m, v.Sub(v, &j.x))
	c.reduce(&j.y, t.Sub(t, u.Mul(&j.y, hhh)))
}

const (
	combTeeth   = 8
	combSpacing = 8 * elementSize / combTeeth
)

// comb holds multiples of a point (Lim and Lee): entry i sums [2^(n*combSpacing)] of it over the set bits n of i.
type comb [1 << combTeeth]point

func (c *calculator) newComb(a point) *comb {
	table := &comb{1: a}
	for i := 2; i < len(table); i++ {
		var j jacobian
		if top := 1 << (bits.Len(uint(i)) - 1); i == top {
			c.add(&j, table[i/2])
			for range combSpacing {
				c.double(&j)
			}
		} else {
			c.add(&j, table[top])
			c.add(&j, table[i-top])
		}
		table[i] = c.affine(&j)
	}
	return table
}

// multiple is a comb's point times a scalar of at most elementSize octets.
type multiple struct {
	of *comb
	by *big.Int
}

// sum adds multiples, which share their doublings.
func (c *calculator) sum(terms ...multiple) point {
	var j jacobian
	for column := combSpacing - 1; column >= 0; column-- {
		c.double(&j)
		for _, term := range terms {
			var entry uint
			for tooth := range combTeeth {
				entry |= term.by.Bit(tooth*combSpacing+column) << tooth
			}
			c.add(&j, term.of[entry])
		}
	}
	return c.affine(&j)
}

func integer(raw []byte) *big.Int { return new(big.Int).SetBytes(raw) }

func octets(n *big.Int) []byte { return n.FillBytes(make([]byte, elementSize)) }
