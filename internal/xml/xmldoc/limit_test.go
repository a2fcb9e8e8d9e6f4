package xmldoc

import (
	"errors"
	"strings"
	"testing"
)

func TestTooManyNodesAreRefused(t *testing.T) {
	t.Parallel()
	_, err := Parse([]byte("<a>" + strings.Repeat(`<b c="" d="" e="" f=""/>`, maxNodes/5) + "</a>"))
	if refused, ok := errors.AsType[*Error](err); !ok || refused.Kind != Limit {
		t.Errorf("got %v, want a limit", err)
	}
}
