package stream

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// dialogue draws messages that name their number, each as one step.
func dialogue(t *rapid.T) (steps []step) {
	bodies := rapid.SampledFrom([]string{"", "<a/>", "a\r\n\r\nb\r\n", "SIP/2.0 200 OK\r\n", "SIP/2.0 180 Ringing\r\nTo: <sip:a@b>\r\n\r\n", "<p>\r\n" + ok("") + "</p>"})
	isSIP, burst := rapid.Bool().Draw(t, "SIP"), rapid.IntRange(1, 3).Draw(t, "burst")
	var answers []step
	for i := range burst * rapid.IntRange(1, 4).Draw(t, "bursts") {
		body, fields := bodies.Draw(t, "body"), fmt.Sprintf("\r\nHost: n%d\r\n", i)
		sized := fmt.Sprintf("%sContent-Length: %d\r\n\r\n", fields, len(body))
		request, response := "GET / HTTP/1.1"+fields+"\r\n", "HTTP/1.1 200 OK"+sized+body
		switch kind := rapid.IntRange(0, 3).Draw(t, "kind"); {
		case isSIP:
			request, response = notify(i, body), sip("SIP/2.0 200 OK", i, "")
		case kind == 1:
			request, response = "HEAD / HTTP/1.1"+fields+"\r\n", "HTTP/1.1 200 OK"+sized
		case kind == 2:
			request = "PUT / HTTP/1.1" + sized + body
		case kind == 3:
			response = fmt.Sprintf("HTTP/1.1 200 OK%sTransfer-Encoding: chunked\r\n\r\n%x\r\n%s.\r\n0\r\n\r\n", fields, len(body)+1, body)
		}
		if steps, answers = append(steps, up(request)), append(answers, down(response)); len(answers) == burst {
			steps, answers = append(steps, answers...), nil
		}
	}
	return steps
}

func split(t *rapid.T, steps []step) (segments []step) {
	sizes := rapid.IntRange(1, rapid.SampledFrom([]int{2, 60, 2000}).Draw(t, "largest"))
	for _, s := range steps {
		if n := len(segments) - 1; n >= 0 && segments[n].from == s.from && rapid.Bool().Draw(t, "join") {
			s.data, segments = segments[n].data+s.data, segments[:n]
		}
		for s.data != "" {
			n := min(len(s.data), sizes.Draw(t, "size"))
			segments, s.data = append(segments, step{from: s.from, data: s.data[:n]}), s.data[n:]
		}
	}
	return segments
}

func TestAnySplitGivesTheSameMessages(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		steps, whole, pieces := dialogue(t), newBench(), newBench()
		whole.play(true, steps...)
		pieces.play(true, split(t, steps)...)
		if len(whole.got) != len(steps) || !slices.Equal(whole.summary(), pieces.summary()) {
			t.Fatalf("whole: %q\nin pieces: %q", whole.summary(), pieces.summary())
		}
	})
}

func TestAGapInventsNothing(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		steps, b := dialogue(t), newBench()
		segments := split(t, steps)
		for range rapid.IntRange(1, 3).Draw(t, "gaps") {
			if s := &segments[rapid.IntRange(0, len(segments)-1).Draw(t, "lost")]; s.gap == 0 {
				if *s = lost(*s); rapid.Bool().Draw(t, "unknown") {
					s.gap = -1
				}
			}
		}
		b.play(true, append(segments, fin(1), fin(0))...)
		hosts := map[uint64]string{}
		for _, m := range b.got {
			raw := string(m.Raw)
			sent := slices.ContainsFunc(steps, func(s step) bool { return s.data == raw || m.Cut && strings.HasPrefix(s.data, raw) })
			// A quotation that fills a segment of its own cannot be told from a message.
			if raw == ok("") && slices.ContainsFunc(segments, func(s step) bool { return strings.HasPrefix(s.data, "HTTP/1.1 ") && strings.HasPrefix(raw, s.data) }) {
				t.Skip()
			}
			if !sent || m.Problem != "" {
				t.Fatalf("%q with the problem %q, of %q", raw, m.Problem, b.summary())
			}
			if host := field(m.Raw, "Host"); m.Exchange != 0 && host != "" {
				if hosts[m.Exchange] != "" && hosts[m.Exchange] != host {
					t.Fatalf("a wrong pair in %q", b.summary())
				}
				hosts[m.Exchange] = host
			}
		}
	})
}
