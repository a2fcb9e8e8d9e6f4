package xmlprotect_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
)

// xmlsec runs xmlsec1 on a document, beside the files aes and hmac with the keys, and part with the given bytes.
func xmlsec(t *testing.T, document, part []byte, args ...string) ([]byte, error) {
	t.Helper()
	cmd := exec.Command(testenv.Tool(t, "xmlsec1"), append(args, "document")...)
	cmd.Dir = t.TempDir()
	for name, content := range map[string][]byte{"aes": testKey().ConfidentialityKey(), "hmac": testKey().IntegrityKey(), "document": document, "part": part} {
		if err := os.WriteFile(filepath.Join(cmd.Dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("xmlsec1: %w\n%s", err, &complaints)
	}
	return out, err
}

func TestXmlsecDecryptsOurContent(t *testing.T) {
	t.Parallel()
	parts := clearParts()
	encrypted := must(testKey().Encrypt(parts))
	// xmlsec1 knows nothing of 3GPP's attributes.
	attributes := regexp.MustCompile(` (type|sel)="[^"]*"`)
	for _, i := range []int{0, 2} {
		body := encrypted[i].Body
		for range bytes.Count(body, []byte("<EncryptedData")) {
			body = must(xmlsec(t, body, nil, "decrypt", "--aeskey:L77//g==", "aes"))
		}
		if !sameXML(attributes.ReplaceAll(parts[i].Body, nil), attributes.ReplaceAll(body, nil)) {
			t.Errorf("got %s, want %s", body, parts[i].Body)
		}
	}
}

func TestWeDecryptXmlsecsOutput(t *testing.T) {
	t.Parallel()
	const template = `<x:EncryptedData xmlns:x="http://www.w3.org/2001/04/xmlenc#" Type="http://www.w3.org/2001/04/xmlenc#%s">
  <x:EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes128-gcm"/>
  <KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>L77//g==</KeyName></KeyInfo>
  <x:CipherData><x:CipherValue/></x:CipherData></x:EncryptedData>`
	plain := clearParts()[0].Body
	for _, c := range [][2]string{{"Content", "mcptt-access-token"}, {"Content", "mcpttString"}, {"Element", "mcpttString"}, {"Element", "mcpttinfo"}} {
		body := must(xmlsec(t, fmt.Appendf(nil, template, c[0]), plain,
			"encrypt", "--aeskey:L77//g==", "aes", "--xml-data", "part", "--node-name", "urn:3gpp:ns:mcpttInfo:1.0:"+c[1]))
		opened := must(testKey().Decrypt([]sipmsg.Part{{ContentType: mcpttinfo.MediaType, Body: body}}))
		if len(opened.Encrypted) != 1 || !sameXML(plain, opened.Parts[0].Body) || bytes.Contains([]byte(nodeNames(opened.Clear)), []byte("token")) {
			t.Errorf("%v: %s opened as %s", c, body, opened.Parts[0].Body)
		}
	}
}

func TestXmlsecVerifiesOurSignatures(t *testing.T) {
	t.Parallel()
	for exclusive, method := range map[bool]string{false: "REC-xml-c14n-20010315", true: "xml-exc-c14n#"} {
		key := testKey()
		key.Exclusive = exclusive
		signed := must(key.Protect(clearParts()))
		if err := testKey().Verify(signed); err != nil || bytes.Count(signed[4].Body, []byte(method)) != 3 {
			t.Errorf("want three signatures with %s, got %v: %s", method, err, signed[4].Body)
		}
		xmlsecVerifies(t, signed)
	}
}

func xmlsecVerifies(t *testing.T, signed []sipmsg.Part) {
	t.Helper()
	for i, part := range signed[:3] {
		args := []string{"verify", "--hmackey:L77//g==", "hmac", "--url-map:cid:" + part.ContentID, "part", "--node-xpath", fmt.Sprintf("/*/*[%d]", i+1)}
		if _, err := xmlsec(t, signed[4].Body, part.Body, args...); err != nil {
			t.Error(err)
		}
		if _, err := xmlsec(t, signed[4].Body, append(part.Body, ' '), args...); err == nil {
			t.Error("xmlsec1 took an altered part, so it proves nothing")
		}
	}
}

func TestWeVerifyXmlsecsSignatures(t *testing.T) {
	t.Parallel()
	const template = `<signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0" xmlns:ds="http://www.w3.org/2000/09/xmldsig#" xmlns:unused="urn:u" xmlns:v="urn:v">
<ds:Signature><ds:SignedInfo v:note="a&#9;b" Id="i">
  <!-- a comment -->
  <ds:CanonicalizationMethod Algorithm="http://www.w3.org/%s">%s</ds:CanonicalizationMethod>
  <ds:SignatureMethod xmlns="" Algorithm="http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"/>
  <Reference xmlns="http://www.w3.org/2000/09/xmldsig#" URI="cid:diff@example.org">
    <DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/></Reference>
</ds:SignedInfo><ds:SignatureValue/><ds:KeyInfo><ds:KeyName>L77//g==</ds:KeyName></ds:KeyInfo></ds:Signature></signatures>`
	part := clearParts()[2]
	for _, c := range [][2]string{
		{"2001/10/xml-exc-c14n#"}, {"2001/10/xml-exc-c14n#WithComments"},
		{"2001/10/xml-exc-c14n#", `<InclusiveNamespaces xmlns="http://www.w3.org/2001/10/xml-exc-c14n#" PrefixList="unused #default"/>`},
		{"TR/2001/REC-xml-c14n-20010315"}, {"TR/2001/REC-xml-c14n-20010315#WithComments"},
	} {
		signature := must(xmlsec(t, fmt.Appendf(nil, template, c[0], c[1]), part.Body,
			"sign", "--hmackey:L77//g==", "hmac", "--url-map:cid:diff@example.org", "part"))
		if err := testKey().Verify([]sipmsg.Part{part, {ContentType: xmlprotect.SignatureMediaType, Body: signature}}); err != nil {
			t.Errorf("%v: %v", c, err)
		}
	}
}
