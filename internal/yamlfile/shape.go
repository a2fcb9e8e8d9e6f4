package yamlfile

import (
	"reflect"
	"slices"
	"strings"
)

// OpenKeyed is a struct with an ",open" field, which takes these keys.
type OpenKeyed interface{ OpenKeys() []string }

// member is one tagged field of a struct.
type member struct {
	key, doc              string
	index                 []int
	typ                   reflect.Type
	enum                  []string
	min                   string
	required, short, open bool
}

// shape is how a struct is written in a file.
type shape struct {
	members  []member
	byKey    map[string]*member
	openKeys []string
	posIndex []int
}

func shapeOf(t reflect.Type) *shape {
	s := &shape{byKey: map[string]*member{}}
	s.add(t, nil)
	for i, m := range slices.Backward(s.members) {
		if !m.open {
			s.byKey[m.key] = &s.members[i]
		}
	}
	if keyed, ok := reflect.Zero(t).Interface().(OpenKeyed); ok {
		s.openKeys = keyed.OpenKeys()
	}
	return s
}

func (s *shape) add(t reflect.Type, prefix []int) {
	for i := range t.NumField() {
		field := t.Field(i)
		index := append(slices.Clone(prefix), i)
		tag, tagged := field.Tag.Lookup("key")
		key, option, _ := strings.Cut(tag, ",")
		switch {
		case field.Type == reflect.TypeFor[Pos]() && field.IsExported() && prefix == nil:
			s.posIndex = index
		case !tagged:
		case option == "inline":
			s.add(field.Type, index)
		default:
			m := member{
				key: key, doc: field.Tag.Get("doc"), index: index, typ: field.Type, min: field.Tag.Get("min"),
				required: strings.Contains(option, "required"), short: strings.Contains(option, "short"), open: option == "open",
			}
			if enum := field.Tag.Get("enum"); enum != "" {
				m.enum = strings.Split(enum, "|")
			}
			s.members = append(s.members, m)
		}
	}
}

func (s *shape) find(match func(*member) bool) *member {
	for i := range s.members {
		if match(&s.members[i]) {
			return &s.members[i]
		}
	}
	return nil
}

func (s *shape) keys() []string {
	keys := slices.Clone(s.openKeys)
	for _, m := range s.members {
		if !m.open {
			keys = append(keys, m.key)
		}
	}
	return keys
}

func isPairs(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Name() != "" && t.Implements(reflect.TypeFor[interface{ isPairs() }]())
}

// pairValue is the index of Value in Pair.
const pairValue = 2
