package engine

import "github.com/mcxspec/mcxspec/suites/internal/command"

// learnSecrets comes before anything is sent or run, since a hook may print a secret that the run has not used yet.
func (s *Stage) learnSecrets() {
	for _, secret := range s.target.Secrets() {
		s.secrets.Add(bareToken(secret))
		s.secrets.Add(secret)
	}
}

// program is a command of the target, with the run's secrets masked in its errors.
func (s *Stage) program(words []string) command.Program {
	return command.Program{Words: words, Dir: s.target.Dir(), Timeout: s.target.Timeouts.Command, Secrets: &s.secrets}
}
