package target

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/savedas"
	"github.com/mcxspec/mcxspec/simulators/kms"
)

func newPair(g Gomega) (certificate, key *pem.Block) {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	g.Expect(err).To(Succeed())
	certificate, key = &pem.Block{Type: "CERTIFICATE"}, &pem.Block{Type: "PRIVATE KEY"}
	certificate.Bytes, err = x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, private.Public(), private)
	g.Expect(err).To(Succeed())
	key.Bytes, err = x509.MarshalPKCS8PrivateKey(private)
	g.Expect(err).To(Succeed())
	return certificate, key
}

func pasted(block *pem.Block) map[string]string {
	text := string(pem.EncodeToMemory(block))
	return map[string]string{
		"indented": "  " + strings.ReplaceAll(text, "\n", "\n\t "), "on one line": strings.ReplaceAll(text, "\n", " "),
		"without line ends": strings.ReplaceAll(text, "\n", ""), `with \n`: strings.ReplaceAll(text, "\n", `\r\n`),
		"with joined dashes": strings.ReplaceAll(text, "--", "—"), "after a comment": "# Acme\nsubject=CN=Acme\n" + text,
	}
}

func saved(block *pem.Block) map[string]string {
	forms := savedas.All(string(pem.EncodeToMemory(block)))
	for name, text := range pasted(block) {
		forms[name] = text
	}
	forms["DER"] = string(block.Bytes)
	return forms
}

func parseBeside(t *testing.T, text string, files map[string]string) (*Target, error) {
	dir := t.TempDir()
	for name, content := range files {
		NewWithT(t).Expect(os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600)).To(Succeed())
	}
	return Parse(filepath.Join(dir, "t.yaml"), []byte(minimal+text))
}

func TestKeysAndCertificatesAreReadHoweverTheyWereSaved(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	first, key := newPair(g)
	second, _ := newPair(g)
	both := x509.NewCertPool()
	both.AppendCertsFromPEM(append(pem.EncodeToMemory(first), pem.EncodeToMemory(second)...))
	want := func(name, text string, files map[string]string) {
		target, err := parseBeside(t, text, files)
		g.Expect(err).To(Succeed(), name)
		g.Expect(target.TLSConfig.RootCAs.Equal(both)).To(BeTrue(), name)
		g.Expect(target.TLSConfig.Certificates[0].Certificate).To(Equal([][]byte{first.Bytes}), name)
		g.Expect(target.Minting.Key.PEM()).To(Equal(pem.EncodeToMemory(key)), name)
	}
	const inFiles = "tls: {ca_file: ca, certificate_file: own, key_file: key}\ntokens: {key_file: key}"
	for name, text := range saved(first) {
		want(name, inFiles, map[string]string{"ca": text + saved(second)[name], "own": text, "key": saved(key)[name]})
		if name != "DER" {
			want(name+", then plain", inFiles, map[string]string{"ca": text + "\n" + saved(second)["plain"], "own": text, "key": saved(key)["DER"]})
		}
	}
	inline := func(name, ca, own, key string) {
		want(name+", inline", "tls: {ca: "+strconv.Quote(ca)+", certificate: "+strconv.Quote(own)+", key: "+strconv.Quote(key)+"}\ntokens: {key: "+strconv.Quote(key)+"}", nil)
	}
	for name, text := range pasted(first) {
		inline(name, text+pasted(second)[name], text, pasted(key)[name])
	}
	encode := base64.StdEncoding.EncodeToString
	inline("Base64", encode([]byte(string(first.Bytes)+string(second.Bytes))), encode(first.Bytes), encode(key.Bytes))
}

func TestNoCertificateOfABundleIsLostInSilence(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	block, _ := newPair(g)
	sound := string(pem.EncodeToMemory(block))
	lines := strings.SplitAfter(sound, "\n")
	for second, cause := range map[string]string{
		strings.Join(lines[1:], ""):                       "no BEGIN line",
		strings.Join(lines[:3], ""):                       "no END line",
		strings.Replace(sound, lines[2], "", 1):           "block at its line " + strconv.Itoa(len(lines)) + " cannot be read: x509",
		strings.Replace(sound, "\nM", "\n?", 1):           "not Base64",
		strings.ReplaceAll(sound, "CERTIFICATE", "PKCS7"): "openssl pkcs7",
		string(block.Bytes):                               "mixes PEM and DER",
	} {
		_, err := parseBeside(t, "tls: {ca_file: ca.pem}", map[string]string{"ca.pem": sound + second})
		g.Expect(err).To(MatchError(And(ContainSubstring("t.yaml:4: ca.pem: "), ContainSubstring(cause))))
	}
}

func TestKMSFilesAndTokensAreReadHoweverTheyWereSaved(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	const user, servers = "sip:user1@example.com", "protection:\n  servers: {cms: 'sip:cms.example.com'}\n"
	issuer, now := kms.Generate("kms.example.com"), time.Now()
	keys, err := issuer.KeyProvResponse(user, now)
	g.Expect(err).To(Succeed())
	var secrets []string
	for name, text := range savedas.All(string(issuer.Secrets())) {
		g.Expect(BareToken(savedas.All("a.b.c\n")[name])).To(Equal("a.b.c"), name)
		target, err := parseBeside(t, servers+"  kms_secrets_file: s", map[string]string{"s": text})
		g.Expect(err).To(Succeed(), name)
		g.Expect(target.Protection.Source.(*kms.KMS).Secrets()).To(Equal(issuer.Secrets()), name)

		target, err = parseBeside(t, servers+"  kms_init_file: i\n  kms_keyprov_files: k",
			map[string]string{"i": savedas.All(string(issuer.InitResponse(user, now)))[name], "k": savedas.All(string(keys))[name]})
		g.Expect(err).To(Succeed(), name)
		if secrets == nil {
			secrets = target.kmsSecrets()
		}
		g.Expect(target.kmsSecrets()).To(And(Equal(secrets), Not(BeEmpty())), "%s: the keys must still be masked", name)
	}
}
