package kms

import (
	"fmt"
	"strconv"
	"time"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

const (
	namespace = "urn:3gpp:ns:mcsecKMSInterface:1.0"
	// uidFormat is the UserIdFormat of hashed UIDs.
	uidFormat = "2"
)

// InitResponse writes the KMS's certificate, as the answer to a user's init request.
func (k *KMS) InitResponse(userURI string, at time.Time) []byte {
	doc, message := k.response(userURI, at, "init", "KmsInit")
	certificate := message.CreateElement("KmsCertificate")
	certificate.CreateAttr("Version", "1.1.0")
	certificate.CreateAttr("Role", "Root")
	addFields(certificate, []field{
		{"KmsUri", k.domain.URI},
		{"UserIdFormat", uidFormat},
		{"UserKeyPeriod", strconv.FormatUint(k.domain.PeriodLength, 10)},
		{"UserKeyOffset", strconv.FormatUint(k.domain.PeriodOffset, 10)},
		{"PubEncKey", fmt.Sprintf("%X", k.domain.Encryption.Bytes())},
		{"PubAuthKey", fmt.Sprintf("%X", k.domain.Authentication.Bytes())},
	})
	return serialise(doc)
}

// KeyProvResponse writes a user's key set for the key period that holds a time, unencrypted.
func (k *KMS) KeyProvResponse(userURI string, at time.Time) ([]byte, error) {
	keys, err := k.KeySet(userURI, at)
	if err != nil {
		return nil, err
	}
	doc, message := k.response(userURI, at, "keyprov", "KmsKeyProv")
	addKeySet(message, keys)
	return serialise(doc), nil
}

func addKeySet(message *etree.Element, keys *mikey.KeySet) {
	set := message.CreateElement("KmsKeySet")
	set.CreateAttr("Version", "1.1.0")
	addFields(set, []field{
		{"KmsUri", keys.Domain.URI},
		{"UserUri", keys.URI},
		{"UserID", fmt.Sprintf("%x", keys.UID)},
		{"KeyPeriodNo", strconv.FormatUint(keys.Period, 10)},
		{"UserDecryptKey", fmt.Sprintf("%X", keys.Receiver.Bytes())},
		{"UserSigningKeySSK", fmt.Sprintf("%X", keys.Signing.SSK())},
		{"UserPubTokenPVT", fmt.Sprintf("%X", keys.Signing.PVT())},
	})
}

func (k *KMS) response(userURI string, at time.Time, request, kind string) (doc *xmldoc.Document, message *etree.Element) {
	doc, root := xmldoc.New("KmsResponse", namespace)
	root.CreateAttr("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
	root.CreateAttr("Id", "xmldoc")
	addFields(root, []field{
		{"UserUri", userURI},
		{"KmsUri", k.domain.URI},
		{"Time", at.UTC().Format("2006-01-02T15:04:05")},
		{"ClientReqUrl", "https://" + k.domain.URI + "/keymanagement/identity/v1/" + request},
	})
	message = root.CreateElement("KmsMessage").CreateElement(kind)
	message.CreateAttr("Version", "1.0.0")
	message.CreateAttr("xsi:type", kind+"TkIkType")
	return doc, message
}

type field struct{ name, text string }

func addFields(parent *etree.Element, fields []field) {
	for _, f := range fields {
		parent.CreateElement(f.name).SetText(f.text)
	}
}

func serialise(doc *xmldoc.Document) []byte {
	doc.Indent(2)
	return doc.Bytes()
}
