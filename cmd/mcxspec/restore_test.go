package main

import (
	"bytes"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

const firstServiceConfig = "/xcap/org.3gpp.mcptt.service-config/global/org1/service-config.xml"

// watchedCMS is the reference behind a proxy, through which a test sees and answers requests.
type watchedCMS struct {
	target, backups string
	behind          *url.URL
	// intercept reports whether it has answered.
	intercept atomic.Pointer[func(http.ResponseWriter, *http.Request) bool]
}

func watchCMS(t *testing.T) *watchedCMS {
	c := &watchedCMS{}
	// One run reaches it as localhost, so the port must be nobody else's on ::1 either.
	front := &httptest.Server{Listener: must(net.Listen("tcp", testpeers.FreeAddress(t))), Config: &http.Server{}}
	servers := must(reference.Start(reference.Options{PlainHTTP: true, AdvertiseXCAPRoot: "http://" + front.Listener.Addr().String() + "/xcap"}))
	c.behind = must(url.Parse(strings.TrimSuffix(strings.Fields(servers.Summary())[2], "/xcap,")))
	proxy := httputil.NewSingleHostReverseProxy(c.behind)
	front.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if intercept := c.intercept.Load(); intercept == nil || !(*intercept)(w, r) {
			proxy.ServeHTTP(w, r)
		}
	})
	front.Start()
	t.Cleanup(func() { front.Close(); _ = servers.Close() })
	c.target = writeFile(t, "t.yaml", string(servers.Target()))
	c.backups = filepath.Join(c.target+".backups", "run-*", "*.json")
	return c
}

func (c *watchedCMS) on(intercept func(http.ResponseWriter, *http.Request) bool) {
	c.intercept.Store(&intercept)
}

func (c *watchedCMS) read(path string) (status int, body string) {
	request := must(http.NewRequest(http.MethodGet, c.behind.String()+path, nil))
	request.Header.Set("X-3GPP-Asserted-Identity", `"sip:mcptt-server@example.com"`)
	response := must(http.DefaultClient.Do(request))
	defer response.Body.Close()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

func (c *watchedCMS) serviceConfig() string {
	_, body := c.read(firstServiceConfig)
	return body
}

// stall starts a real run, and returns when the request after its first test content hangs.
func (c *watchedCMS) stall(t *testing.T, args ...string) *exec.Cmd {
	var written atomic.Int32
	var once sync.Once
	stalled := make(chan struct{})
	c.on(func(_ http.ResponseWriter, r *http.Request) (held bool) {
		if written.Load() > 1 { // the first write only claims the document
			once.Do(func() { held = true; close(stalled) })
		}
		if r.Method == http.MethodPut {
			written.Add(1)
		}
		if held {
			<-r.Context().Done()
		}
		return held
	})
	run := exec.CommandContext(t.Context(), must(os.Executable()), append([]string{"run", "--target", c.target}, args...)...)
	run.Dir = filepath.Dir(c.target)
	output := must(run.StdoutPipe())
	if err := run.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan []byte, 1)
	go func() { all, _ := io.ReadAll(output); ended <- all }()
	select {
	case <-stalled:
	case all := <-ended:
		t.Fatalf("the run ended without a write:\n%s", all)
	}
	return run
}

func kill(run *exec.Cmd) {
	_ = run.Process.Kill()
	_ = run.Wait()
}

func TestRestoreAfterAKill(t *testing.T) {
	g := parallel(t)
	c := watchCMS(t)
	original := c.serviceConfig()
	run := c.stall(t, aliasLength)
	g.Expect(mcxspec(t, "restore", "--target", c.target).wantExit(t, 0).stdout).To(ContainSubstring("Nothing to restore"), "the run is alive")
	playScenarios(t, "--target", c.target, "cms/xcap/replace/mcptt-user-profile").wantExit(t, 0)
	kill(run)
	changed := c.serviceConfig()
	g.Expect(changed).NotTo(Equal(original))

	refused := playScenarios(t, "--target", c.target, aliasLength, "cms/diff/refresh")
	refused.wantExit(t, exitIncomplete)
	g.Expect(strings.Count(refused.stderr, "mcxspec restore --target "+c.target)).To(Equal(1))
	g.Expect(refused.result(t, aliasLength).Verdict).To(Equal(reports.Inconclusive))
	g.Expect(refused.result(t, aliasLength).Messages).To(BeEmpty())
	g.Expect(refused.result(t, "cms/diff/refresh").Verdict).To(Equal(reports.Pass))

	g.Expect(mcxspec(t, "restore", "--target", c.target, "--dry-run").wantExit(t, 0).stdout).To(ContainSubstring("would restore"))
	c.on(func(_ http.ResponseWriter, r *http.Request) bool { return r.Method == http.MethodPut }) // 200, and nothing stored
	g.Expect(mcxspec(t, "restore", "--target", c.target).wantExit(t, exitFailure).stderr).To(ContainSubstring("still differs"))
	g.Expect(c.serviceConfig()).To(Equal(changed))

	c.intercept.Store(nil)
	mcxspec(t, "restore", "--target", c.target).wantExit(t, 0)
	g.Expect(c.serviceConfig()).To(Equal(original))
	g.Expect(os.ReadDir(c.target + ".backups")).To(BeEmpty())
	playScenarios(t, "--target", c.target, aliasLength).wantExit(t, 0)
}

