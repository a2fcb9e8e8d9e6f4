package sipnet

import (
	"io"
	"strings"
	"testing"
	"time"
)

func TestUnfinishedMessagesShareOneBudget(t *testing.T) {
	t.Parallel()
	e := &Endpoint{config: Config{budget: 1000}}
	reader := func() *budgetedReader {
		return &budgetedReader{e: e, source: strings.NewReader(strings.Repeat("x", 800))}
	}
	first := reader()
	if _, err := io.ReadAll(first); err != nil {
		t.Fatal(err)
	}
	second := reader()
	if _, err := io.ReadAll(second); err == nil || !strings.Contains(err.Error(), "unfinished messages") {
		t.Fatalf("past the budget, the error is %v", err)
	}
	first.release()
	second.release()
	if _, err := io.ReadAll(reader()); err != nil {
		t.Errorf("after the release: %v", err)
	}
}

func TestServerTransactionsAreBounded(t *testing.T) {
	t.Parallel()
	response := make([]byte, 1<<20)
	for name, c := range map[string]struct {
		size, adds, kept int
		gap              time.Duration
	}{
		"by count": {size: 1, adds: maxServerTxs + 5, kept: maxServerTxs},
		"by bytes": {size: len(response), adds: 200, kept: maxResponseBytes/len(response) + 1},
		"by age":   {size: 1, adds: 5, kept: 3, gap: serverTxLife / 2},
	} {
		e := &Endpoint{servers: serverTable{byKey: map[uint64]*serverTx{}}}
		for i := range c.adds {
			tx := &serverTx{e: e, key: uint64(i), born: time.Time{}.Add(time.Duration(i) * c.gap)}
			e.servers.add(tx)
			tx.store(response[:c.size])
		}
		if kept, held := len(e.servers.byKey), int(e.servers.responseBytes.Load()); kept != c.kept || held != c.kept*c.size {
			t.Errorf("%s: %d are kept with %d bytes, not %d", name, kept, held, c.kept)
		}
	}
}
