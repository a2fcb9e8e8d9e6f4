package target

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"unicode/utf16"

	. "github.com/onsi/gomega"
)

func TestSampleSavedAsUTF16(t *testing.T) {
	g, file := NewWithT(t), filepath.Join(t.TempDir(), "sample.xml")
	sample, _ := binary.Append(nil, binary.LittleEndian,
		utf16.Encode([]rune("\ufeff<?xml version=\"1.0\" encoding=\"UTF-16\"?>\r\n<settings xmlns=\"urn:example\"><volume>7</volume></settings>\r\n")))
	g.Expect(os.WriteFile(file, sample, 0o600)).To(Succeed())
	loaded, err := parseText(fmt.Sprintf(`format: 1
cms:
  xcap_root: http://cms.example.com
  usages: {acme: {auid: com.example, media_type: application/x+xml, sample_file: %q}}
`, file))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(loaded.Server("cms").Usage("acme").Marker).To(Equal("volume"))
}
