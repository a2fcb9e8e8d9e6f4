package judge

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/scenarios"
)

// text is a value that may be absent.
type text struct {
	Text    string
	Present bool
}

func (t text) reading(name string) reading {
	if !t.Present {
		return reading{value: t, shown: "no " + name}
	}
	return reading{value: t, shown: name + " " + quote(t.Text), offending: t.Text}
}

// quote shows a value, cut to a length that fits a report's line.
func quote(value string) string {
	const longest = 200
	if len(value) > longest {
		value = strings.ToValidUTF8(value[:longest], "") + "…"
	}
	value = strings.NewReplacer("\r", `\r`, "\n", `\n`).Replace(value)
	if strings.Contains(value, `"`) {
		return "'" + value + "'"
	}
	return `"` + value + `"`
}

// BareETag strips the weak mark and quotes: HTTP has them and xcap-diff does not.
func BareETag(tag string) string {
	return strings.Trim(strings.TrimPrefix(strings.TrimSpace(tag), "W/"), `"`)
}

// showETag takes a text in parentheses for the words that a scenario has saved in place of a tag that never came.
func showETag(tag string) string {
	if strings.HasPrefix(tag, "(") && strings.HasSuffix(tag, ")") {
		return tag[1 : len(tag)-1]
	}
	return quote(BareETag(tag))
}

// value adds a condition on a named piece of text.
func (c *compiler) value(name string, v scenarios.Value, read func(*Observation) reading) {
	matcher, expected, err := valueMatcher(v)
	if err != nil {
		c.refuse(fmt.Errorf("%s: %w", name, err))
		return
	}
	c.add(condition{expected: name + " " + expected, matcher: matcher, read: func(o *Observation) reading {
		r := read(o)
		if got, ok := r.value.(text); ok && !got.Present && v.Present == nil && name != "body" && compares(v.Not) {
			return unknown(r.shown)
		}
		return r
	}})
}

// compares reports whether a value is held against another, which takes two.
func compares(v *scenarios.Value) bool {
	return v != nil && (v.Equals != nil || v.Token != nil || v.ETag+v.AtLeast+v.AtMost != "")
}

// field reads a header field, or with a name such as "Subscription-State;expires" one of its parameters.
func field(m *Message, name string) text {
	name, parameter, narrowed := strings.Cut(name, ";")
	value, present := m.Field(name)
	if narrowed {
		value, present = sipmsg.FindParam(value, parameter)
	}
	return text{value, present}
}

// hasToken looks at each item of a list. An authentication scheme ends at a space.
func hasToken(value string, tokens []string) bool {
	list := sipmsg.Message{Headers: []sipmsg.Header{{Name: "Accept", Value: value}}}
	return slices.ContainsFunc(list.Values("Accept"), func(item string) bool {
		word, _, _ := strings.Cut(strings.ReplaceAll(sipmsg.BareValue(item), "\t", " "), " ")
		return slices.ContainsFunc(tokens, func(token string) bool { return strings.EqualFold(token, word) })
	})
}

func valueMatcher(v scenarios.Value) (types.GomegaMatcher, string, error) {
	var matchers []types.GomegaMatcher
	var words []string
	onText := func(description string, matcher types.GomegaMatcher) {
		matchers = append(matchers, gomega.HaveField("Present", true), gomega.HaveField("Text", matcher))
		words = append(words, description)
	}
	if v.Present != nil {
		matchers = append(matchers, gomega.HaveField("Present", *v.Present))
		words = append(words, map[bool]string{true: "present", false: "absent"}[*v.Present])
	}
	if v.Equals != nil {
		onText(quote(*v.Equals), gomega.Equal(*v.Equals))
	}
	if v.Contains != "" {
		onText("containing "+quote(v.Contains), gomega.ContainSubstring("%s", v.Contains))
	}
	if v.Matches != "" {
		if _, err := regexp.Compile(v.Matches); err != nil {
			return nil, "", err
		}
		onText("matching "+v.Matches, gomega.MatchRegexp("%s", v.Matches))
	}
	if v.Token != nil {
		onText(strings.Join(*v.Token, " or "), gomega.Satisfy(func(value string) bool { return hasToken(value, *v.Token) }))
	}
	if v.ETag != "" {
		onText(showETag(v.ETag), gomega.WithTransform(BareETag, gomega.Equal(BareETag(v.ETag))))
	}
	for _, bound := range []struct{ limit, comparator, words string }{{v.AtLeast, ">=", "at least "}, {v.AtMost, "<=", "at most "}} {
		if bound.limit == "" {
			continue
		}
		limit, err := parseNumber(bound.limit)
		if err != nil {
			return nil, "", fmt.Errorf("%q is not a number", bound.limit)
		}
		onText(bound.words+bound.limit, gomega.WithTransform(parseNumber, gomega.BeNumerically(bound.comparator, limit)))
	}
	if v.Not != nil {
		matcher, description, err := valueMatcher(*v.Not)
		if err != nil {
			return nil, "", err
		}
		description = strings.NewReplacer("not at least ", "below ", "not at most ", "above ").Replace("not " + description)
		matchers, words = append(matchers, gomega.Not(matcher)), append(words, description)
	}
	if matchers == nil {
		return nil, "", errors.New("the value has no condition; write {present: true} for any value")
	}
	return gomega.And(matchers...), cmp.Or(v.Means, strings.Join(words, " and ")), nil
}

var decimal = regexp.MustCompile(`^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)$`)

func parseNumber(text string) (float64, error) {
	if text = strings.TrimSpace(text); !decimal.MatchString(text) {
		return 0, fmt.Errorf("%q is no decimal number", text)
	}
	return strconv.ParseFloat(text, 64)
}
