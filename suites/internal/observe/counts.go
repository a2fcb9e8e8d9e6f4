package observe

import "github.com/mcxspec/mcxspec/reports"

// counts are what the report says of the traffic beside its results.
type counts struct {
	dialogs, documents, sip, http, otherSIP, otherHTTP, registrations, logins int

	begunBefore, holes, orphans, cut, unreadable, copies, encrypted int
	intermediary, unproven, idle, evicted, dropped                  int
}

// Amounts leaves out what was never counted.
func Amounts(all ...reports.Amount) (some []reports.Amount) {
	for _, a := range all {
		if a.Count > 0 {
			some = append(some, a)
		}
	}
	return some
}

func (c counts) amounts() (held, unjudged []reports.Amount) {
	return Amounts([]reports.Amount{
			{Key: "dialogs", What: "dialogs", Count: c.dialogs},
			{Key: "dialog_messages", What: "messages in them", Count: c.sip},
			{Key: "documents", What: "documents", Count: c.documents},
			{Key: "xcap_messages", What: "XCAP messages", Count: c.http},
			{Key: "login_requests", What: "login requests", Count: c.logins},
			{Key: "registration_messages", What: "messages of plain registrations", Count: c.registrations},
			{Key: "other_sip", What: "other SIP messages", Count: c.otherSIP},
			{Key: "other_http", What: "other HTTP messages", Count: c.otherHTTP},
		}...), Amounts([]reports.Amount{
			{Key: "begun_before", What: "the start of dialogs that began before the capture", Count: c.begunBefore},
			{Key: "dialogs_with_holes", What: "dialogs that lack a message", Count: c.holes},
			{Key: "orphans", What: "responses without their request", Count: c.orphans},
			{Key: "cut_messages", What: "messages that are cut or blanked", Count: c.cut},
			{Key: "unreadable_messages", What: "messages that cannot be read or placed", Count: c.unreadable},
			{Key: "copies", What: "copies of a message", Count: c.copies},
			{Key: "encrypted_bodies", What: "encrypted bodies", Count: c.encrypted},
			{Key: "intermediary_answers", What: "answers that a core or proxy may have made", Count: c.intermediary},
			{Key: "unproven", What: "breaches that a missing message could explain", Count: c.unproven},
			{Key: "idle", What: "dialogs and documents that gave no check", Count: c.idle},
			{Key: "closed_early", What: "the history of dialogs and documents that a limit closed", Count: c.evicted},
			{Key: "results_left_out", What: "results left out for a limit", Count: c.dropped},
		}...)
}
