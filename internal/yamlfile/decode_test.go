package yamlfile

import (
	"reflect"
	"testing"
	"time"
)

type Limits struct {
	Count int           `key:"count" min:"1"`
	Wait  time.Duration `key:"wait"`
}

type peer struct {
	Pos  Pos
	Host string `key:"host,required,short"`
}

type settings struct {
	Name   string `key:"name,required"`
	Limits `key:",inline"`
	On     *bool         `key:"on"`
	Modes  []string      `key:"modes" enum:"udp|tcp"`
	Peers  []peer        `key:"peers"`
	Tags   Pairs[string] `key:"tags"`
	Acts   Pairs[string] `key:",open" enum:"get|put"`
}

func (settings) OpenKeys() []string { return []string{"admin"} }

// read gives a text to the decoder and to the validator.
func read(t *testing.T, text string) (s settings, decoding, validating error) {
	t.Helper()
	node, err := ParseOne("f", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	validator, err := NewValidator(GenerateSchema[settings]("settings", false))
	if err != nil {
		t.Fatal(err)
	}
	decoding = new(Decoder).Decode(node, &s)
	return s, decoding, validator.Validate(node)
}

func TestDecode(t *testing.T) {
	t.Parallel()
	got, decoding, validating := read(t, "name: 6.10\ncount:\nwait: 1m30s\non: False\nmodes: tcp\npeers:\n- a\n- host: b\ntags: {z: 1, a: 2}\nadmin: put")
	want := settings{
		Name: "6.10", Limits: Limits{Wait: 90 * time.Second}, On: new(false), Modes: []string{"tcp"},
		Peers: []peer{{Pos{"f", 7}, "a"}, {Pos{"f", 8}, "b"}},
		Tags:  Pairs[string]{{"z", Pos{"f", 9}, "1"}, {"a", Pos{"f", 9}, "2"}},
		Acts:  Pairs[string]{{"admin", Pos{"f", 10}, "put"}},
	}
	if decoding != nil || validating != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v, %v\nwant %+v", got, decoding, validating, want)
	}
}

func TestDecoderAndSchemaRefuseAlike(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"cuont: 1":              `f:2: unknown key "cuont"; did you mean "count"?`,
		"count: many":           "f:2: count takes a whole number",
		"count: 0":              "f:2: count",
		"wait: 5":               "f:2: wait takes a time such as",
		"wait: -5s":             "f:2: wait takes a time such as",
		"on: yes":               "f:2: on takes true or false",
		"modes:\n- udp\n- tpc":  `f:4: modes cannot be "tpc"; did you mean "tcp"?`,
		"admin: got":            `f:2: admin cannot be "got"; did you mean "get"?`,
		"tags: [a]":             "f:2: tags takes a map",
		"tags:\n  a.b: {c: d}":  "f:3: a.b takes a single value",
		`tags: {"a\0b": [c]}`:   "f:2: ",
		"peers:\n- a\n- {}":     `f:4: the key "host" is missing`,
		"peers:\n- hots: a":     `f:3: unknown key "hots"; did you mean "host"?`,
		"peers:\n- host: [a,b]": "f:3: host takes a single value",
	} {
		_, decoding, validating := read(t, "name: x\n"+text)
		wantError(t, text, decoding, want)
		wantError(t, text, validating, want)
	}
}

func TestValidateListsMistakesByLine(t *testing.T) {
	t.Parallel()
	_, _, err := read(t, "on: 1\nnmae: x")
	if want := "f:1: on takes true or false\nf:2: unknown key \"nmae\"; did you mean \"name\"?"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
