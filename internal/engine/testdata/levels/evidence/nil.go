package evidence

import (
	"encoding/json"
	"encoding/pem"
	"errors"
	"io"
	"log"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
)

type Item struct {
	Name  string
	Tags  map[string]bool
	Owner *Item
}

func OneBranch(c bool) string {
	var it *Item
	if c {
		it = &Item{}
	}
	return it.Name // is likely: it is nil here
}

func Logged(it *Item) string {
	if it.Owner == nil {
		log.Print("no owner")
	}
	return it.Owner.Name // is likely: it.Owner == nil
}

func WrongConjunction(it *Item) bool {
	return it != nil || it.Name == "" // is sure
}

func LateTest(it *Item) string {
	name := it.Name // is likely: only after this use
	if it == nil {
		return ""
	}
	return name
}

func UnmadeMap() *Item {
	it := &Item{Name: "x"}
	it.Tags["new"] = true // is sure
	return it
}

func newItem() *Item { return &Item{Name: "x"} }

func (it *Item) tag(name string) { it.Tags[name] = true }

func UnmadeByConstructor() {
	newItem().tag("new") // is likely: field Tags
}

func ClosedEarly(url string) error {
	resp, err := http.Get(url)
	defer resp.Body.Close() // is likely: with an error
	return err
}

func WrongError(a, b string) (int64, error) {
	x, err := os.Stat(a)
	if err != nil {
		return 0, err
	}
	y, err2 := os.Stat(b)
	if err != nil {
		return 0, err2
	}
	return x.Size() + y.Size(), nil // is likely: y may be nil
}

func OneErrorHandled(name string) bool {
	info, err := os.Stat(name)
	if errors.Is(err, os.ErrNotExist) {
		return false
	}
	return info.IsDir() // is likely: info may be nil
}

func NilError(r io.Reader) string {
	n, err := r.Read(nil)
	if err != nil || n == 0 {
		return err.Error() // is likely: err may be nil
	}
	return ""
}

type Store interface {
	Get(key string) (*Item, error)
}

func ByConvention(s Store) string {
	it, err := s.Get("k")
	if err != nil {
		log.Print(it.Name) // is likely: when it fails
		return ""
	}
	return it.Name // is unproven
}

func Fatal(s Store, logger interface{ Fatal(...any) }) string {
	it, err := s.Get("k")
	if err != nil {
		logger.Fatal(err)
	}
	return it.Name // is unproven
}

func Block(data []byte) []byte {
	block, _ := pem.Decode(data)
	return block.Bytes // is likely: pem.Decode
}

func Missing(m map[string]*Item) string {
	it, ok := m["k"]
	if !ok {
		log.Print("missing")
	}
	return it.Name // is likely: absent
}

func Unchecked(m map[string]*Item) string {
	return m["k"].Name // is possible: absent
}

func Created(m map[string]*Item) string {
	it, ok := m["k"]
	if !ok {
		it = &Item{}
		m["k"] = it
	}
	return it.Name
}

type config struct {
	Limits *struct{ Max int } `json:"limits"`
}

func Decoded(data []byte) (int, error) {
	var c config
	if err := json.Unmarshal(data, &c); err != nil {
		return 0, err
	}
	return c.Limits.Max, nil // is likely: omits it
}

func FilledIn(data []byte, init func(**Item)) string {
	var a, b *Item
	init(&a)
	if json.Unmarshal(data, &b) != nil {
		return ""
	}
	return a.Name + b.Name
}

func nameOf(it *Item, wanted bool) string {
	if !wanted {
		return ""
	}
	return it.Name
}

func Passed(wanted bool) string {
	_ = nameOf(nil, false)
	_ = nameOf(nil, wanted)  // is possible: may not reach
	return nameOf(nil, true) // is sure
}

func ownerOf(it *Item) *Item {
	if it == nil {
		return nil
	}
	return it.Owner
}

func Defensive(it *Item) string {
	return ownerOf(it).Name // is possible
}

func Provoked() (failed bool) {
	defer func() { failed = recover() != nil }()
	var it *Item
	return it.Name == "" // is unproven
}

func Sizes(root string) (total int64) {
	filepath.Walk(root, func(path string, info os.FileInfo, err error) error {
		total += info.Size() // is likely: cannot read a file
		return err
	})
	filepath.Walk(root, func(path string, info os.FileInfo, err error) error {
		if err == nil {
			total += info.Size()
		}
		return err
	})
	return total
}

func Closed(items chan *Item) string {
	it, ok := <-items
	if !ok {
		log.Print("closed")
	}
	return it.Name // is likely: closed
}

func ByName(name string) string {
	var it *Item
	switch name {
	case "one":
		it = &Item{Name: "1"}
	case "two":
		it = &Item{Name: "2"}
	}
	return it.Name // is likely: it is nil here
}

func byName(items []*Item, name string) *Item {
	for _, it := range items {
		if it != nil && it.Name == name {
			return it
		}
	}
	return nil
}

func OwnerOf(items []*Item, name string) *Item {
	return byName(items, name).Owner // is possible: byName returns nil here
}

func Kinds(settings map[string]any, v any) (kinds []reflect.Kind) {
	for _, value := range settings {
		kinds = append(kinds, reflect.TypeOf(value).Kind()) // is likely: nil interface
	}
	return append(kinds, reflect.TypeOf(v).Kind()) // is possible
}
