package custody

import (
	"context"
	"errors"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const provisioned = "provisioned: true"

// delayNextPUT has the next PUT get some answer, or none, and land later.
func (f *fake) delayNextPUT(answer *transcript.Message, delay time.Duration) {
	f.meddle = func(r *transcript.Message) *transcript.Message {
		if r.Method != http.MethodPut {
			return f.answer(r)
		}
		f.meddle = nil
		time.AfterFunc(delay, func() { f.answer(r) })
		return answer
	}
}

func TestADocumentComesBackToTheByteUnderItsOwnType(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		const own = "application/vnd.acme+xml; charset=utf-8"
		f.store(vendorList, own)
		r := newRun(t, f, provisioned)
		c := r.change(t.Context())
		r.Expect(f.body()).To(ContainSubstring("mcxspec test content"))
		r.Expect(r.backups()).To(HaveLen(1))
		r.Expect(c.Release(t.Context())).To(Succeed())
		r.Expect(f.documents[index]).To(Equal(stored{vendorList, own, `"5"`}))
		r.Expect(r.backups()).To(BeEmpty())

		r.change(t.Context())
		r.restore(t)
		r.Expect(f.documents[index].mediaType).To(Equal(own))
	})
}

func TestAServerMayRefuseItsOwnTypeAndEveryCondition(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		f.store(vendorList, "text/xml")
		f.meddle = func(r *transcript.Message) *transcript.Message {
			if r.Has("If-Match") {
				return status(http.StatusPreconditionFailed)
			} else if r.Get("Content-Type") == "text/xml" {
				return status(http.StatusUnsupportedMediaType)
			}
			return f.answer(r)
		}
		r := newRun(t, f, provisioned)
		r.Expect(r.change(t.Context()).Release(t.Context())).To(Succeed())
		r.Expect(f.body()).To(Equal(vendorList))
	})
}

func TestAWriteThatLandsLateIsWaitedFor(t *testing.T) {
	for name, answer := range map[string]*transcript.Message{"no answer": nil, "504": status(504), "202": status(202), "200": status(200)} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, func(t *testing.T, f *fake) {
				r := newRun(t, f, provisioned)
				c, d := r.take(t.Context())
				f.delayNextPUT(answer, time.Second)
				_, _, _ = d.Write(t.Context(), "admin", put(r.testContent(), listsType))
				r.Expect(c.Release(t.Context())).To(Succeed())
				time.Sleep(time.Minute)
				r.Expect(f.body()).To(Equal(vendorList))
				r.Expect(r.backups()).To(BeEmpty())
			})
		})
	}
}

func TestAWriteInDoubtKeepsItsBackup(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		r := newRun(t, f, provisioned)
		c, d := r.take(t.Context())
		f.delayNextPUT(nil, 20*time.Second)
		r.Expect(d.Write(t.Context(), "admin", put(r.testContent(), listsType))).Error().To(HaveOccurred())
		r.Expect(c.Release(t.Context())).To(Succeed())
		r.Settle(t.Context())
		r.Expect(r.said).To(ConsistOf(ContainSubstring("may yet change documents")))
		r.restore(t)
		time.Sleep(time.Minute)
		r.Expect(f.body()).To(Equal(vendorList))
	})
}

func TestALateWriteIsNeverTakenForTheOriginal(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		r := newRun(t, f, provisioned)
		c, d := r.take(t.Context())
		f.delayNextPUT(nil, 10*time.Second)
		_, _, _ = d.Write(t.Context(), "admin", put(adminList, listsType))
		r.Expect(c.Release(t.Context())).To(Succeed())
		next := r.change(t.Context())
		time.Sleep(15 * time.Second)
		r.Expect(next.Release(t.Context())).To(Succeed())
		r.Expect(next.Disturbance(t.Context(), false)).To(ContainSubstring("landed"))
		r.Expect(f.body()).To(Equal(vendorList))
		r.Expect(r.backups()).To(BeEmpty())
	})
}

func TestNothingIsSentAfterAnInterruption(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		r := newRun(t, f, provisioned)
		ctx, interrupt := context.WithCancel(t.Context())
		c, d := r.take(ctx)
		interrupt()
		r.Expect(d.Write(ctx, "admin", put(adminList, listsType))).Error().To(MatchError(context.Canceled))
		r.Expect(c.Release(ctx)).To(Succeed())
		r.Expect(f.body()).To(Equal(vendorList))
	})
}

