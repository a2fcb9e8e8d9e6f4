package xmldoc

import (
	"sync"
	"testing"
)

func TestXPath(t *testing.T) {
	raw := []byte(`<a xmlns="urn:d" xmlns:q="urn:o" xml:lang="en" k="1"><b>1<!--c-->0</b><q:c q:k="2">3</q:c><b>x<![CDATA[y]]></b><div xmlns="">4</div></a>`)
	const none = "(none)"
	for expr, want := range map[string]string{
		"/d:a/d:b": "10", "/a": none, "//b": none, "//div": "4", "/d:a/o:*": "3", "/d:a/d:*[2]": "xy", "count(/d:a/d:*)": "2",
		"/d:a/@xml:lang": "en", "/d:a/@k": "1", "//o:c/@k": none, "//o:c/@o:*": "2", "count(/d:a/@*)": "2", "/d:a/attribute::k": "1",
		"//div | //d:b": "10", "//d:b[2]/text()": "xy", "//d:b[last()]": "xy", "//div div 8": "0.5", "//div * 2 - 1": "7", "1 div 0": "Infinity",
		"//d:b = 'xy' and not(//d:z)": "true", "name(//o:c)": "q:c", "local-name(/*)": "a", "concat('a b', \"(\")": "a b(", "string(//d:z)": "",
		"//*[local-name()='c']/..//div": "4", "//div/preceding-sibling::d:b[1]": "xy", "//d:b[. = 'xy']": "xy", "-1": "-1", "/": "103xy4",
	} {
		x, err := CompileXPath(expr, map[string]string{"d": "urn:d", "o": "urn:o"})
		if err != nil {
			t.Error(err)
			continue
		}
		var group sync.WaitGroup
		for range 2 {
			group.Go(func() {
				if got, found, err := x.Evaluate(raw); err != nil || found != (want != none) || found && got != want {
					t.Errorf("%s: want %q, got %q, %v, %v", expr, want, got, found, err)
				}
			})
		}
		group.Wait()
		if _, _, err := x.Evaluate([]byte("<a>")); err == nil {
			t.Errorf("%s ran on ill-formed XML", expr)
		}
	}
}

func TestCompileXPathRefuses(t *testing.T) {
	for _, expr := range []string{"", "/a b", "/a]", "/a)", "a) or (b", "/a[", "/a 'x'", "/a, /b", "/p:a", "/p:*", "//namespace::*", "$v", "nosuch()", "'open", "/a/"} {
		if _, err := CompileXPath(expr, nil); err == nil {
			t.Errorf("%q compiled", expr)
		}
	}
}
