package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/backup"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// restoreCommand is what puts this target's backups back.
func (s *Stage) restoreCommand() string {
	return fmt.Sprintf("\"mcxspec restore --target %s\"", cmp.Or(s.target.Path, "FILE"))
}

// unrestored says why an earlier run's backups forbid writing, or "".
func (s *Stage) unrestored() string {
	left, err := backup.Leftovers(s.target.BackupDir)
	var cause string
	switch {
	case err != nil:
		cause = fmt.Sprintf("nothing is written, because the backups of earlier runs cannot be listed: %v", err)
	case len(left) > 0:
		cause = fmt.Sprintf("nothing is written, because an earlier run left backups in %s; put them back with %s", s.target.BackupDir, s.restoreCommand())
	default:
		return ""
	}
	s.problem(cause)
	return cause
}

// Restore puts a saved document back and reads it again. It reports whether the server's differed, and with dryRun only finds that out.
func (s *Stage) Restore(ctx context.Context, saved backup.Document, dryRun bool) (differed bool, err error) {
	server := s.target.Server(saved.Server)
	switch {
	case server == nil:
		return false, fmt.Errorf("the target has no %s section", saved.Server)
	case server.Root == nil:
		return false, fmt.Errorf("the %s server holds no documents", saved.Server)
	case server.Root.String() != saved.XCAPRoot:
		return false, fmt.Errorf("it was saved from %s, and the target's XCAP root is %s", saved.XCAPRoot, server.Root)
	case saved.Path != escapeURI(saved.Path) || slices.Contains(strings.Split(saved.Path, "/"), ".."):
		return false, errors.New("its path does not lie below the XCAP root")
	}
	cast, found := castOf(&s.target.Pool, saved)
	if !found {
		return false, fmt.Errorf("it was written by %s as %s, whom the target no longer names", saved.Identity, saved.Actor)
	}
	original := &judge.Message{HTTP: true}
	original.Status, original.Body = cmp.Or(saved.Status, http.StatusNotFound), saved.Body
	if saved.Existed {
		original.Status = http.StatusOK
	}
	e := newExecution(s, nil, &Job{Scenario: &scenarios.Scenario{ID: "restore"}, server: server}, cast)
	g := &guard{path: saved.Path, mediaType: saved.MediaType, reader: cmp.Or(saved.Reader, saved.Actor), writer: saved.Actor, original: original, touched: true}
	if _, err = e.reread(ctx, g, phaseSetUp); err == nil {
		if differed = !g.intact(); !dryRun {
			err = e.putBack(cleanUpContext(ctx), g)
		} else if differed && unsavable(g.latest, true) != "" && !g.latest.Success() {
			err = fmt.Errorf("GET got %s", g.latest.Summary())
		}
	}
	if err != nil {
		return differed, errors.New(s.secrets.String(err.Error()))
	}
	return differed, nil
}

// castOf finds the cast that saved a document, or else one with the same writer.
func castOf(pool *target.Pool, saved backup.Document) (cast target.Cast, found bool) {
	for i := range pool.Size() {
		if next := pool.Cast(i); next.Identity(saved.Actor).ID == saved.Identity && (!found || next.User.ID == saved.User) {
			cast, found = next, true
		}
	}
	return cast, found
}
