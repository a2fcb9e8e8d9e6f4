package userfile

import (
	"bytes"
	"crypto/x509"
	"encoding/asn1"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// The types to which Blocks brings the other names of a certificate, and of a key with a passphrase.
const (
	Certificate  = "CERTIFICATE"
	EncryptedKey = "ENCRYPTED PRIVATE KEY"
)

const dashes = "-–—" // a word processor joins hyphens

var (
	boundary     = regexp.MustCompile(`[` + dashes + `] ?(BEGIN|END)\s+([A-Z0-9\s]+)[` + dashes + `]`)
	commentedOut = regexp.MustCompile(`(?m)^[ \t]*#[# \t]*-+(BEGIN|END) [A-Z0-9 ]+-+[ \t\r]*$`)
)

// Blocks returns the keys and certificates of a file: PEM however it was saved or pasted, DER, or DER in Base64.
// Unlike pem.Decode it passes over no damaged block, and each certificate that it returns can be parsed.
func Blocks(raw []byte) ([]*pem.Block, error) {
	if blocks := fromDER(raw); blocks != nil {
		return blocks, nil
	}
	// PEM is ASCII, so this also reads a bundle whose parts were saved in different encodings.
	text := strings.NewReplacer("\x00", "", "\xff\xfe", "", "\xfe\xff", "", byteOrderMark, "", "\x1a", "", "\u200b", "", "\u00a0", " ",
		`\n`, " ", `\r`, " ").Replace(string(raw))
	text = commentedOut.ReplaceAllString(text, "")
	if boundary.MatchString(text) {
		// A part in DER would pass for the comments that may stand between blocks.
		if strings.Contains(string(raw), "\x30\x82") && strings.Contains(string(raw), "\xa0\x03\x02\x01\x02") {
			return nil, errors.New("it mixes PEM and DER: convert each part to PEM")
		}
		return fromPEM(text)
	}
	if der, err := fromBase64(text); err == nil {
		return fromDER(der), nil
	}
	if strings.HasPrefix(string(raw), "\x30\x82") {
		return nil, errors.New("it is binary, but no certificate or unencrypted key in DER: convert PKCS#7, PKCS#12 or a key with a passphrase to plain PEM")
	}
	return nil, nil
}

func fromBase64(text string) ([]byte, error) {
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
}

func fromPEM(text string) (blocks []*pem.Block, err error) {
	for rest := text; ; {
		begin := boundary.FindStringSubmatchIndex(rest)
		if begin == nil {
			return blocks, nil
		}
		kind, offset := strings.Join(strings.Fields(rest[begin[4]:begin[5]]), " "), len(text)-len(rest)+begin[0]
		damaged := func(cause any) error {
			return fmt.Errorf("the %s block at its line %d cannot be read: %v", kind, 1+strings.Count(text[:offset], "\n"), cause)
		}
		if rest[begin[2]:begin[3]] != "BEGIN" {
			return nil, damaged("it has no BEGIN line")
		}
		rest = rest[begin[1]:]
		end := boundary.FindStringSubmatchIndex(rest)
		if end == nil || rest[end[2]:end[3]] != "END" {
			return nil, damaged("it has no END line")
		}
		block, err := decodeBlock(kind, strings.Trim(rest[:end[0]], dashes))
		if err != nil {
			return nil, damaged(err)
		}
		blocks, rest = append(blocks, block), rest[end[1]:]
	}
}

func decodeBlock(kind, body string) (*pem.Block, error) {
	if strings.Contains(body, ",ENCRYPTED") {
		return &pem.Block{Type: EncryptedKey}, nil
	}
	der, err := fromBase64(body)
	if err != nil {
		return nil, errors.New("it is not Base64, or is cut short")
	}
	switch kind {
	case "PKCS7", "CMS":
		return nil, errors.New(`convert it with "openssl pkcs7 -print_certs"`)
	case Certificate, "X509 CERTIFICATE":
		_, err = x509.ParseCertificate(der)
		kind = Certificate
	case "TRUSTED CERTIFICATE":
		return nil, errors.New(`its trust settings would be lost: convert it with "openssl x509"`)
	}
	return &pem.Block{Type: kind, Bytes: der}, err
}

// fromDER is nil unless all of der is certificates and keys.
func fromDER(der []byte) (blocks []*pem.Block) {
	for len(der) > 0 {
		var value asn1.RawValue
		rest, err := asn1.Unmarshal(der, &value)
		kind := derKind(value.FullBytes)
		if err != nil || kind == "" {
			return nil
		}
		blocks, der = append(blocks, &pem.Block{Type: kind, Bytes: value.FullBytes}), bytes.TrimLeft(rest, "\r\n")
	}
	return blocks
}

func derKind(der []byte) string {
	if _, err := x509.ParseCertificate(der); err == nil {
		return Certificate
	}
	if _, err := x509.ParsePKCS8PrivateKey(der); err == nil {
		return "PRIVATE KEY"
	}
	if _, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return "RSA PRIVATE KEY"
	}
	if _, err := x509.ParseECPrivateKey(der); err == nil {
		return "EC PRIVATE KEY"
	}
	return ""
}

// PEM returns the Blocks of a file in the strict form that crypto/tls and crypto/x509 read.
func PEM(raw []byte) (text []byte, err error) {
	blocks, err := Blocks(raw)
	for _, block := range blocks {
		text = append(text, pem.EncodeToMemory(block)...)
	}
	return text, err
}