func TestASecondRunWaitsItsTurn(t *testing.T) {
	for name, deletes := range map[string]bool{"replaced": false, "deleted": true} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, func(t *testing.T, f *fake) {
				first, second := newRun(t, f, provisioned), newRun(t, f, provisioned)
				c := first.change(t.Context())
				if deletes {
					first.Expect(c.documents[0].Write(t.Context(), "admin", httpwire.Request{Method: http.MethodDelete, Target: index})).Error().NotTo(HaveOccurred())
				}
				time.AfterFunc(10*time.Second, func() { _ = c.Release(t.Context()) })
				next, d := second.take(t.Context())
				second.Expect(string(d.original.Body)).To(Equal(vendorList))
				second.Expect(second.said).To(ConsistOf(ContainSubstring("another run")))
				second.Expect(next.Release(t.Context())).To(Succeed())
				second.Expect(f.body()).To(Equal(vendorList))
			})
		})
	}
}

func TestOfTwoClaimsOneWins(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		first, second := newRun(t, f, provisioned), newRun(t, f, provisioned)
		f.meddle = func(r *transcript.Message) *transcript.Message {
			if r.Method == http.MethodPut {
				f.meddle = nil
				c := first.change(t.Context())
				time.AfterFunc(time.Second, func() { _ = c.Release(t.Context()) })
			}
			return f.answer(r)
		}
		c := second.change(t.Context())
		second.Expect(c.Release(t.Context())).To(Succeed())
		second.Expect(c.Disturbance(t.Context(), true)).To(BeEmpty())
		second.Expect(f.body()).To(Equal(vendorList))
		second.Expect(append(first.backups(), second.backups()...)).To(BeEmpty())
	})
}

func TestAKilledRunsContentIsNotSaved(t *testing.T) {
	for name, keepsComments := range map[string]bool{"stamped": true, "the server drops comments": false} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, func(t *testing.T, f *fake) {
				f.meddle = func(r *transcript.Message) *transcript.Message {
					if !keepsComments {
						r.Body = stamp.Without(r.Body)
					}
					return f.answer(r)
				}
				killed, fresh := newRun(t, f, provisioned), newRun(t, f, provisioned)
				killed.change(t.Context())
				c := fresh.begin()
				fresh.Expect(c.Take(t.Context(), fresh.place())).Error().To(MatchError(ContainSubstring("is not written")))
				fresh.Expect(c.Release(t.Context())).To(Succeed())
				fresh.Expect(fresh.backups()).To(BeEmpty())
				started := time.Now()
				fresh.Expect(fresh.begin().Take(t.Context(), fresh.place())).Error().To(HaveOccurred())
				fresh.Expect(time.Since(started)).To(BeZero(), "it waits only once")
				killed.restore(t)
				fresh.Expect(f.body()).To(Equal(vendorList))
			})
		})
	}
}

func TestABusyServerIsAskedAgainWithinABound(t *testing.T) {
	for name, refusals := range map[string]int{"for a while": 7, "for good": 1000} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, func(t *testing.T, f *fake) {
				r := newRun(t, f, provisioned)
				c, d := r.take(t.Context())
				r.Expect(d.Write(t.Context(), "admin", httpwire.Request{Method: http.MethodDelete, Target: index})).Error().NotTo(HaveOccurred())
				f.meddle = func(m *transcript.Message) *transcript.Message {
					if m.Method == http.MethodPut && refusals > 0 {
						refusals--
						return status(http.StatusServiceUnavailable, "Retry-After", "3")
					}
					return f.answer(m)
				}
				started := time.Now()
				err := c.Release(t.Context())
				r.Expect(time.Since(started)).To(BeNumerically("~", 25*time.Second, 5*time.Second))
				if refusals > 0 {
					r.Expect(err).To(MatchError(ContainSubstring("503")))
					r.Expect(r.backups()).To(HaveLen(1))
					refusals = 0
					r.Settle(t.Context())
				}
				r.Expect(f.body()).To(Equal(vendorList))
				r.Expect(r.backups()).To(BeEmpty())
			})
		})
	}
}

func TestNothingIsLeftWhereAPlaceholderWas(t *testing.T) {
	for name, c := range map[string]struct{ keys, placeholder string }{
		"created": {"provisioned: false", adminList}, "said to be provisioned": {provisioned, adminList}, "no XML": {"provisioned: false", "OK"}, "empty": {"provisioned: false", ""},
	} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, func(t *testing.T, f *fake) {
				clear(f.documents)
				f.meddle = func(r *transcript.Message) *transcript.Message {
					answer := f.answer(r)
					if answer.NotFound() && r.Method == http.MethodGet {
						answer.Status, answer.Body = http.StatusOK, []byte(c.placeholder)
					}
					return answer
				}
				r := newRun(t, f, c.keys)
				r.Expect(r.change(t.Context()).Release(t.Context())).To(Succeed())
				r.Expect(f.documents).To(BeEmpty())
				r.change(t.Context())
				r.restore(t)
				r.Expect(f.documents).To(BeEmpty())
			})
		})
	}
}

