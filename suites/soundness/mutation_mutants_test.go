package soundness_test

import (
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// mutation is one change to a message. Its name says where, such as Via#2;branch/drop, and holds no value of one run.
type mutation struct {
	name  string
	apply func()
}

var (
	mutableParameter = regexp.MustCompile(`; ?([^;,>=]+)(?:=([^;,>]*))?`)
	mutableWord      = regexp.MustCompile(`[^<>:@/" ,]+`)
	mutableAttribute = regexp.MustCompile(` ([\w:-]+)="([^"]*)"`)
)

// mutationsOf reads from a message all that can be dropped or altered: each field, value, word, parameter and XML attribute.
func mutationsOf(m *sipmsg.Message) (all []mutation) {
	if m.IsRequest() {
		all = mutationsIn("Request-URI", m.URI, func(uri string) { m.URI = uri })
	}
	var names []string
	for _, h := range m.Headers {
		if slices.Contains(names, h.Name) {
			continue
		}
		names = append(names, h.Name)
		all = append(all, mutation{h.Name + "/drop", func() { m.Del(h.Name); m.Unframed = true }})
		values := m.Values(h.Name)
		if h.Name == "Date" {
			values = []string{h.Value}
		}
		set := func(values []string) { m.Set(h.Name, strings.Join(values, ", ")) }
		if len(values) > 1 {
			all = append(all, mutation{h.Name + "/reverse", func() { slices.Reverse(values); set(values) }})
		}
		for i, value := range values {
			name := h.Name
			if len(values) > 1 {
				name = fmt.Sprintf("%s#%d", name, i+1)
				all = append(all, mutation{name + "/drop", func() { set(slices.Delete(values, i, i+1)) }})
			}
			all = append(all, mutationsIn(name, value, func(value string) { values[i] = value; set(values) })...)
		}
	}
	if !m.IsRequest() {
		return all
	}
	body := string(m.Body)
	set := func(body string) { m.Body = []byte(body); m.Del("Content-Length") }
	for _, at := range mutableAttribute.FindAllStringSubmatchIndex(body, -1) {
		name := "@" + body[at[2]:at[3]]
		all = append(all, mutation{name + "/drop", func() { set(body[:at[0]] + body[at[1]:]) }},
			mutation{name + "/alter", func() { set(mutatedAt(body, at[4], at[5])) }})
	}
	return all
}

func mutationsIn(name, value string, set func(string)) (all []mutation) {
	head, _, _ := strings.Cut(value, ";")
	for i, at := range mutableWord.FindAllStringIndex(head, -1) {
		all = append(all, mutation{fmt.Sprintf("%s.%d/alter", name, i+1), func() { set(mutatedAt(value, at[0], at[1])) }})
	}
	for _, at := range mutableParameter.FindAllStringSubmatchIndex(value, -1) {
		name := name + ";" + value[at[2]:at[3]]
		all = append(all, mutation{name + "/drop", func() { set(value[:at[0]] + value[at[1]:]) }})
		if at[4] >= 0 {
			all = append(all, mutation{name + "/alter", func() { set(mutatedAt(value, at[4], at[5])) }})
		}
	}
	return all
}

// mutatedAt puts another value of the same kind in a place, so that the syntax stays sound where it can.
func mutatedAt(text string, from, to int) string {
	other := text[from:to] + "x"
	if number, err := strconv.ParseUint(text[from:to], 10, 16); err == nil {
		other = strconv.FormatUint((number+100)%(1<<16), 10)
	} else if ip, err := netip.ParseAddr(text[from:to]); err == nil {
		other = ip.Next().String()
	}
	return text[:from] + other + text[to:]
}
