package xmldoc

import (
	"strings"
	"testing"
)

func TestErrorsOfAnElementDoNotMentionItsWrapper(t *testing.T) {
	for _, source := range []string{"<a>", "<a><b>", "</a>", "<a/></b>", "<a", "<a b='", "<!--", "<a/><", "<a></"} {
		if _, err := ParseElement([]byte(source), nil); err == nil || strings.Contains(err.Error(), "fragment") {
			t.Errorf("%q: %v", source, err)
		}
	}
}
