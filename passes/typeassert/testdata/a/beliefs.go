package a

import (
	"encoding/json"
	"errors"
	"log"
	"reflect"
)

func SharedCase(v any) int64 {
	switch v.(type) {
	case int, int64:
		return v.(int64) // want `has type int`
	case string:
		return int64(len(v.(string)))
	}
	return 0
}

func Warned(v any) string {
	if _, ok := v.(string); !ok {
		println("not a string")
	}
	return v.(string) // fails, and is only possible
}

func Refused(v any) string {
	if _, ok := v.(string); !ok {
		return ""
	}
	return v.(string)
}

func ByKind(v any) string {
	if reflect.ValueOf(v).Kind() == reflect.String {
		return v.(string) // want `has type namedString`
	}
	return ""
}

func As(err error) int {
	var p *parseError
	if errors.As(err, &p) {
		return err.(*parseError).line // fails, and is only possible
	}
	return 0
}

func Number(data []byte) int {
	var m map[string]any
	if err := json.Unmarshal(data, &m); err != nil {
		return 0
	}
	if v, ok := m["n"]; ok {
		return v.(int) // want `has type string`
	}
	return 0
}

func Name(data []byte) string {
	var m map[string]any
	if err := json.Unmarshal(data, &m); err != nil {
		return ""
	}
	return m["name"].(string) // fails, and is only possible
}

func Validated(data []byte) string {
	var m map[string]any
	if err := json.Unmarshal(data, &m); err != nil {
		return ""
	}
	for _, k := range []string{"name", "kind"} {
		if _, ok := m[k].(string); !ok {
			return ""
		}
	}
	return m["name"].(string)
}

func Fatal(v any) string {
	if _, ok := v.(int); ok {
		log.Fatal("a number")
	}
	return v.(string)
}

// An asserted bool is no test of its type.
func Flag(v any) bool {
	if v.(bool) {
		println()
	}
	return v.(bool)
}

func decode(data []byte) (map[string]any, error) {
	m := map[string]any{}
	err := json.Unmarshal(data, &m)
	return m, err
}

func Nested(data []byte) string {
	m, err := decode(data)
	if err != nil {
		return ""
	}
	user, ok := m["user"].(map[string]any)
	if !ok {
		return ""
	}
	return user["id"].(string) // want `is nil`
}
