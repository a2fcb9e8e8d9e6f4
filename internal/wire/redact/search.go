package redact

import "bytes"

// maxDepth is how many layers of hex and base64 are taken off.
const maxDepth = 2

// search looks for secrets in each reading of a text. Every step reads text and writes only to out,
// so that one mask cannot hide an overlapping secret from another.
type search struct {
	// index is nil while no secret is known.
	index *index
	wary  bool
	depth int
}

func (s search) maskAll(out, text []byte) {
	s.maskEscaped(out, text, escapes())
	maskPrivateKeys(out, text)
	lower := lowerASCII(text)
	maskAuthorization(out, lower)
	maskCookies(out, lower)
	maskParameters(out, lower)
	maskMembers(out, lower)
	maskTokenElements(out, lower)
	maskGroupKeys(out, lower)
	if s.depth > 0 {
		maskBearers(out, lower)
	}
}

// maskEscaped searches text as it is, and again after each kind of escape that it has is undone.
func (s search) maskEscaped(out, text []byte, left []escape) {
	s.index.maskWhole(out, text, true)
	s.index.maskPieces(out, text, s.depth > 0)
	maskJWTs(out, text)
	if s.wary {
		maskRandomWords(out, text)
	}
	for i, e := range left {
		if e.occursIn(text) {
			if e.lead == '%' && s.depth < maxDepth {
				// A row of such escapes is hex, in which less of a secret is enough to tell it.
				through(decodeHex, out, text, s.maskDecoded)
			}
			through(e.decode, out, text, func(out, text []byte) { s.maskEscaped(out, text, left[i+1:]) })
			return
		}
	}
	through(unwrap, out, text, s.maskUnwrapped)
}

func (s search) maskUnwrapped(out, text []byte) {
	s.index.maskWhole(out, text, false)
	s.index.maskPieces(out, text, s.depth > 0)
	if s.depth < maxDepth {
		through(decodeHex, out, text, s.maskDecoded)
		through(decodeBase64, out, text, s.maskDecoded)
	}
}

// maskDecoded gets mostly noise, so only what reads as text is searched in full.
func (s search) maskDecoded(out, text []byte) {
	s.index.maskWhole(out, text, false)
	s.index.maskPieces(out, text, true)
	s.depth++
	const shortest = 10
	for at := 0; at+shortest <= len(text); {
		// Looking from the far end skips noise in strides.
		start := at + shortest
		for start > at && printable(text[start-1]) {
			start--
		}
		if start > at {
			at = start
			continue
		}
		for at < len(text) && printable(text[at]) {
			at++
		}
		s.maskAll(out[start:at], text[start:at])
	}
}

func printable(c byte) bool { return c-' ' <= '~'-' ' || c == '\n' || c == '\r' || c == '\t' }

// maskBearers is for decoded text, where the word after the scheme is no prose. It finds a token that is cut very short.
func maskBearers(out, lower []byte) {
	const scheme = "bearer "
	for {
		i := bytes.Index(lower, []byte(scheme))
		if i < 0 {
			return
		}
		out, lower = out[i+len(scheme):], lower[i+len(scheme):]
		mask(out[:lengthBefore(lower, wordEnds)])
	}
}
