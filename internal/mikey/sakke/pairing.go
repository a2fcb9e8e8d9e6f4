package sakke

import "math/big"

// extension is re + i*im in F_p², where i² = -1.
type extension struct{ re, im big.Int }

func newOne() *extension {
	v := new(extension)
	v.re.SetInt64(1)
	return v
}

func (c *calculator) square(v *extension) {
	sum, difference := c.t[0].Add(&v.re, &v.im), c.t[1].Sub(&v.re, &v.im)
	c.mul(&v.im, &v.im, c.t[2].Lsh(&v.re, 1))
	c.mul(&v.re, sum, difference)
}

// scale multiplies v by re + i*im.
func (c *calculator) scale(v *extension, re, im *big.Int) {
	newRe, newIm, t := &c.t[0], &c.t[1], &c.t[2]
	newRe.Sub(newRe.Mul(&v.re, re), t.Mul(&v.im, im))
	newIm.Add(newIm.Mul(&v.re, im), t.Mul(&v.im, re))
	c.reduce(&v.re, newRe)
	c.reduce(&v.im, newIm)
}

// represent returns the element of F_p that stands for v in PF_p (2.1), or nil if there is none.
func (c *calculator) represent(v *extension) *big.Int {
	inverse := c.invert(&v.re)
	if inverse == nil {
		return nil
	}
	return c.canonical(&v.im, inverse)
}

// power raises an element of PF_p[q].
func (c *calculator) power(base, exponent *big.Int) *big.Int {
	v, one := newOne(), big.NewInt(1)
	for bit := exponent.BitLen() - 1; bit >= 0; bit-- {
		c.square(v)
		if exponent.Bit(bit) == 1 {
			c.scale(v, one, base)
		}
	}
	return c.represent(v)
}

// line is a step of Miller's algorithm. Up to a factor in F_p, its value at [i]Q is a*Qx + b + i*c*Qy.
type line struct {
	a, b, c *big.Int
	tangent bool
}

// lines does the part of the pairing (3.2) that depends on its first argument alone.
// It returns nil unless that point has order q.
func (c *calculator) lines(r point) []line {
	var (
		steps []line
		j     jacobian
		zz    big.Int
	)
	// The line of a double or add also passes through the negative of the result.
	record := func(tangent bool) {
		c.mul(&zz, &j.z, &j.z)
		b := c.canonical(&c.slope, &j.x)
		steps = append(steps, line{c.canonical(&c.slope, &zz), b.Add(b, &j.y), c.canonical(&zz, &j.z), tangent})
	}
	c.add(&j, r)
	count := new(big.Int).Sub(parameters().q, big.NewInt(1))
	for bit := count.BitLen() - 2; bit >= 0; bit-- {
		c.double(&j)
		record(true)
		if count.Bit(bit) == 1 {
			c.add(&j, r)
			record(false)
		}
	}
	if c.add(&j, r); !j.infinite() {
		return nil
	}
	return steps
}

// pair finishes the pairing. It returns nil for a degenerate second argument.
func (c *calculator) pair(steps []line, q point) *big.Int {
	if q.infinite() {
		return nil
	}
	v := newOne()
	var re, im big.Int
	for _, step := range steps {
		if step.tangent {
			c.square(v)
		}
		// scale reduces, which costs less than reducing its factors too.
		c.scale(v, re.Add(re.Mul(step.a, q.x), step.b), im.Mul(step.c, q.y))
	}
	// The final exponent is (p+1)/q = 4.
	c.square(v)
	c.square(v)
	return c.represent(v)
}
