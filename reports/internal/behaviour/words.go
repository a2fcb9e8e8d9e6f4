package behaviour

import (
	"regexp"
	"strings"
	"unicode"
)

// Gravity orders behaviours, the gravest first.
type Gravity int

// The gravities.
const (
	Leak Gravity = iota
	WrongData
	Other
)

var (
	secrecy   = regexp.MustCompile(`nothing of |no state in |in clear|^no binding|no member|encrypted`)
	wrongData = regexp.MustCompile(`next GET|was stored|differs|is gone|another element|patched document|the document of|where the document has|on read-back|where there was none`)
)

// Gravity is that of its gravest check. guarded says whether a check's scenario is about who may do what.
func (g *Group) Gravity(guarded func(check int) bool) Gravity {
	gravity := Other
	for _, s := range g.members {
		granted := s.accepted() || s.got == "" || strings.Contains(s.Actual, "a NOTIFY reports")
		switch {
		case granted && !s.idle && (secrecy.MatchString(s.Expected) || guarded(s.index) && (s.due == refusal || strings.Contains(s.Expected, " absent"))):
			return Leak
		case wrongData.MatchString(s.Actual) && s.due != "201" && (s.accepted() || s.got == ""):
			gravity = WrongData
		}
	}
	return gravity
}

// Summary says in a sentence what the server does. rule is what it should do, for a check whose own words are no plain ones.
func (g *Group) Summary(rule string) string {
	s := g.members[0]
	got, _, _ := strings.Cut(s.Actual, ", and the ")
	plain := len(got) <= 70 && !technical.MatchString(got)
	var deed string
	switch {
	case g.Habit != "":
		return g.Habit
	case s.requests == nil && plain:
		deed = "Sends " + got
	case s.requests == nil && rule != "":
		return "Breaks the rule that " + strings.TrimSuffix(lowerFirst(rule), ".")
	case s.requests == nil:
		deed = "Sends " + brief(s.Actual)
	case secrecy.MatchString(s.Expected) && strings.Contains(s.Actual, "a NOTIFY reports") && !s.wrongStatus():
		deed = "Tells a subscriber of a document that it must not hear of"
	case s.requests[0] == "a wait" && plain:
		deed = strings.TrimSpace("Sends " + got + " " + s.occasion())
	case s.requests[0] == "a wait":
		deed = strings.TrimSpace("Notifies " + s.occasion())
	case s.wrongStatus() && s.accepted() && s.due != "201" && !strings.HasPrefix(s.Expected, "304"):
		if deed = "Accepts " + s.request(); s.occasion() != "" || s.due == refusal {
			return deed + ", where " + s.dueStatus() + " is due"
		}
	case s.wrongStatus():
		if deed = "Answers " + s.request() + " with " + s.got; s.occasion() != "" {
			return deed + ", where " + s.dueStatus() + " is due"
		}
	case s.idle && strings.Contains(s.Expected, "the document"):
		deed = "Accepts " + s.request() + " and does not carry it out as sent"
	case plain:
		deed = "Answers " + s.request() + " with " + got
	default:
		deed = "Mishandles " + s.request()
	}
	if rule == "" {
		return deed + ", where " + brief(s.Expected) + " is due"
	}
	return deed + ", against the rule that " + strings.TrimSuffix(lowerFirst(rule), ".")
}

// technical finds XPath, and what reads as a sentence of its own.
var technical = regexp.MustCompile(`\bd:|the (number|length|text) of |\w/[\w@]+/|count\(|//|read-back|: |, then | but `)

func (s *sighting) dueStatus() string {
	if s.due == "" || s.due == success {
		return "success"
	}
	due, _, _ := strings.Cut(s.Expected, ",")
	due, _, _ = strings.Cut(due, ";")
	return due
}

// request is the narrowest kind of request, who sent it if that is the point, and what was special about it.
func (s *sighting) request() string {
	request := strings.TrimSuffix(strings.Replace(s.requests[len(s.requests)-1], "an initial", "a", 1), " of a document")
	_, rest, _ := strings.Cut(s.Sent, " by ")
	if actor, _, _ := strings.Cut(rest, ", "); s.due == refusal && actor != "" {
		request += " by " + actor
	}
	if occasion := s.occasion(); occasion != "" {
		request += " (" + occasion + ")"
	}
	return request
}

var subscribedTo = regexp.MustCompile(`^for \S*/\S*( and \S*/\S*)*(, |$)`)

func (s *sighting) occasion() string {
	_, rest, _ := strings.Cut(s.Sent, " by ")
	_, special, _ := strings.Cut(rest, ", ")
	return brief(subscribedTo.ReplaceAllString(special, ""))
}

// brief cuts at a word.
func brief(text string) string {
	const longest = 90
	if len(text) <= longest {
		return text
	}
	cut := strings.LastIndexByte(text[:longest], ' ')
	if cut < longest/2 {
		cut = longest
	}
	return strings.TrimRight(strings.ToValidUTF8(text[:cut], ""), ",;") + "…"
}

// lowerFirst leaves an abbreviation alone.
func lowerFirst(text string) string {
	if len(text) > 1 && unicode.IsUpper(rune(text[1])) {
		return text
	}
	return strings.ToLower(text[:1]) + text[1:]
}
