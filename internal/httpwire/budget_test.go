package httpwire

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"testing"
)

func TestASpentBudgetRefusesOnlyLargeResponses(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		size, _ := strconv.Atoi(r.URL.Path[1:])
		w.Write(make([]byte, size))
	}))
	defer server.Close()
	origin, _ := url.Parse(server.URL)
	client := New(Config{Origin: origin})
	defer client.Close()
	var budget Budget
	budget.used.Store(budgetSize - freeSize*3)
	for i, c := range []struct {
		size int
		want error
	}{{freeSize / 2, nil}, {2 * freeSize, nil}, {freeSize * 3 / 2, errBudget}, {freeSize / 2, nil}} {
		_, err := client.Do(t.Context(), Request{Method: "GET", Target: "/" + strconv.Itoa(c.size), Budget: &budget}, nil)
		if !errors.Is(err, c.want) {
			t.Errorf("response %d: got %v, want %v", i, err, c.want)
		}
	}
}
