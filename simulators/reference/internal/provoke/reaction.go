package provoke

// Verdict is how a reaction compares with what is due.
type Verdict string

// Free is a reaction that no text asks for or forbids, or one that the lab was stopped too soon to see.
const (
	Pass Verdict = "pass"
	Warn Verdict = "warn"
	Fail Verdict = "fail"
	Free Verdict = "note"
)

// Duty is what a provocation tests. Requirement is an ID of the catalogue, or empty.
type Duty struct{ Name, Requirement, Title string }

func answers() Duty {
	return Duty{"answer", "rfc6665/4.1.3/client-accepts", "A NOTIFY that the server sends of itself is accepted"}
}

// fetches is no requirement, so it is not in the reports.
func fetches() Duty { return Duty{"fetch", "", "A changed document is fetched"} }

func refreshes() Duty {
	return Duty{"refresh", "rfc6665/3.1.1/client-refresh", "A shortened subscription is refreshed in time"}
}

func letsGo() Duty {
	return Duty{"terminated", "rfc6665/4.1.3/client-terminated", "A subscription that the server has ended is not refreshed"}
}

func retries() Duty {
	return Duty{"resubscribe", "rfc6665/4.1.3/client-retries", "A subscription that the server has ended is made anew"}
}

func givesUp() Duty {
	return Duty{"give-up", "rfc6665/4.1.3/client-gives-up", "A subscription that has ended for good is not made anew"}
}

func waits() Duty {
	return Duty{"wait", "rfc6665/4.1.3/client-retry-after", "A new subscription waits for retry-after"}
}

// Reaction is one thing that a client did, or left undone, after a provocation.
type Reaction struct {
	Client, Provocation string
	Duty                Duty
	Verdict             Verdict
	Expected, Actual    string
}
