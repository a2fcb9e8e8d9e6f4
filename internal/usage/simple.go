package usage

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

const whitespace = " \t\r\n"

// simpleType is a set of values.
type simpleType struct {
	builtin    string // its name in XML Schema, or "" once restricted
	base       string // the built-in that it is derived from
	wanted     string // the set in words
	accepts    func(value string) bool
	keepSpaces bool
	hasDefault bool
}

func (t *simpleType) allows(raw string) bool {
	if raw == "" && t.hasDefault {
		return true
	}
	if !t.keepSpaces {
		raw = strings.Trim(raw, whitespace)
	}
	return t.accepts(raw)
}

func lazyPattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}

const uriCharacter = `(?:[^%/?#\[\]:@]|%[0-9A-Fa-f]{2})` // XML Schema takes spaces and the like as if escaped

var (
	typeSpecPattern = lazyPattern(`^(\w+)(?:<(.+)>)?(=.+)?$`)
	decimalPattern  = lazyPattern(`^[+-]?(?:\d+\.?\d*|\.\d+)$`)
	hexPattern      = lazyPattern(`^(?:[0-9A-Fa-f]{2})*$`)
	durationPattern = lazyPattern(`^-?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(?:(\d+)\.?\d*|\.\d+)S)?)?$`)
	// An RFC 3986 URI reference. C stands for uriCharacter, and P for a character of a path.
	uriPattern = lazyPattern(strings.NewReplacer("C", uriCharacter, "P", `(?:`+uriCharacter+`|[:@/])`).Replace(
		`^(?:(?:[A-Za-z][A-Za-z0-9+.-]*:)?//(?:(?:C|:)*@)?(?:\[[^\]]*\]|C*)(?::\d+)?(?:/P*)?` +
			`|(?:[A-Za-z][A-Za-z0-9+.-]*:/?|/)(?:(?:C|[:@])P*)?|(?:(?:C|@)+(?:/P*)?)?)(?:\?(?:P|\?)*)?(?:#(?:P|[?\[\]])*)?$`))
)

func builtinType(name string) (*simpleType, bool) {
	t := &simpleType{builtin: name, accepts: func(string) bool { return true }}
	switch name {
	case "string":
		t.keepSpaces = true
	case "token":
		t.base = "string"
	case "boolean":
		t.wanted, t.accepts = "true or false", func(v string) bool { return v == "true" || v == "false" || v == "1" || v == "0" }
	case "anyURI":
		t.wanted, t.accepts = "a URI", uriPattern().MatchString
	case "hexBinary":
		t.wanted, t.accepts = "pairs of hexadecimal digits", hexPattern().MatchString
	case "duration":
		t.wanted, t.accepts = "a duration", isDuration
	case "decimal":
		t.wanted, t.accepts = "a decimal number", decimalPattern().MatchString
	case "nonNegativeInteger":
		t.limit(0, math.MaxInt64)
	case "positiveInteger":
		t.base = "nonNegativeInteger"
		t.limit(1, math.MaxInt64)
	case "unsignedInt":
		t.base, t.accepts = "nonNegativeInteger", isDigits
		t.limit(0, math.MaxUint32)
	case "unsignedShort":
		t.base, t.accepts = "unsignedInt", isDigits
		t.limit(0, math.MaxUint16)
	case "unsignedByte":
		t.base, t.accepts = "unsignedShort", isDigits
		t.limit(0, math.MaxUint8)
	default:
		return nil, false
	}
	return t, true
}

// derivesFrom reports whether a built-in type may stand in for another.
func (t *simpleType) derivesFrom(builtin string) bool {
	base, derived := builtinType(t.base)
	return t.builtin == builtin || derived && base.derivesFrom(builtin)
}

func (t *simpleType) restrict(wanted string, also func(string) bool) {
	before := t.accepts
	t.wanted, t.accepts = wanted, func(v string) bool { return before(v) && also(v) }
}

func (t *simpleType) limit(low, high int64) {
	t.restrict(rangeInWords(low, high), func(v string) bool {
		n, ok := integer(v)
		return ok && low <= n && n <= high
	})
}

func rangeInWords(low, high int64) string {
	if high == math.MaxInt64 {
		return fmt.Sprintf("an integer of at least %d", low)
	}
	return fmt.Sprintf("an integer from %d to %d", low, high)
}

func parseSimpleType(spec string) (*simpleType, error) {
	m := typeSpecPattern().FindStringSubmatch(spec)
	if m == nil {
		return nil, fmt.Errorf("%q is no type", spec)
	}
	t, known := builtinType(m[1])
	if !known {
		return nil, fmt.Errorf("%q is no type", spec)
	}
	t.hasDefault = m[3] != ""
	facet := m[2]
	if facet == "" {
		return t, nil
	}
	t.builtin = ""
	var low, high int64
	if _, err := fmt.Sscanf(facet, "%d..%d", &low, &high); err == nil {
		t.limit(low, high)
	} else if digits, err := strconv.Atoi(facet); err == nil {
		t.restrict(fmt.Sprintf("a number of at most %d digits", digits), func(v string) bool {
			whole, fraction, _ := strings.Cut(v, ".")
			return len(strings.TrimLeft(whole, "+-0"))+len(strings.TrimRight(fraction, "0")) <= digits
		})
	} else {
		values := strings.Split(facet, "|")
		t.restrict("one of "+strings.Join(values, ", "), func(v string) bool { return slices.Contains(values, v) })
	}
	return t, nil
}

// integer reads an integer of any length. One beyond int64 becomes the nearest that fits.
func integer(value string) (int64, bool) {
	n, err := strconv.ParseInt(value, 10, 64)
	return n, err == nil || errors.Is(err, strconv.ErrRange) && isDigits(value[1:])
}

func isDigits(value string) bool { return value != "" && strings.Trim(value, "0123456789") == "" }

func isDuration(value string) bool {
	m := durationPattern().FindStringSubmatch(value)
	if m == nil || strings.HasSuffix(value, "P") || strings.HasSuffix(value, "T") {
		return false
	}
	// XML Schema lets a processor bound each field.
	return !slices.ContainsFunc(m[1:], func(field string) bool {
		n, _ := integer(field)
		return n == math.MaxInt64
	})
}
