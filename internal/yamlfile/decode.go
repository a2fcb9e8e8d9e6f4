package yamlfile

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
)

// Decoder fills structs from nodes. The zero value is ready, and safe for concurrent use.
type Decoder struct {
	shapes sync.Map // reflect.Type to *shape
}

// Decode fills the struct that into points to. A list may be written as its only item.
func (d *Decoder) Decode(node *Node, into any) error {
	return d.decode(node, reflect.ValueOf(into).Elem(), &member{key: "the document"})
}

func (d *Decoder) decode(node *Node, v reflect.Value, m *member) error {
	switch {
	case v.Type() == reflect.TypeFor[*Node]():
		v.Set(reflect.ValueOf(node))
		return nil
	case node.Kind == Null:
		return nil
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return d.decode(node, v.Elem(), m)
	case isPairs(v.Type()):
		if node.Kind != Map {
			return node.Pos.Errorf("%s takes a map", m.key)
		}
		v.Set(reflect.MakeSlice(v.Type(), 0, len(node.Fields)))
		for _, field := range node.Fields {
			if err := d.appendPair(field, v, m); err != nil {
				return err
			}
		}
		return nil
	case v.Kind() == reflect.Slice:
		items := node.Elements()
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
		for i, item := range items {
			if err := d.decode(item, v.Index(i), m); err != nil {
				return err
			}
		}
		return nil
	case v.Kind() == reflect.Struct:
		return d.decodeStruct(node, v, m)
	case node.Kind != Scalar:
		return node.Pos.Errorf("%s takes a single value; quote it if it starts with { or [", m.key)
	}
	return decodeScalar(node, v, m)
}

func (d *Decoder) appendPair(field Field, pairs reflect.Value, m *member) error {
	last := pairs.Len()
	pairs.Grow(1)
	pairs.SetLen(last + 1)
	pair := pairs.Index(last)
	pair.Field(0).SetString(field.Key)
	setPos(pair.Field(1), field.Pos)
	return d.decode(field.Value, pair.Field(pairValue), &member{key: field.Key, enum: m.enum})
}

// setPos goes through a pointer, since reflect.ValueOf(pos) would allocate.
func setPos(v reflect.Value, pos Pos) { *v.Addr().Interface().(*Pos) = pos }

func (d *Decoder) shape(t reflect.Type) *shape {
	known, ok := d.shapes.Load(t)
	if !ok {
		known, _ = d.shapes.LoadOrStore(t, shapeOf(t))
	}
	return known.(*shape)
}

func (d *Decoder) decodeStruct(node *Node, v reflect.Value, parent *member) error {
	s := d.shape(v.Type())
	if s.posIndex != nil {
		setPos(v.FieldByIndex(s.posIndex), node.Pos)
	}
	if node.Kind != Map {
		short := s.find(func(m *member) bool { return m.short })
		if short == nil {
			return node.Pos.Errorf("%s takes a map", parent.key)
		}
		return d.decode(node, v.FieldByIndex(short.index), short)
	}
	for _, field := range node.Fields {
		var err error
		if m := s.byKey[field.Key]; m != nil {
			err = d.decode(field.Value, v.FieldByIndex(m.index), m)
		} else if slices.Contains(s.openKeys, field.Key) {
			open := s.find(func(m *member) bool { return m.open })
			err = d.appendPair(field, v.FieldByIndex(open.index), open)
		} else {
			err = unknownKey(field.Pos, field.Key, s.keys())
		}
		if err != nil {
			return err
		}
	}
	missing := s.find(func(m *member) bool {
		return m.required && (node.Get(m.key) == nil || node.Get(m.key).Kind == Null)
	})
	if missing != nil {
		return node.Pos.Errorf("the key %q is missing", missing.key)
	}
	return nil
}

func unknownKey(pos Pos, key string, valid []string) error {
	return pos.Errorf("unknown key %q%s", key, nearest.Hint(key, valid))
}

func notInEnum(pos Pos, key, value string, enum []string) error {
	items := strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })
	if len(items) > 1 && !slices.ContainsFunc(items, func(item string) bool { return !slices.Contains(enum, item) }) {
		return pos.Errorf("%s cannot be %q, which is one text; a list is written [%s]", key, value, strings.Join(items, ", "))
	}
	return pos.Errorf("%s cannot be %q%s (one of: %s)", key, value, nearest.Hint(value, enum), strings.Join(enum, ", "))
}

func decodeScalar(node *Node, v reflect.Value, m *member) error {
	if m.enum != nil && !slices.Contains(m.enum, node.Text) {
		return notInEnum(node.Pos, m.key, node.Text, m.enum)
	}
	switch {
	case v.Type() == reflect.TypeFor[time.Duration]():
		duration, err := time.ParseDuration(node.Text)
		if err != nil || duration <= 0 {
			return node.Pos.Errorf("%s takes a time such as 500ms or 10s, not %q", m.key, node.Text)
		}
		v.SetInt(int64(duration))
	case v.Kind() == reflect.Int:
		number, err := strconv.Atoi(node.Text)
		if err != nil {
			return node.Pos.Errorf("%s takes a whole number, not %q", m.key, node.Text)
		}
		if least, err := strconv.Atoi(m.min); err == nil && number < least {
			return node.Pos.Errorf("%s must be at least %d", m.key, least)
		}
		v.SetInt(int64(number))
	case v.Kind() == reflect.Bool:
		value, ok := parseBool(node.Text)
		if !ok {
			return node.Pos.Errorf("%s takes true or false, not %q", m.key, node.Text)
		}
		v.SetBool(value)
	default:
		v.SetString(node.Text)
	}
	return nil
}

func parseBool(text string) (value, ok bool) {
	value = strings.EqualFold(text, "true")
	return value, value || strings.EqualFold(text, "false")
}
