package target

import (
	"strings"
	"testing"
)

func TestProtectionErrorsNameLineAndCause(t *testing.T) {
	t.Parallel()
	const section = minimal + "protection:\n  servers: {cms: 'sip:h'}\n"
	for text, want := range map[string]string{
		minimal + "protection:\n  kms_secrets: x":              `4: the key "servers" is missing`,
		minimal + "protection:\n  servers: {}":                 "5: give the URI",
		section:                                                "4: give either",
		section + "  kms_secrets: x\n  kms_init_file: y":       "4: give either",
		section + "  kms_secrets: x\n  kms_secrets_file: y":    "7: give kms_secrets or kms_secrets_file",
		section + "  kms_secrets: 'version: 1'":                "6: unusable KMS secrets",
		section + "  kms_secrets_file: gone":                   "6: open",
		section + "  kms_init_file: y":                         "4: a real KMS needs both",
		section + "  kms_init_file: y\n  kms_keyprov_files: z": "4: open",
	} {
		if _, err := parseText(text); err == nil || !strings.Contains(err.Error(), "t.yaml:"+want) {
			t.Errorf("%s\ngot %v, want line %s", text, err, want)
		}
	}
}