func TestRestoreRefusesForeignBackupsAndDeletesWhatWasMade(t *testing.T) {
	g := parallel(t)
	c := watchCMS(t)
	kill(c.stall(t, aliasLength))
	file := must(filepath.Glob(c.backups))[0]
	saved, changed := string(must(os.ReadFile(file))), c.serviceConfig()
	for cause, content := range map[string]string{
		"format 2":       strings.Replace(saved, `"format":1`, `"format":2`, 1),
		"was saved from": strings.Replace(saved, `/xcap"`, `/other"`, 1),
		"damaged":        saved[:len(saved)/2],
	} {
		g.Expect(os.WriteFile(file, []byte(content), 0o600)).To(Succeed())
		g.Expect(mcxspec(t, "restore", "--target", c.target).wantExit(t, exitFailure).stderr).To(ContainSubstring(cause))
		g.Expect(file).To(BeAnExistingFile())
	}
	mcxspec(t, "restore", "--target", c.target, "--discard").wantExit(t, 0)
	g.Expect(file).NotTo(BeAnExistingFile())
	g.Expect(c.serviceConfig()).To(Equal(changed))

	head, _, _ := strings.Cut(saved, `,"status"`)
	g.Expect(os.Mkdir(filepath.Dir(file), 0o700)).To(Succeed())
	g.Expect(os.WriteFile(file, []byte(head+`,"existed":false}`), 0o600)).To(Succeed())
	g.Expect(mcxspec(t, "restore", "--target", c.target).wantExit(t, 0).stdout).To(HavePrefix("deleted"))
	status, _ := c.read(firstServiceConfig)
	g.Expect(status).To(Equal(http.StatusNotFound))
}

func TestInterruptRestoresUnsubscribesAndReports(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent SIGINT")
	}
	g := parallel(t)
	c := watchCMS(t)
	appendTo(c.target, "hooks: {clean_up: [touch, cleaned]}\n")
	original := c.serviceConfig()
	run := c.stall(t, annexChange)
	g.Expect(c.serviceConfig()).NotTo(Equal(original))
	g.Expect(run.Process.Signal(os.Interrupt)).To(Succeed())
	g.Expect(run.Wait()).To(MatchError("exit status 3"))
	g.Expect(c.serviceConfig()).To(Equal(original))
	g.Expect(c.target + ".backups").NotTo(BeADirectory())
	g.Expect(filepath.Join(run.Dir, "cleaned")).To(BeAnExistingFile())
	report := must(reports.ReadJSON(bytes.NewReader(must(os.ReadFile(filepath.Join(run.Dir, "mcxspec-out", "report.json"))))))
	g.Expect(report.Interrupted).To(BeTrue())
	g.Expect(slices.ContainsFunc(finishedRun{Report: report}.result(t, annexChange).Messages, func(m reports.Message) bool {
		return bytes.HasPrefix(m.Raw, []byte("SUBSCRIBE")) && bytes.Contains(m.Raw, []byte("Expires: 0\r\n"))
	})).To(BeTrue(), "it unsubscribed")
}

func appendTo(file, text string) {
	must(0, os.WriteFile(file, append(must(os.ReadFile(file)), text...), 0o600))
}

func TestAServerThatCannotCreateLosesOneDocumentAtMost(t *testing.T) {
	t.Parallel()
	for name, takesPUT := range map[string]bool{"it replaces": true, "it takes no PUT": false} {
		t.Run(name, func(t *testing.T) {
			g := parallel(t)
			c := watchCMS(t)
			var deleted sync.Map
			c.on(func(w http.ResponseWriter, r *http.Request) bool {
				if r.Method == http.MethodDelete {
					deleted.Store(r.URL.Path, true)
				}
				_, gone := deleted.Load(r.URL.Path)
				refuse := r.Method == http.MethodPut && (gone || !takesPUT)
				if refuse {
					w.WriteHeader(http.StatusForbidden)
				}
				return refuse
			})
			run := playScenarios(t, "--target", c.target, "cms/xcap/*delete-and-create*", "cms/diff/deletion-and-creation")
			lost := 0
			for range deleted.Range {
				lost++
			}
			g.Expect(lost).To(Equal(map[bool]int{true: 1}[takesPUT]))
			g.Expect(filepath.Glob(c.backups)).To(HaveLen(lost))
			g.Expect(strings.Count(run.stderr, "nothing more is deleted")).To(Equal(lost))
		})
	}
}

func TestSerialRunsDoNotOverlapAndTwoRunsTakeTurns(t *testing.T) {
	g := parallel(t)
	c := watchCMS(t)
	original := c.serviceConfig()
	var runs [2]finishedRun
	var both sync.WaitGroup
	for i := range runs {
		both.Go(func() {
			runs[i] = playWith(t, inProcess, "--target", c.target, "--parallel", "1", "cms/service-config/alias*", "cms/xcap/replace/*", "cms/diff/refresh")
		})
	}
	both.Wait()
	g.Expect(c.serviceConfig()).To(Equal(original))
	for _, run := range runs {
		run.wantExit(t, 0)
		// Standing checks, which have no usage, only borrow messages.
		played := slices.DeleteFunc(run.Results, func(r reports.Result) bool { return r.Usage == "" })
		slices.SortFunc(played, func(a, b reports.Result) int { return a.Messages[0].Time.Compare(b.Messages[0].Time) })
		g.Expect(len(played)).To(BeNumerically(">", 5))
		for i, r := range played[1:] {
			for _, m := range played[i].Messages {
				if m.Protocol == r.Messages[0].Protocol && !bytes.HasPrefix(m.Raw, []byte("SIP/2.0")) {
					g.Expect(m.Time).To(BeTemporally("<=", r.Messages[0].Time), "%s overlaps %s", played[i].ID, r.ID)
				}
			}
		}
	}
}
