package custody

import (
	"net/http"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

func TestOnlyADeliberateRefusalBringsAdviceToStopDeleting(t *testing.T) {
	const crash = 0
	for code, advised := range map[int]bool{403: true, 405: true, 400: false, 500: false, crash: false} {
		t.Run(strconv.Itoa(code), func(t *testing.T) {
			inBubble(t, func(t *testing.T, f *fake) {
				r := newRun(t, f, provisioned)
				c, d := r.take(t.Context())
				r.Expect(d.Write(t.Context(), "admin", httpwire.Request{Method: http.MethodDelete, Target: index})).Error().NotTo(HaveOccurred())
				f.meddle = func(request *transcript.Message) *transcript.Message {
					switch {
					case request.Method != http.MethodPut:
						return f.answer(request)
					case code == crash:
						return nil
					}
					return status(code)
				}
				r.Expect(c.Release(t.Context())).NotTo(Succeed())
				r.Expect(r.Loss()).To(ContainSubstring("could not be created again"))
				r.Expect(strings.Contains(r.Loss(), "deletable: false")).To(Equal(advised), r.Loss())
			})
		})
	}
}
