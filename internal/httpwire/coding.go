package httpwire

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

const (
	maxCodings = 3
	gzipMagic  = "\x1f\x8b\x08"

	errDecodedSize limitError = "the body exceeds 8 MiB once it is decoded"
	errCodings     limitError = "the body has more than 3 content codings"
)

// unknownCoding is legal HTTP that we cannot read.
type unknownCoding string

func (c unknownCoding) Error() string {
	return fmt.Sprintf("its content coding is %.40q, and only gzip and deflate are known", string(c))
}

var (
	headEnd      = regexp.MustCompile(`\r?\n\r?\n`)
	codingField  = regexp.MustCompile(`(?im)^(?:content|transfer)-encoding[ \t]*:.*(?:gzip|deflate|compress|br|zstd)`)
	framingField = regexp.MustCompile(`(?im)^(?:content-encoding|content-length|transfer-encoding)[ \t]*:`)
)

// decode undoes the content codings (RFC 7231 3.1.2.2). Raw then holds the plain content too, where masking can see it.
func (r *Response) decode(budget *Budget) error {
	codings := slices.DeleteFunc(strings.Fields(strings.ReplaceAll(r.list("Content-Encoding"), ",", " ")), func(c string) bool { return c == "identity" })
	switch {
	case len(codings) == 0 || len(r.Body) == 0:
		return nil
	case len(codings) > maxCodings:
		return errCodings
	}
	limit, tooLarge := maxBody, errDecodedSize
	if budget.spent(maxBody) {
		limit, tooLarge = freeSize, errBudget
	}
	body := r.Body
	for _, coding := range slices.Backward(codings) {
		plain, err := decoder(coding, body)
		if err == nil {
			body, err = io.ReadAll(io.LimitReader(plain, int64(limit)+1))
			budget.charge(0, len(body))
		}
		if _, unknown := errors.AsType[unknownCoding](err); unknown {
			return err
		} else if err != nil {
			return fmt.Errorf("its body is not the %s that Content-Encoding says: %v", coding, err)
		} else if len(body) > limit {
			return tooLarge
		}
	}
	head := framingField.ReplaceAll(r.Raw[:headEnd.FindIndex(r.Raw)[0]], []byte("Mcxspec-Received-$0"))
	r.Raw = append(fmt.Appendf(head, "\r\nContent-Length: %d\r\n\r\n", len(body)), body...)
	r.Body = r.Raw[len(r.Raw)-len(body):]
	return nil
}

func decoder(coding string, body []byte) (io.Reader, error) {
	switch coding {
	case "gzip", "x-gzip":
		return gzip.NewReader(bytes.NewReader(body))
	case "deflate":
		if wrapped, err := zlib.NewReader(bytes.NewReader(body)); err == nil {
			return wrapped, nil
		}
		return flate.NewReader(bytes.NewReader(body)), nil // some leave the wrapper out (RFC 7230 4.2.2)
	}
	return nil, unknownCoding(coding)
}

// withoutCompressed cuts off what is still compressed. Masking cannot see a secret in it, but a reader could unpack it.
func withoutCompressed(raw []byte) []byte {
	keep := bytes.Index(raw, []byte(gzipMagic))
	if end := headEnd.FindIndex(raw); end != nil && codingField.Match(raw[:end[0]]) {
		keep = end[1]
	}
	if keep < 0 {
		return raw
	}
	return withheld(raw, keep)
}

func withheld(raw []byte, keep int) []byte {
	if keep == len(raw) {
		return raw
	}
	return fmt.Appendf(raw[:keep:keep], "[%d compressed bytes are left out]", len(raw)-keep)
}
