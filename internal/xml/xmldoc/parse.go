package xmldoc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/files/lookalike"
)

// Kind says why a document was refused.
type Kind string

// The kinds of Error.
const (
	NotWellFormed      Kind = "not-well-formed"
	NotUTF8            Kind = "not-utf-8"
	DuplicateAttribute Kind = "duplicate-attribute"
	Limit              Kind = "limit"
)

// Error is the reason why Parse refused its input.
type Error struct {
	Kind    Kind
	Line    int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

const (
	maxDepth       = 200
	maxAttributes  = 256     // per element; finding a namespace scans them
	maxNodes       = 250_000 // each costs far more memory than its text
	xmlnsNamespace = "http://www.w3.org/2000/xmlns/"
)

var (
	declarationPattern = regexp.MustCompile(`^<\?xml\s+version\s*=\s*(?:"1\.0"|'1\.0')` +
		`(?:\s+encoding\s*=\s*(?:"[\w.-]+"|'[\w.-]+'))?` +
		`(?:\s+standalone\s*=\s*(?:"(?:yes|no)"|'(?:yes|no)'))?\s*\?>$`)
	encodingPattern  = regexp.MustCompile(`^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']`)
	valuePattern     = regexp.MustCompile(`>[^<]*<|"[^"<]*"|'[^'<]*'`)
	referencePattern = regexp.MustCompile(`&#(x[0-9a-fA-F]+|[0-9]+);`)
)

// Parse reads XML 1.0 with namespaces in UTF-8. It refuses a DOCTYPE. Its errors are *Error.
func Parse(raw []byte) (*Document, error) {
	raw = bytes.TrimPrefix(raw, []byte("\xef\xbb\xbf"))
	if bytes.IndexByte(raw, '\r') >= 0 { // XML 1.0 2.11
		raw = bytes.ReplaceAll(bytes.ReplaceAll(raw, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	if err := checkCharacters(raw); err != nil {
		return nil, err
	}
	p := parser{doc: newDocument(), line: 1}
	p.open = &p.doc.Element
	if err := p.run(raw); err != nil {
		if advice := lookalike.Advice(markupOfLine(raw, err.Line)); advice != "" && err.Kind == NotWellFormed {
			err.Message += "; the line holds " + advice
		}
		return nil, err
	}
	return p.doc, nil
}

// markupOfLine is a line without the text and attribute values, where any character is at home.
func markupOfLine(raw []byte, number int) string {
	for line := range bytes.Lines(raw) {
		if number--; number == 0 {
			return string(valuePattern.ReplaceAll(line, nil))
		}
	}
	return ""
}

func checkCharacters(raw []byte) *Error {
	for _, start := range []string{"\xff\xfe\x00\x00", "\x00\x00\xfe\xff", "<\x00\x00\x00", "\x00\x00\x00<"} {
		if bytes.HasPrefix(raw, []byte(start)) {
			return &Error{NotUTF8, 1, "the document is in UTF-32, not UTF-8"}
		}
	}
	for _, start := range []string{"\xff\xfe", "\xfe\xff", "<\x00", "\x00<"} {
		if bytes.HasPrefix(raw, []byte(start)) {
			return &Error{NotUTF8, 1, "the document is in UTF-16, not UTF-8"}
		}
	}
	if m := encodingPattern.FindSubmatch(raw[:min(len(raw), 256)]); m != nil && !bytes.EqualFold(m[1], []byte("utf-8")) {
		return &Error{NotUTF8, 1, fmt.Sprintf("the document declares the encoding %q, not UTF-8", m[1])}
	}
	line := 1
	for i, r := range string(raw) {
		switch {
		case r == '\n':
			line++
		case r == utf8.RuneError && !bytes.HasPrefix(raw[i:], []byte("\uFFFD")):
			return &Error{NotUTF8, line, fmt.Sprintf("byte 0x%02X is not valid UTF-8", raw[i])}
		case !isCharacter(r):
			return &Error{NotWellFormed, line, fmt.Sprintf("XML does not allow the character %U", r)}
		}
	}
	return nil
}

func isCharacter(r rune) bool {
	return r >= 0x20 && r < 0xD800 || r == '\t' || r == '\n' || r == '\r' ||
		r >= 0xE000 && r <= 0xFFFD || r >= 0x10000 && r <= unicode.MaxRune
}

// parser builds the tree from encoding/xml's tokens, and checks on the source text what that package lets through.
type parser struct {
	doc   *Document
	open  *etree.Element
	depth int
	nodes int
	line  int
}

func (p *parser) fail(kind Kind, format string, args ...any) *Error {
	return &Error{kind, p.line, fmt.Sprintf(format, args...)}
}

func (p *parser) run(raw []byte) *Error {
	decoder := xml.NewDecoder(bytes.NewReader(raw))
	for {
		start := decoder.InputOffset()
		token, err := decoder.RawToken()
		var syntax *xml.SyntaxError
		switch {
		case err == nil:
		case errors.As(err, &syntax):
			return &Error{NotWellFormed, syntax.Line, syntax.Msg}
		case err != io.EOF:
			return p.fail(NotWellFormed, "%s", strings.TrimPrefix(err.Error(), "xml: "))
		case p.depth > 0:
			return p.fail(NotWellFormed, "<%s> of line %d is never closed", p.open.FullTag(), p.doc.Line(p.open))
		case p.doc.Root() == nil:
			return p.fail(NotWellFormed, "the document has no root element")
		default:
			return nil
		}
		source := raw[start:decoder.InputOffset()]
		if err := p.add(token, source, start == 0); err != nil {
			return err
		}
		p.line += bytes.Count(source, []byte("\n"))
	}
}

func (p *parser) add(token xml.Token, source []byte, first bool) *Error {
	if _, end := token.(xml.EndElement); !end {
		p.nodes++
	}
	if p.nodes > maxNodes {
		return p.fail(Limit, "the document has more than %d nodes", maxNodes)
	}
	switch t := token.(type) {
	case xml.StartElement:
		p.nodes += len(t.Attr)
		return p.start(t, source)
	case xml.EndElement:
		if p.depth == 0 {
			return p.fail(NotWellFormed, "</%s> closes nothing", fullName(t.Name))
		}
		if t.Name.Space != p.open.Space || t.Name.Local != p.open.Tag {
			return p.fail(NotWellFormed, "<%s> of line %d is closed by </%s>", p.open.FullTag(), p.doc.Line(p.open), fullName(t.Name))
		}
		p.open = p.open.Parent()
		p.depth--
	case xml.CharData:
		if rest := bytes.TrimLeft(source, whitespace); p.depth == 0 && len(rest) > 0 {
			p.line += bytes.Count(source[:len(source)-len(rest)], []byte("\n"))
			return p.fail(NotWellFormed, "text outside the root element")
		}
		p.open.CreateText(string(t))
		if !bytes.HasPrefix(source, []byte("<![CDATA[")) {
			return p.checkReferences(source)
		}
	case xml.Comment:
		p.open.CreateComment(string(t))
	case xml.ProcInst:
		if strings.EqualFold(t.Target, "xml") && !first {
			return p.fail(NotWellFormed, "the XML declaration is not at the very start; not even a space or an empty line may come before it")
		}
		if strings.EqualFold(t.Target, "xml") && !declarationPattern.Match(source) {
			return p.fail(NotWellFormed, "the XML declaration is malformed")
		}
		if rest := source[2+len(t.Target):]; !isName(t.Target) || len(rest) > 2 && !isSpace(rest[0]) {
			return p.fail(NotWellFormed, "malformed processing instruction")
		}
		p.open.CreateProcInst(t.Target, string(t.Inst))
	case xml.Directive:
		return p.fail(NotWellFormed, "a DOCTYPE or other declaration is not allowed")
	}
	return nil
}

// checkReferences finds references to surrogates, which encoding/xml turns into U+FFFD.
func (p *parser) checkReferences(source []byte) *Error {
	if !bytes.Contains(source, []byte("&#")) {
		return nil
	}
	for _, m := range referencePattern.FindAllSubmatch(source, -1) {
		digits, base := string(m[1]), 10
		if digits[0] == 'x' {
			digits, base = digits[1:], 16
		}
		if n, err := strconv.ParseInt(digits, base, 32); err != nil || !isCharacter(rune(n)) {
			return p.fail(NotWellFormed, "XML does not allow the character %s", m[0])
		}
	}
	return nil
}

func (p *parser) start(tag xml.StartElement, source []byte) *Error {
	switch {
	case p.depth == 0 && p.doc.Root() != nil:
		return p.fail(NotWellFormed, "<%s> is a second root element", fullName(tag.Name))
	case p.depth == maxDepth:
		return p.fail(Limit, "elements are nested more than %d deep", maxDepth)
	case len(tag.Attr) > maxAttributes:
		return p.fail(Limit, "<%s> has more than %d attributes", fullName(tag.Name), maxAttributes)
	case !attributesAreSeparated(source):
		return p.fail(NotWellFormed, "<%s> lacks a space between two attributes", fullName(tag.Name))
	}
	if err := p.checkReferences(source); err != nil {
		return err
	}
	e := p.open.CreateElement(fullName(tag.Name))
	p.doc.lines[e] = p.line
	p.open = e
	p.depth++
	for i, a := range normalizedAttributes(tag, source) {
		if err := p.checkName(a.Name); err != nil {
			return err
		}
		if e.CreateAttr(fullName(a.Name), a.Value); len(e.Attr) == i {
			return p.fail(DuplicateAttribute, "<%s> has the attribute %s twice", e.FullTag(), fullName(a.Name))
		}
	}
	if err := p.checkName(tag.Name); err != nil {
		return err
	}
	return p.checkNamespaces(e)
}

func (p *parser) checkName(name xml.Name) *Error {
	if !isName(name.Local) {
		return p.fail(NotWellFormed, "%q is no valid name", fullName(name))
	}
	return nil
}

// checkNamespaces applies the constraints of Namespaces in XML 1.0.
func (p *parser) checkNamespaces(e *etree.Element) *Error {
	if e.Space != "" && Resolve(e, e.Space) == "" {
		return p.fail(NotWellFormed, "the prefix of <%s> is not declared", e.FullTag())
	}
	seen := map[xml.Name]bool{}
	for _, a := range e.Attr {
		if IsDeclaration(a) {
			prefix := declaredPrefix(a)
			if prefix == "xmlns" || a.Value == xmlnsNamespace || prefix != "" && a.Value == "" || (prefix == "xml") != (a.Value == XMLNamespace) {
				return p.fail(NotWellFormed, "%s=%q is no legal namespace declaration", a.FullKey(), a.Value)
			}
		} else if a.Space != "" {
			name := xml.Name{Space: Resolve(e, a.Space), Local: a.Key}
			if name.Space == "" {
				return p.fail(NotWellFormed, "the prefix of the attribute %s is not declared", a.FullKey())
			}
			if seen[name] {
				return p.fail(DuplicateAttribute, "<%s> has the attribute %s of %s twice", e.FullTag(), a.Key, name.Space)
			}
			seen[name] = true
		}
	}
	return nil
}

// normalizedAttributes turns literal tabs and line breaks into spaces, but not references to them (XML 1.0 3.3.3).
func normalizedAttributes(tag xml.StartElement, source []byte) []xml.Attr {
	for _, a := range tag.Attr {
		if strings.ContainsAny(a.Value, "\t\n") {
			flat := strings.NewReplacer("\t", " ", "\n", " ").Replace(string(source))
			token, _ := xml.NewDecoder(strings.NewReader(flat)).RawToken()
			if again, ok := token.(xml.StartElement); ok {
				return again.Attr
			}
		}
	}
	return tag.Attr
}

func attributesAreSeparated(tag []byte) bool {
	var quote byte
	for i, c := range tag {
		switch {
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case c == quote:
			quote = 0
			if next := tag[i+1]; !isSpace(next) && next != '/' && next != '>' {
				return false
			}
		}
	}
	return true
}

func fullName(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' }

// isName reports whether s is a name without a colon.
func isName(s string) bool {
	for i, r := range s {
		if !unicode.IsLetter(r) && r != '_' && (i == 0 || !unicode.IsDigit(r) && !unicode.IsMark(r) && r != '-' && r != '.' && r != '·') {
			return false
		}
	}
	return s != ""
}
