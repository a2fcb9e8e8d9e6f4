// Package folder reads users and documents from a folder that is laid out as an XCAP tree. It never writes there.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const (
	usersName = "users.yaml"
	maxBytes  = 64 << 20
	maxErrors = 20
)

// Folder is what was read. The zero value has the built-in users, and no document.
type Folder struct {
	Roster    cms.Roster
	Documents []Document
}

// Document is a valid document, and the file that it came from.
type Document struct {
	File     string
	Selector xcap.Selector
	Usage    *usage.Usage
	Body     []byte
}

// Read returns the content of a folder, or its mistakes by file and line.
func Read(dir string, edition usage.Edition) (f Folder, err error) {
	if info, err := os.Stat(dir); err != nil {
		return f, fmt.Errorf("the folder of users and documents: %w", err)
	} else if !info.IsDir() {
		return f, fmt.Errorf("%s is a file; name the folder that holds %s and the documents", dir, usersName)
	}
	if _, err := os.Lstat(filepath.Join(dir, usersName)); err == nil {
		if f.Roster, err = readUsers(filepath.Join(dir, usersName)); err != nil {
			return f, err
		}
	}
	var mistakes []error
	size := 0
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		file := filepath.Join(dir, filepath.FromSlash(name))
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", dir, err)
		case len(mistakes) >= maxErrors:
			return fs.SkipAll
		case name != "." && isLitter(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case entry.IsDir() || isLitter(entry.Name()) || name == usersName:
		case misnamedUsers.MatchString(name):
			mistakes = append(mistakes, fmt.Errorf("%s: the users are read from %s; rename it", file, usersName))
		case strings.Contains(name, "/") || strings.EqualFold(filepath.Ext(name), ".xml"):
			doc, err := f.read(file, name, edition)
			if size += len(doc.Body); size > maxBytes {
				return fmt.Errorf("%s: the documents pass the limit of %d MiB", dir, maxBytes>>20)
			}
			if err != nil {
				mistakes = append(mistakes, err)
			} else {
				f.Documents = append(f.Documents, doc)
			}
		}
		return nil
	})
	if err = errors.Join(append(mistakes, err)...); err == nil && f.Roster == nil && f.Documents == nil {
		err = fmt.Errorf("%s holds neither %s nor a document at AUID/users/ID/NAME or AUID/global/NAME", dir, usersName)
	}
	return f, err
}

var (
	misnamedUsers = regexp.MustCompile(`(?i)^users?\.ya?ml(\.txt)?$`)
	// wideDeclaration is untrue once the text is UTF-8.
	wideDeclaration = regexp.MustCompile(`(?i)^(<\?xml[^>]*encoding\s*=\s*["'])utf-16\w*`)
)

// isLitter knows what editors, version control and desktops leave in a folder.
func isLitter(name string) bool {
	return strings.ContainsAny(name[:1], ".#") || strings.HasSuffix(name, "~") ||
		slices.Contains([]string{".bak", ".orig", ".swp", ".db", ".ini"}, strings.ToLower(filepath.Ext(name))) || name == "__MACOSX"
}

func (f *Folder) read(file, name string, edition usage.Edition) (doc Document, err error) {
	doc.File = file
	if doc.Selector, doc.Usage, err = f.place(name); err != nil {
		return doc, fmt.Errorf("%s: %w", file, err)
	}
	if info, err := os.Stat(file); err == nil && !info.Mode().IsRegular() {
		return doc, fmt.Errorf("%s is no regular file", file)
	}
	if doc.Body, err = userfile.ReadText(file, userfile.Document); err != nil {
		return doc, err
	}
	doc.Body = wideDeclaration.ReplaceAll(doc.Body, []byte("${1}UTF-8"))
	parsed, err := xmldoc.Parse(doc.Body)
	if cause, ok := errors.AsType[*xmldoc.Error](err); ok {
		return doc, fmt.Errorf("%s:%d: %s", file, max(cause.Line, 1), cause.Message)
	} else if err != nil {
		return doc, fmt.Errorf("%s: %w", file, err)
	}
	for _, v := range doc.Usage.Validate(parsed, usage.Context{Edition: edition, XUI: doc.Selector.XUI}) {
		if !v.Provisional {
			return doc, fmt.Errorf("%s:%d: %s", file, max(v.Line, 1), v.Message)
		}
	}
	return doc, nil
}

// place says which document a path below the folder names.
func (f *Folder) place(name string) (xcap.Selector, *usage.Usage, error) {
	selector, ok := xcap.ParseSelector(name)
	if !ok {
		return selector, nil, errors.New("a document lies at AUID/users/ID/NAME or AUID/global/NAME")
	}
	u, known := usage.ByAUID(selector.AUID)
	if !known {
		var auids []string
		for _, u := range usage.All() {
			auids = append(auids, u.AUID)
		}
		return selector, nil, nearest.OneOf("AUID", selector.AUID, auids)
	}
	if i := slices.IndexFunc(f.Documents, func(d Document) bool { return d.Selector == selector }); i >= 0 {
		return selector, nil, fmt.Errorf("it names the same document as %s", f.Documents[i].File)
	}
	return selector, u, nil
}
