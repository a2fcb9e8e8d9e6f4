package pocsettings

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func TestSettingsAreReadBackAndOtherNamespacesIgnored(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	settings := Settings{Entity: `urn:a&"b`, AnswerMode: "manual"}
	text := string(settings.Bytes())
	g.Expect(Parse([]byte(text))).To(Equal(settings))
	g.Expect(Parse([]byte(strings.Replace(text, "<answer-mode>", `<answer-mode xmlns="urn:x">other</answer-mode><answer-mode>`, 1)))).To(Equal(settings))
	for _, bad := range []string{"", text[:len(text)-1], strings.Replace(text, namespace, "urn:x", 1)} {
		g.Expect(Parse([]byte(bad))).Error().To(HaveOccurred(), bad)
	}
}
