package judge

import "github.com/mcxspec/mcxspec/internal/xcaperror"

func xcapRules() map[string]rule {
	return map[string]rule{
		"error-report": {"an <xcap-error> with one error element", errorReport},
	}
}

func errorReport(_ *Observation, m *Message) reading {
	if _, err := xcaperror.Parse(m.Body); err != nil {
		return broken(err.Error())
	}
	return holds("")
}