func TestADocumentThatIsServedUnderAnyNameIsNoPlaceholder(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		f.meddle = func(r *transcript.Message) *transcript.Message { r.URI = index; return f.answer(r) }
		r := newRun(t, f, "provisioned: false")
		r.Expect(r.change(t.Context()).Release(t.Context())).To(Succeed())
		r.Expect(f.body()).To(Equal(vendorList))
	})
}

func TestADocumentThatWouldNotBeTakenBackIsNotChanged(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		invalid := strings.Replace(vendorList, "<list", "<odd/><list", 1)
		f.store(invalid, listsType)
		f.meddle = func(r *transcript.Message) *transcript.Message {
			if strings.Contains(string(r.Body), "<odd/>") {
				return status(http.StatusConflict)
			}
			return f.answer(r)
		}
		r := newRun(t, f, provisioned)
		c := r.begin()
		_, err := c.Take(t.Context(), r.place())
		r.Expect(err).To(MatchError(ContainSubstring("could not be put back")))
		r.Expect(c.Release(t.Context())).To(Succeed())
		r.Expect(f.body()).To(Equal(invalid))
		r.Expect(r.backups()).To(BeEmpty())
	})
}

func TestWhatSomeoneElseStoresIsNotLost(t *testing.T) {
	for name, c := range map[string]struct {
		theirs func(ours string) string
		stays  string
	}{
		"a new document":  {func(string) string { return adminList }, adminList},
		"an edit of ours": {func(ours string) string { return strings.Replace(ours, "Dispatch", "Desk", 1) }, vendorList},
	} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, func(t *testing.T, f *fake) {
				r := newRun(t, f, provisioned)
				held := r.change(t.Context())
				time.Sleep(time.Second)
				f.store(c.theirs(f.body()), listsType)
				r.Expect(held.Release(t.Context())).To(Succeed())
				r.Expect(held.Disturbance(t.Context(), false)).To(ContainSubstring("someone else changed"))
				r.Expect(f.body()).To(Equal(c.stays))
				r.Expect(r.files("displaced-*.json")).To(HaveLen(1))
				r.Expect(r.said).To(ConsistOf(ContainSubstring(r.files("displaced-*.json")[0])))
			})
		})
	}
}

func TestAReaderTellsAChangeFromAClock(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		r := newRun(t, f, provisioned)
		watch := func(meanwhile func()) string {
			c := r.begin()
			c.Watch(t.Context(), r.place())
			meanwhile()
			return c.Disturbance(t.Context(), true)
		}
		r.Expect(watch(func() {})).To(BeEmpty())
		r.Expect(watch(func() { f.store(vendorList, listsType) })).To(ContainSubstring("someone else"))
		f.meddle = func(m *transcript.Message) *transcript.Message {
			answer := f.answer(m)
			answer.Set("ETag", time.Now().Format(time.TimeOnly))
			return answer
		}
		r.Expect(watch(func() { time.Sleep(time.Second) })).To(BeEmpty())
		r.Expect(watch(func() { newRun(t, f, provisioned).change(t.Context()) })).To(ContainSubstring("another run"))
	})
}

func TestAHookIsUndoneAfterItsChangeHasLandedOrByRestore(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		r := newRun(t, f, provisioned+", change: {command: [edit], undo: [reset]}")
		undo := Debt{Usage: "resource-lists", Subject: index, Values: []command.Value{{Name: "path", Text: index}}}
		c, d := r.take(t.Context())
		r.Expect(d.Change(t.Context(), undo, func() error {
			time.AfterFunc(2*time.Second, func() { f.store(adminList, listsType) })
			return errors.New("cut short")
		})).NotTo(Succeed())
		r.Expect(c.Release(t.Context())).To(Succeed())
		time.Sleep(time.Minute)
		r.Expect(f.body()).To(Equal(vendorList))
		r.Expect(f.hooks).To(HaveLen(1))

		_, d = r.take(t.Context())
		r.Expect(d.Change(t.Context(), undo, func() error { return nil })).To(Succeed())
		r.restore(t)
		r.Expect(f.hooks).To(HaveExactElements(f.hooks[0], "[reset] [{path "+index+"}]"))
	})
}

func TestOnlyBackupsThatAreStillNeededForbidWriting(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fake) {
		r := newRun(t, f, provisioned)
		r.change(t.Context())
		r.Close()
		next := open(t, f, r.target)
		r.Expect(next.Unrestored(t.Context(), f.connect)).To(ContainSubstring("mcxspec restore"))
		f.store(vendorList, listsType)
		r.Expect(next.Unrestored(t.Context(), f.connect)).To(BeEmpty())
		r.Expect(os.ReadDir(r.target.BackupDir)).To(BeEmpty())
	})
}
