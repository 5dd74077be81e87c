package witness

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// unmarshal lets json.Unmarshal of a text from the input yield any value that it could decode.
// The text of the witness is then written from that value.
func (r *run) unmarshal(c *exec.Call) bool { return r.decodeInto(c, r.wholeText(c.Args[0]), c.Args[1]) }

// decode is unmarshal for the first value of a json.Decoder.
func (r *run) decode(c *exec.Call) bool {
	decoder := c.Func.Recv.Elem
	i := decoder.FieldIndex("r")
	if i < 0 || c.Args[0].Nil() {
		return false
	}
	n := r.streamOf(c.Get(c.Args[0].At(decoder.Offset(i))))
	if !r.decodeInto(c, n, c.Args[1]) {
		return false
	}
	n.count = -1
	return true
}

func (r *run) decodeInto(c *exec.Call, text *node, target exec.Value) bool {
	t, p := c.Unbox(target)
	if text == nil || text.unusual() || t == nil || t.Kind != reflect.Pointer || p.Nil() {
		return false
	}
	n := r.child(text, asElement, t.String(), 0)
	n.origin, n.decoded = outside, true
	if n != text.kid(asElement) { // the text cannot be written from two values
		n.origin = guessed
	}
	fails := r.child(text, asFailure, "", 1)
	if !fails.made {
		fails.made, fails.value = true, r.number(fails, 0, 0, 1, term.Int64)
	}
	if c.Test(fails.value, 0) {
		c.Return(r.newError("invalid character 'a' looking for beginning of value"))
		return true
	}
	text.form = formDecoded
	r.fill(n, t.Elem, p)
	return true
}

// fill lets a decoder set what is still zero in *p.
func (r *run) fill(n *node, t *exec.Type, p exec.Value) {
	m := r.m
	if t.Kind != reflect.Struct || r.decodesItself(t) {
		if old, _ := exec.Peek(p); t.Kind == reflect.Pointer && !old.Nil() {
			n.typ, n.form = t, formPointer
			r.fill(r.child(n, asElement, "", 0), t.Elem, old)
		} else {
			m.Store(p, t, r.value(n, t))
		}
		return
	}
	n.typ, n.form, n.made = t, formLiteral, true
	id := r.newLazy(n, t)
	for _, cell := range r.openCells(t, decodedFields) {
		if old, _ := exec.Peek(p.At(cell)); old == (exec.Value{}) {
			m.Set(p.At(cell), exec.Lazy(id, cell))
		}
	}
}

// decodesItself reports whether t has a method that decides what it is decoded from.
func (s *search) decodesItself(t *exec.Type) bool {
	if t.Name == "" {
		return false
	}
	p := s.m.PointerTo(t)
	return s.m.Method(p, "UnmarshalJSON") != nil || s.m.Method(p, "UnmarshalText") != nil
}

// decodedName returns the key of a field in JSON, or "" if it has none.
func decodedName(f exec.Field) string {
	tag := reflect.StructTag(f.Tag).Get("json")
	if tag == "-" || !f.Exported() && (!f.Embedded || f.Type.Kind != reflect.Struct) {
		return ""
	}
	name, _, _ := strings.Cut(tag, ",")
	return cmp.Or(name, f.Name)
}

// document returns the JSON that decodes to the value of n.
func document(n *node) string {
	switch {
	case n == nil || n.form == formZero || n.origin == guessed:
		return "null"
	case n.form == formNumber && n.typ.Kind == reflect.Bool:
		return strconv.FormatBool(n.choice.n != 0)
	case n.form == formNumber:
		return number(n)
	case n.form == formDecoded:
		return quoteJSON(document(n.kid(asElement)))
	case n.form == formText && n.typ.Bytes():
		return `"` + base64.StdEncoding.EncodeToString([]byte(n.choice.text)) + `"`
	case n.form == formText:
		return quoteJSON(n.choice.text)
	case n.form == formPointer:
		return document(n.kid(asElement))
	case n.form == formBoxed:
		return document(n.kid(asPayload))
	case n.typ.Kind == reflect.Slice || n.typ.Kind == reflect.Array:
		var items []string
		for _, k := range n.kids {
			for len(items) <= k.index {
				items = append(items, "null")
			}
			items[k.index] = document(k)
		}
		return "[" + strings.Join(items, ",") + "]"
	}
	return "{" + strings.Join(members(n), ",") + "}"
}

func members(n *node) (list []string) {
	for i, k := range n.kids {
		switch k.role {
		case asKey:
			if i+1 < len(n.kids) {
				list = append(list, `"`+strings.Trim(document(k), `"`)+`":`+document(n.kids[i+1]))
			}
		case asPresent:
			if !k.empty() {
				list = append(list, `"`+strings.Trim(k.name, `"`)+`":`+document(k.kid(asElement)))
			}
		case asField:
			f := pointee(n.typ).Fields[k.index]
			if f.Embedded && pointee(f.Type).Kind == reflect.Struct && decodedName(f) == f.Name {
				list = append(list, members(k)...)
			} else if value := document(k); value != "null" {
				if strings.Contains(reflect.StructTag(f.Tag).Get("json"), ",string") {
					value = quoteJSON(value)
				}
				list = append(list, quoteJSON(decodedName(f))+":"+value)
			}
		}
	}
	return list
}

func quoteJSON(s string) string {
	b, _ := json.Marshal(s) // a string always can be
	return string(b)
}
