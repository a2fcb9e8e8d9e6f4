package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
)

// slowCMS is a small target whose writes are delayed, and land even if their sender has gone.
type slowCMS struct {
	*watchedCMS
	writes sync.WaitGroup
	// began hears of each write.
	began chan struct{}
	// first holds a snapshot of each document from before it was first written, by path.
	first sync.Map
}

func slowWrites(t *testing.T, timeouts string, delay func() time.Duration) *slowCMS {
	c := &slowCMS{watchedCMS: watchCMS(t), began: make(chan struct{}, 1<<16)}
	text := regexp.MustCompile(`(org\{n\}.*count: )\d+`).ReplaceAllString(string(must(os.ReadFile(c.target))), "${1}1")
	text = regexp.MustCompile(`(user\{n\}.*count: )\d+`).ReplaceAllString(text, "${1}2")
	must(0, os.WriteFile(c.target, []byte(strings.Replace(text, "http: 30s", timeouts, 1)), 0o600))
	proxy := httputil.NewSingleHostReverseProxy(c.behind)
	c.on(func(w http.ResponseWriter, r *http.Request) bool {
		if r.Method == http.MethodGet {
			if _, known := c.first.Load(r.URL.EscapedPath()); !known && !strings.Contains(r.URL.Path, "~~") {
				if s := c.snapshot(r.URL.EscapedPath(), r.Header.Get("Authorization")); s.status == http.StatusOK || s.status == http.StatusNotFound {
					c.first.LoadOrStore(r.URL.EscapedPath(), s)
				}
			}
			return false
		}
		c.writes.Add(1)
		defer c.writes.Done()
		body, err := io.ReadAll(r.Body)
		if c.began <- struct{}{}; err == nil {
			time.Sleep(delay())
			detached, answer := r.WithContext(t.Context()), httptest.NewRecorder()
			detached.Body = io.NopCloser(bytes.NewReader(body))
			proxy.ServeHTTP(answer, detached)
			for name, values := range answer.Header() {
				w.Header()[name] = values
			}
			w.WriteHeader(answer.Code)
			_, _ = w.Write(answer.Body.Bytes())
		}
		return true
	})
	return c
}

type snapshot struct {
	authorization, body string
	status              int
}

func (c *slowCMS) snapshot(path, authorization string) snapshot {
	request := must(http.NewRequest(http.MethodGet, c.behind.String()+path, nil))
	request.Header.Set("Authorization", authorization)
	response := must(http.DefaultClient.Do(request))
	defer response.Body.Close()
	return snapshot{authorization, string(must(io.ReadAll(response.Body))), response.StatusCode}
}

// changed lists the documents that are not as they were, once every write has landed.
func (c *slowCMS) changed() (paths []string) {
	c.writes.Wait()
	for path, first := range c.first.Range {
		if first := first.(snapshot); c.snapshot(path.(string), first.authorization) != first {
			paths = append(paths, strings.TrimPrefix(path.(string), "/xcap/"))
		}
	}
	return paths
}

func (c *slowCMS) saved() (paths []string) {
	for _, file := range must(filepath.Glob(c.backups)) {
		var saved struct{ Path string }
		must(0, json.Unmarshal(must(os.ReadFile(file)), &saved))
		paths = append(paths, saved.Path)
	}
	return paths
}

// TestNoDocumentIsLost takes MCXSPEC_TRIALS for its number of trials, each of which has its number as its seed.
func TestNoDocumentIsLost(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent SIGINT")
	}
	t.Parallel()
	for seed := range must(strconv.Atoi(cmp.Or(os.Getenv("MCXSPEC_TRIALS"), "4"))) {
		signal := []os.Signal{os.Interrupt, os.Kill, syscall.SIGTERM, nil}[seed%4]
		t.Run(fmt.Sprint(seed, " ", cmp.Or[any](signal, "time-out")), func(t *testing.T) {
			g, random := parallel(t), rand.New(rand.NewPCG(uint64(seed), 0))
			moment := int64(1 + random.IntN(40))
			var count atomic.Int64
			c := slowWrites(t, "http: 1s, landing: 8s", func() time.Duration {
				if count.Add(1) == moment && signal == nil {
					return time.Duration(1500+seed*997%5000) * time.Millisecond
				}
				return 150 * time.Millisecond
			})
			run := exec.CommandContext(t.Context(), must(program()), "run", "--target", c.target, "--out", t.TempDir(), "cms/xcap/*", "cms/diff/deletion*")
			g.Expect(run.Start()).To(Succeed())
			for range moment {
				g.Eventually(c.began, time.Minute).Should(Receive())
			}
			if signal == nil {
				time.Sleep(time.Duration(random.IntN(4000)) * time.Millisecond)
			}
			time.Sleep(time.Duration(random.IntN(200)) * time.Millisecond)
			g.Expect(run.Process.Signal(cmp.Or(signal, os.Interrupt))).To(Succeed())
			_ = run.Wait()
			if seed%8 < 4 {
				g.Expect(c.saved()).To(ContainElements(c.changed()), "a backup is gone whose document is not back")
			}
			if seed%2 == 0 {
				g.Expect(c.changed()).To(BeEmpty(), "an interrupted run puts all back")
			}
			mcxspec(t, "restore", "--target", c.target).wantExit(t, 0)
			g.Expect(c.changed()).To(BeEmpty())
			g.Expect(c.saved()).To(BeEmpty())
		})
	}
}

