package target

import (
	"strings"
	"testing"
)

func TestAServersLocalAddressIsChecked(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"sip_listen: 192.0.2.1":       "is not host:port",
		"sip_listen: 192.0.2.1:70000": "is not host:port",
		"sip_advertise: me@192.0.2.1": "is not host or host:port",
	} {
		if _, err := parseText(withSIP + "  " + line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", line, err)
		}
	}
}
