package starter

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// maxListed bounds the users, the organisations and each usage's documents, since a count may stand for a million.
const maxListed = 200

// provision writes the list of what the servers must hold, and a sample of each document.
func (f *folder) provision(t *target.Target) error {
	if err := f.removeSamples(); err != nil {
		return err
	}
	var list bytes.Buffer
	listIdentities(&list, t)
	if err := f.exportKeys(&list, t); err != nil {
		return err
	}
	samples := 0
	for _, server := range t.Servers {
		if server.Root == nil {
			fmt.Fprintf(&list, "\n## The %s server\n\nLet it authorise each user above for the service, and trust mcxspec as its SIP core.\n", strings.ToUpper(server.Kind))
			continue
		}
		fmt.Fprintf(&list, "\n## Documents of the %s\n\nPaths are below `%s`.\n", strings.ToUpper(server.Kind), server.Root)
		for _, u := range server.Declared {
			fmt.Fprintf(&list, "\n### %s\n\nRead by: %s. Written by: %s. Media type: `%s`.\n\n",
				u.Name, cmp.Or(strings.Join(u.Readers, ", "), "nobody"), cmp.Or(strings.Join(u.Writers, ", "), "not mcxspec"), u.MediaType)
			written, err := f.listDocuments(&list, t, u)
			if err != nil {
				return err
			}
			samples += written
		}
	}
	if t.GMS != nil {
		listGroupSettings(&list, t)
	}
	if samples > 0 {
		f.did("wrote", samplesDir, "a valid sample of each document to provision")
	}
	written, err := f.refresh(ListFile, list.Bytes(), 0o644)
	if written {
		f.did("wrote", ListFile, "the users, servers, organisations and documents that your server must hold")
	}
	return err
}

func listIdentities(list *bytes.Buffer, t *target.Target) {
	list.WriteString("# What to provision\n\nThis follows from " + TargetFile + ". Create these on your server, or name your own there and run `mcxspec init` again.\n")
	if t.Pool.Size() > maxListed {
		fmt.Fprintf(list, "Each table stops after %d of the target's users or organisations. The server needs them all.\n", maxListed)
	}
	if key := t.Minting.Key; key != nil {
		fmt.Fprintf(list, "\n## Trust\n\nAccept access tokens that are signed with the %s key in `%s`.\n", key.Algorithm(), jwksFile)
	}
	list.WriteString("\n## Organisations\n\n| Name | Domain |\n|---|---|\n")
	for _, o := range t.Pool.Organisations[:min(len(t.Pool.Organisations), maxListed)] {
		fmt.Fprintf(list, "| `%s` | `%s` |\n", o.ID, o.Domain)
	}
	cast := t.Pool.Cast(0)
	fmt.Fprintf(list, "\n## Users\n\nThe administrator is `%s`.\n\n| MCPTT ID | Public user identity | UE | Organisation |\n|---|---|---|---|\n", cast.Identity("admin").ID)
	for _, user := range t.Pool.Users[:min(len(t.Pool.Users), maxListed)] {
		fmt.Fprintf(list, "| `%s` | `%s` | `%s` | %s |\n", user.ID, cmp.Or(user.SIPURI, user.ID), user.UE, cmp.Or(user.Organisation, "any"))
	}
	fmt.Fprintf(list, "\n## Servers\n\nPut `%s` on the list of authorised MCS servers. Keep `%s` off it.\n", cast.Identity("server").ID, cast.Identity("unlisted-server").ID)
}

// listDocuments returns how many samples it wrote.
func (f *folder) listDocuments(list *bytes.Buffer, t *target.Target, u *target.Usage) (samples int, err error) {
	if !u.Provisioned {
		list.WriteString("Provision none: mcxspec creates and removes them.\n")
		return 0, nil
	}
	list.WriteString("| Path | Sample |\n|---|---|\n")
	listed := map[string]bool{}
	for i := range min(t.Pool.Size(), maxListed) {
		cast := t.Pool.Cast(i)
		document := u.PathFor(cast.User, cast.Organisation)
		if listed[document] {
			continue
		}
		listed[document] = true
		name := sampleFile(u.Name, len(listed))
		fmt.Fprintf(list, "| `%s` | [%[2]s](%[2]s) |\n", document, name)
		written, err := f.refresh(name, u.Sample(usage.Subject{Edition: usage.Edition(t.Edition), User: cast.User.ID, UE: cast.User.UE, Domain: cast.Organisation.Domain}), 0o644)
		if err != nil {
			return samples, err
		}
		if written {
			samples++
		}
	}
	return samples, nil
}

// seal is a last line, a comment in both XML and Markdown, that tells a file of ours from one that a user made or edited.
func seal(content []byte) []byte {
	return fmt.Appendf(nil, "<!-- mcxspec init refreshes this file until it is edited: %.6x -->\n", sha256.Sum256(content))
}

func sealed(file []byte) bool {
	file = userfile.Text(file)
	end := len(file) - len(seal(nil))
	return end >= 0 && bytes.Equal(file[end:], seal(file[:end]))
}

// refresh writes a file unless the user has one of that name.
func (f *folder) refresh(name string, content []byte, mode fs.FileMode) (written bool, err error) {
	switch old, err := userfile.Read(f.path(name), userfile.Document); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return false, err
	case !sealed(old):
		f.did("kept", name, "it holds your edits; remove it and run init again to refresh it")
		return false, nil
	}
	if err := os.MkdirAll(filepath.Dir(f.path(name)), 0o755); err != nil {
		return false, err
	}
	content = append(content, '\n')
	err = os.WriteFile(f.path(name), append(content, seal(content)...), mode)
	return err == nil, err
}

// removeSamples removes our unedited samples, so that none outlives its user or usage. A copy under another name is the user's.
func (f *folder) removeSamples() error {
	for _, u := range usage.All() {
		for n := range maxListed {
			if err := f.removeSealed(sampleFile(u.Name, n+1)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *folder) removeSealed(name string) error {
	if old, err := userfile.Read(f.path(name), userfile.Document); err == nil && sealed(old) {
		return os.Remove(f.path(name))
	}
	return nil
}

func sampleFile(usage string, n int) string { return fmt.Sprintf("%s/%s-%d.xml", samplesDir, usage, n) }