func TestRunsThatShareOnlyTheServerTakeTurns(t *testing.T) {
	g := parallel(t)
	c := slowWrites(t, "http: 30s", func() time.Duration { return 5 * time.Millisecond })
	// Behind another port, the server is another to the locks of this machine.
	text := string(must(os.ReadFile(c.target)))
	root := must(url.Parse(regexp.MustCompile(`xcap_root: (http://[^/]+)`).FindStringSubmatch(text)[1]))
	detour := httptest.NewServer(httputil.NewSingleHostReverseProxy(root))
	defer detour.Close()
	targets := []string{c.target, writeFile(t, "t.yaml", strings.Replace(text, root.String(), detour.URL, 1)), writeFile(t, "t.yaml", strings.Replace(text, "http://127.0.0.1", "http://localhost", 1))}
	runs := make([]finishedRun, len(targets))
	var all sync.WaitGroup
	for i, target := range targets {
		all.Go(func() {
			runs[i] = playScenarios(t, "--target", target, "cms/xcap/*/mcptt-service-config", "cms/service-config/alias*")
		})
	}
	all.Wait()
	g.Expect(c.changed()).To(BeEmpty())
	for _, run := range runs {
		g.Expect(run.Counts().Fail).To(BeZero(), run.stdout)
		g.Expect(run.result(t, aliasLength).Verdict).To(Equal(reports.Pass), run.stdout)
	}
	g.Expect(runs[0].stderr + runs[1].stderr + runs[2].stderr).To(ContainSubstring("waiting for another run"))
}

func TestAFreshCheckoutKnowsAKilledJobsContent(t *testing.T) {
	g := parallel(t)
	c := watchCMS(t)
	original := c.serviceConfig()
	run := c.stall(t, aliasLength)
	text := strings.Replace(string(must(os.ReadFile(c.target))), "connect: 15s", "connect: 1s, notify: 100ms, settle: 100ms", 1)
	fresh := writeFile(t, "t.yaml", text)

	// A copy of the backups has no lock that shows the run to be alive.
	g.Expect(os.CopyFS(fresh+".backups", os.DirFS(c.target+".backups"))).To(Succeed())
	g.Expect(mcxspec(t, "restore", "--target", fresh).wantExit(t, exitFailure).stderr).To(ContainSubstring("a run on this machine is using"))
	g.Expect(os.RemoveAll(fresh + ".backups")).To(Succeed())

	kill(run)
	next := playScenarios(t, "--target", fresh, aliasLength)
	g.Expect(next.wantExit(t, exitIncomplete).stderr).To(ContainSubstring("test content of another run"))
	g.Expect(fresh + ".backups").NotTo(BeADirectory())
	mcxspec(t, "restore", "--target", c.target).wantExit(t, 0)
	g.Expect(c.serviceConfig()).To(Equal(original))
}

func TestABackupOfTheFirstReleaseRestores(t *testing.T) {
	g := parallel(t)
	c := watchCMS(t)
	const document = "/xcap/org.3gpp.mcptt.service-config/global/org5/service-config.xml"
	_, original := c.read(document)
	root := regexp.MustCompile(`xcap_root: (\S+)`).FindSubmatch(must(os.ReadFile(c.target)))[1]
	g.Expect(os.CopyFS(c.target+".backups", os.DirFS("testdata/backups-format-1"))).To(Succeed())
	file := must(filepath.Glob(c.backups))[0]
	must(0, os.WriteFile(file, bytes.Replace(must(os.ReadFile(file)), []byte("https://127.0.0.1:32873/xcap"), root, 1), 0o600))
	proxy := httputil.NewSingleHostReverseProxy(c.behind)
	c.on(func(_ http.ResponseWriter, r *http.Request) bool {
		c.intercept.Store(nil)
		deletion := r.Clone(r.Context())
		deletion.Method = http.MethodDelete
		proxy.ServeHTTP(httptest.NewRecorder(), deletion)
		return false
	})
	g.Expect(mcxspec(t, "restore", "--target", c.target).wantExit(t, 0).stdout).To(HavePrefix("restored"))
	_, restored := c.read(document)
	g.Expect(restored).To(Equal(original))
}
