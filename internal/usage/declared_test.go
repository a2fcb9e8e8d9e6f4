package usage

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestDeclareDerivesTheNodes(t *testing.T) {
	g := NewWithT(t)
	const sample = `<s xmlns='urn:s' for="{user}"><!-- 1 --><n>1</n><n>2</n><big>500</big><a><v>3</v><name>A name</name><e index="1">x</e><last>4</last></a></s>`
	u, err := Declare(Usage{}, []byte(sample))
	g.Expect(u, err).To(HaveField("Marker", "a/v"))
	g.Expect(u.Nodes).To(Equal(Nodes{Attribute: "s/@for", Optional: "s/a/last", Text: "s/a/name", Item: "s/a/e", Key: "index", ItemXML: `<e index="{key}">x</e>`}))
	g.Expect(string(u.Sample(Subject{User: "a&b"}))).To(HavePrefix(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<s xmlns="urn:s" for="a&amp;b"><n>`))
	g.Expect(Declare(Usage{Marker: "/s/big"}, []byte(sample))).To(HaveField("Marker", "big"))
	g.Expect(Declare(Usage{Marker: "n"}, []byte(sample))).Error().To(MatchError(ContainSubstring("exactly one")))
	g.Expect(Declare(Usage{Namespace: "urn:t"}, []byte(sample))).Error().To(MatchError(ContainSubstring(`not of "urn:t"`)))
	g.Expect(Declare(Usage{}, []byte(`<s xmlns="urn:s"/>`))).Error().To(MatchError(ContainSubstring("set marker")))
}
