package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"text/template"
	"time"
)

type (
	Base  struct{ ID int }
	order struct {
		Base
		Name   string          `json:"name" xml:"name,attr"`
		Tags   []string        `json:"tags,omitempty" xml:"tags>tag"`
		Price  *float64        `json:"price"`
		When   time.Time       `json:"when,omitzero"`
		Extra  map[string]any  `xml:"-"`
		Raw    json.RawMessage `xml:"-"`
		hidden int
	}
	header struct {
		Kind  uint16
		_     uint8
		Sizes [2]int32
	}
)

func (o order) Title(prefix string) string { return prefix + o.Name }

func main() {
	var o order
	text := `{"id": 7, "name": "n", "tags": ["a", "b"], "price": 2.5, "when": "2020-01-02T03:04:05Z", "Extra": {"z": [1, null], "a": true}, "Raw": [1]}`
	fmt.Println(json.Unmarshal([]byte(text), &o), json.Unmarshal([]byte(`{"name": 1}`), &o), json.Unmarshal([]byte(`{`), &o))
	fmt.Println(json.NewEncoder(os.Stdout).Encode(o))

	var back order
	data, err := xml.Marshal(o)
	fmt.Println(string(data), err, xml.Unmarshal(data, &back), back.Tags, *back.Price, back.When)

	var (
		buffer bytes.Buffer
		h      header
	)
	fmt.Println(binary.Write(&buffer, binary.BigEndian, header{Kind: 1, Sizes: [2]int32{-2, 3}}), buffer.Bytes())
	fmt.Println(binary.Read(&buffer, binary.BigEndian, &h), binary.Size(h))
	fmt.Println(h)

	t := template.Must(template.New("t").Parse(`{{.Title "the "}} {{range $i, $t := .Tags}}{{if eq $i 1}}{{$t | printf "%q"}}{{end}}{{end}} {{.Extra.a}} {{len .Tags}} {{.Nope}}`))
	fmt.Println(t.Execute(os.Stdout, o))
}
