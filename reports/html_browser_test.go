//go:build unix

package reports

import (
	"bufio"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

// browser drives one tab of headless Chromium by the DevTools protocol, over pipes.
type browser struct {
	g       Gomega
	to      *os.File
	from    *bufio.Reader
	session string
	calls   int
	events  []string
}

type devToolsResult struct {
	TargetID, SessionID string
	Result              struct{ Value any }
	ExceptionDetails    any
}

type devToolsParams map[string]any

func startBrowser(t *testing.T) *browser {
	g := NewWithT(t)
	chromium := testenv.Tool(t, "chromium")
	profile, err := os.MkdirTemp("", "chromium") // t.TempDir fails the test if a dying process still writes
	g.Expect(err).To(Succeed())
	arguments := []string{
		"--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
		"--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir=" + profile,
	}
	if os.Geteuid() == 0 {
		arguments = append(arguments, "--no-sandbox")
	}
	commands, to, err := os.Pipe()
	g.Expect(err).To(Succeed())
	from, answers, err := os.Pipe()
	g.Expect(err).To(Succeed())
	ctx, stop := context.WithTimeout(context.Background(), 2*time.Minute)
	cmd := exec.CommandContext(ctx, chromium, arguments...)
	cmd.ExtraFiles, cmd.SysProcAttr = []*os.File{commands, answers}, &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	t.Cleanup(func() {
		stop()
		cmd.Wait()
		to.Close()
		from.Close()
		os.RemoveAll(profile)
	})
	g.Expect(cmd.Start()).To(Succeed())
	commands.Close()
	answers.Close()
	b := &browser{g: g, to: to, from: bufio.NewReader(from)}
	tab := b.call("Target.createTarget", devToolsParams{"url": "about:blank"}).TargetID
	b.session = b.call("Target.attachToTarget", devToolsParams{"targetId": tab, "flatten": true}).SessionID
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		b.call(domain+".enable", devToolsParams{})
	}
	return b
}

func (b *browser) call(method string, params devToolsParams) devToolsResult {
	b.calls++
	request, err := json.Marshal(struct {
		ID      int            `json:"id"`
		Session string         `json:"sessionId,omitempty"`
		Method  string         `json:"method"`
		Params  devToolsParams `json:"params"`
	}{b.calls, b.session, method, params})
	b.g.Expect(err).To(Succeed())
	b.g.Expect(b.to.Write(append(request, 0))).Error().To(Succeed())
	for {
		frame, err := b.from.ReadBytes(0)
		b.g.Expect(err).To(Succeed())
		var answer struct {
			ID     int
			Method string
			Result devToolsResult
			Error  any
		}
		b.g.Expect(json.Unmarshal(frame[:len(frame)-1], &answer)).To(Succeed())
		if answer.ID == b.calls {
			b.g.Expect([]any{answer.Error, answer.Result.ExceptionDetails}).To(HaveEach(BeNil()), "%v", params)
			return answer.Result
		}
		b.events = append(b.events, answer.Method)
	}
}

func (b *browser) eval(script string) any {
	return b.call("Runtime.evaluate", devToolsParams{"expression": script, "returnByValue": true}).Result.Value
}

// await fails unless the script comes to give what is wanted.
func (b *browser) await(script string, want OmegaMatcher) {
	b.g.Eventually(func() any { return b.eval(script) }).WithOffset(1).WithTimeout(30*time.Second).Should(want, script)
}

func TestHTMLInABrowser(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	b := startBrowser(t)
	path := filepath.Join(t.TempDir(), "report.html")
	g.Expect(os.WriteFile(path, []byte(renderHTML(g, markupReport())), 0o644)).To(Succeed())
	b.call("Page.navigate", devToolsParams{"url": "file://" + path})
	b.await(`document.body?.className ?? ""`, Equal("ready"))
	b.eval(`window.q = (s) => document.querySelector(s);
		window.texts = (s) => [...document.querySelectorAll(s)].map((e) => e.textContent);
		window.shown = () => [...document.querySelectorAll(".result")].filter((e) => e.checkVisibility()).map((e) => e.id)`)
	g.Expect(b.eval(`shown()`)).To(HaveExactElements("cms/marked-up", "cms/skipped", "cms/fine"))

	b.eval(`q("#search").focus()`)
	b.call("Input.insertText", devToolsParams{"text": "NO feature"})
	b.await(`shown()`, ConsistOf("cms/skipped"))
	for link, want := range map[string]string{"verdict=waived": "cms/marked-up", "verdict=untested": "cms/skipped", "label=sip": "cms/fine", "requirement=r%2fheld": "cms/fine"} {
		b.eval(`q("#clear").click(); location.hash = "` + link + `"`)
		b.await(`shown()`, ConsistOf(want))
	}

	b.eval(`q("#clear").click(); dispatchEvent(new Event("beforeprint"))`)
	g.Expect(b.eval(`texts(".result[open] .party text")`)).To(HaveExactElements("CMC", "SIP core", "CMS", "<b id=planted>"))
	b.eval(`dispatchEvent(new Event("afterprint")); location.hash = "cms/marked-up@3"`)
	b.await(`q(".result[open] .caption")?.textContent ?? ""`, Equal("3. HTTP PUT"))
	g.Expect(b.eval(`q(".curl").textContent`)).To(ContainSubstring(`'Authorization: Bearer '"$TOKEN"`))
	g.Expect(b.eval(`texts(".fold text, .repeated .note")`)).To(HaveExactElements("1–2. set-up ▸", " (retransmitted)"))

	b.eval(`q('[data-number="6"]').focus()`)
	b.call("Input.dispatchKeyEvent", devToolsParams{"type": "keyDown", "key": "Enter"})
	b.await(`q(".raw").textContent`, HaveSuffix("<doc><kept/>"+markup+"</doc>"))
	g.Expect(b.eval(`texts(".raw mark")`)).To(ConsistOf(markup))
	g.Expect(b.eval(`texts(".diff del")`)).To(ConsistOf("-   <lost>1</lost>"))
	g.Expect(b.eval(`texts(".diff ins").join()`)).To(And(ContainSubstring("onerror"), Not(ContainSubstring("kept"))))
	b.eval(`q(".fold").dispatchEvent(new Event("click"))`)
	g.Expect(b.eval(`texts(".arrow")`)).To(HaveLen(8))

	g.Expect(b.eval(`[typeof ran, document.scripts.length, texts("#planted, img, iframe, [onerror], [onload]").length].join()`)).To(Equal("undefined,2,0"))
	// The policy logs whatever it blocks, so silence shows that nothing was even tried.
	g.Expect(b.events).NotTo(ContainElement(BeElementOf("Log.entryAdded", "Runtime.exceptionThrown")))
	var requests []string
	g.Expect(b.events).To(ContainElement("Network.requestWillBeSent", &requests))
	g.Expect(requests).To(HaveLen(1), "only the file itself")

	b.eval(`document.body.append(Object.assign(new Image(), {src: "data:,"}))`)
	g.Eventually(func() []string { b.eval("0"); return b.events }).WithTimeout(30*time.Second).Should(ContainElement("Log.entryAdded"), "the policy is in force")
}
