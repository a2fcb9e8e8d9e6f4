package judge

import (
	"regexp"
	"slices"
	"strings"
)

// join lists phrases, without those that another one already holds.
func join(phrases []string) string {
	var kept []string
	for i, phrase := range phrases {
		repeated := slices.ContainsFunc(phrases[:i], func(other string) bool { return says(other, phrase) }) ||
			slices.ContainsFunc(phrases[i+1:], func(other string) bool { return says(other, phrase) && !says(phrase, other) })
		if phrase == "" || repeated {
			continue
		}
		// Several phrases may set out from the same status line.
		if lead, rest, more := strings.Cut(phrase, ", "); more && len(kept) > 0 && statusLead.MatchString(lead) && strings.HasPrefix(kept[0], lead) {
			phrase = rest
		}
		kept = append(kept, phrase)
	}
	return strings.ReplaceAll(strings.Join(kept, ", "), ", with <", " with <")
}

var statusLead = regexp.MustCompile(`^[1-6][0-9]{2} [A-Z]`)

// says reports whether a text begins with a phrase, or has each of its clauses.
func says(text, phrase string) bool {
	clauses := func(s string) []string {
		return strings.Split(strings.NewReplacer(", then ", ", ", ", and ", ", ").Replace(s), ", ")
	}
	if strings.HasPrefix(text, phrase) {
		return true
	}
	said := clauses(text)
	return !slices.ContainsFunc(clauses(phrase), func(clause string) bool { return !slices.Contains(said, clause) })
}

var (
	anyNamespace = regexp.MustCompile(`\*\[local-name\(\)='([^']+)'(?:( or )local-name\(\)='([^']+)')?\]`)
	textOf       = regexp.MustCompile(`^(?:translate\()?normalize-space\((?://)?([^()]+)\)(?:, ' ', ''\))?$`)
	ownPrefix    = regexp.MustCompile(`(^|[/(\[ ]|::)d:`)
	counted      = regexp.MustCompile(`count\(((?:[^()]|\([^()]*\))*)\)`)
	withText     = regexp.MustCompile(`\[normalize-space\(\.?\) ?= ?["']([^"']*)["']\]`)
	measured     = regexp.MustCompile(`string-length\(([^()]+)\)`)
	sibling      = regexp.MustCompile(`^(.*)/(following|preceding)-sibling::([^/]+)(?:/(.+))?$`)
)

// plainXPath puts an expression into words, as far as it counts or walks along siblings. A path stays a path.
func plainXPath(expression string) string {
	expression = ownPrefix.ReplaceAllString(anyNamespace.ReplaceAllString(expression, "$1$2$3"), "$1")
	expression = withText.ReplaceAllString(expression, ` with the text "$1"`)
	expression = strings.ReplaceAll(expression, ") - string-length(", ") less string-length(")
	expression = textOf.ReplaceAllString(expression, "the text of $1")
	expression = measured.ReplaceAllString(expression, "the length of the text in $1")
	if !counted.MatchString(expression) {
		return plainNodes(expression)
	}
	expression = strings.NewReplacer(") * count(", ") times count(", ") - count(", ") less count(").Replace(expression)
	return counted.ReplaceAllStringFunc(expression, func(call string) string {
		sets := strings.Split(counted.FindStringSubmatch(call)[1], " | ")
		for i, set := range sets {
			sets[i] = plainNodes(set)
		}
		return "the number of " + strings.Join(sets, " and ")
	})
}

func plainNodes(path string) string {
	if parts := sibling.FindStringSubmatch(path); parts != nil {
		words := plainNodes(parts[3]) + map[string]string{"following": " after ", "preceding": " before "}[parts[2]] + plainNodes(parts[1])
		if parts[4] != "" {
			return parts[4] + " of " + words
		}
		return words
	}
	switch path = strings.TrimPrefix(path, "//"); path {
	case "*":
		return "elements"
	case "*[1]":
		return "the element next"
	case "@*":
		return "attributes"
	case "comment()":
		return "comments"
	case "/*/*":
		return "the root's children"
	case "/*/*/*":
		return "the root's grandchildren"
	}
	return path
}

// naming adds a condition whose words name a document. A scenario's own name for it means nothing in a report.
func (c *compiler) naming(before, name, after string, read func(o *Observation, resource string) reading) {
	called := name
	if !strings.ContainsAny(name, "/$") {
		called = "the scenario's document " + quote(name)
	}
	c.add(yesNo(before+called+after, func(o *Observation) reading {
		r := read(o, o.Resource(name))
		if document := o.Documents[name]; document != nil && document.Called != "" {
			r.expected = before + document.Called + after
		}
		return r
	}))
}
