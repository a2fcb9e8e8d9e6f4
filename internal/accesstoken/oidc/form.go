package oidc

import (
	"bytes"
	"cmp"
	"errors"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// form is an HTML form as a browser would submit it untouched.
type form struct {
	action string
	get    bool
	values url.Values
	// username and password are names of fields.
	username, password string
	pressed            bool
}

// findForm returns the form that asks for a password, or else the first, or nil.
// It reads tokens and builds no tree, in which a form inside a table would lose its fields.
func findForm(body []byte) *form {
	var forms []*form
	var open *form
	for z := html.NewTokenizer(bytes.NewReader(body)); z.Next() != html.ErrorToken; {
		switch tag := z.Token(); {
		case tag.Type == html.EndTagToken && tag.Data == "form":
			open = nil
		case tag.Type != html.StartTagToken && tag.Type != html.SelfClosingTagToken:
		case tag.Data == "form":
			open = &form{action: attribute(tag, "action"), get: !strings.EqualFold(attribute(tag, "method"), "post"), values: url.Values{}}
			forms = append(forms, open)
		case open != nil && tag.Data == "input":
			open.add(tag, "text")
		case open != nil && tag.Data == "button":
			open.add(tag, "submit")
		}
	}
	if forms == nil {
		return nil
	}
	return forms[max(0, slices.IndexFunc(forms, func(f *form) bool { return f.password != "" }))]
}

func (f *form) add(field html.Token, defaultKind string) {
	name, value := attribute(field, "name"), attribute(field, "value")
	switch strings.ToLower(cmp.Or(attribute(field, "type"), defaultKind)) {
	case "submit":
		// Enter presses the first button alone; a later one may be Cancel.
		if f.pressed {
			return
		}
		f.pressed = true
	case "password":
		f.password = cmp.Or(f.password, name)
	case "text", "email", "tel", "url":
		f.username = cmp.Or(f.username, name)
	case "checkbox", "radio":
		if !slices.ContainsFunc(field.Attr, func(a html.Attribute) bool { return a.Key == "checked" }) {
			return
		}
		value = cmp.Or(value, "on")
	case "button", "reset":
		return
	}
	if name != "" {
		f.values.Add(name, value)
	}
}

func attribute(tag html.Token, name string) string {
	for _, a := range tag.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func (f *form) submission(base *url.URL) (request, error) {
	action, err := base.Parse(strings.TrimSpace(f.action))
	if err != nil {
		return request{}, errors.New("the action of the login form is no URL")
	}
	if f.get {
		action.RawQuery = f.values.Encode()
		return request{url: action}, nil
	}
	return request{url: action, form: f.values}, nil
}
