// Package codec stands for a library like encoding/json.
package codec

func Unmarshal(data []byte, v any) error
