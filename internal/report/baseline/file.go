package baseline

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/report"
)

const version = 1

type document struct {
	Version  int     `json:"version"`
	Findings []entry `json:"findings"`
}

// Read reads a baseline. If there is no such file, the error is [io/fs.ErrNotExist].
func Read(path string) (*Baseline, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w", err)
	}
	entries, err := parse(toUTF8(data))
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline %s: %w; repair it, or remove it and run absvet -write-baseline", path, err)
	}
	return &Baseline{entries}, nil
}

func parse(data []byte) ([]entry, error) {
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		return nil, errors.New("it is empty")
	case !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0:
		return nil, errors.New("it is neither UTF-8 nor UTF-16 with a byte-order mark")
	case bytes.Contains(data, []byte("\n<<<<<<< ")):
		return nil, errors.New("it has an unresolved merge conflict")
	}
	var doc document
	err := json.Unmarshal(data, &doc)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
	}
	switch {
	case doc.Version > version:
		return nil, fmt.Errorf("it has version %d, from a newer absvet; this one reads version %d", doc.Version, version)
	case err != nil || doc.Version != version || doc.Findings == nil:
		return nil, fmt.Errorf(`it is not of the form {"version": %d, "findings": [...]}`, version)
	}
	for i, e := range doc.Findings {
		if e.Package == "" || e.Check == "" || e.Code == "" {
			return nil, fmt.Errorf("finding %d lacks its package, check or code", i+1)
		}
	}
	return doc.Findings, nil
}

// toUTF8 undoes what an editor does when it saves with a byte-order mark.
func toUTF8(data []byte) []byte {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(data) >= 2 && len(data)%2 == 0 && order.Uint16(data) == 0xfeff {
			units := make([]uint16, len(data)/2)
			for i := range units {
				units[i] = order.Uint16(data[2*i:])
			}
			data = []byte(string(utf16.Decode(units)))
			break
		}
	}
	return bytes.TrimLeft(data, "\ufeff")
}

// Write replaces the file at path with the baseline, atomically.
func (b *Baseline) Write(path string) error {
	return report.WriteFile(path, func(w io.Writer) error {
		return report.WriteIndented(w, document{version, append([]entry{}, b.entries...)})
	})
}
