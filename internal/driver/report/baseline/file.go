package baseline

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/driver/report"
)

const version = 2

type document struct {
	Version  int      `json:"version"`
	Findings []*entry `json:"findings"`
}

// Read reads a baseline. If there is no such file, the error is [io/fs.ErrNotExist].
func Read(path string) (*Baseline, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w", err)
	}
	b, err := New(path)
	if err != nil {
		return nil, err
	}
	data = toUTF8(data)
	if b.entries, err = parse(data); err != nil {
		return nil, fmt.Errorf("cannot read the baseline %s: %w; repair it, or remove it and run absvet -write-baseline", path, err)
	}
	b.readGaps(data)
	return b, nil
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
		return nil, fmt.Errorf("it has version %d, from a newer absvet; this one reads up to version %d", doc.Version, version)
	case err != nil || doc.Version < 1 || doc.Findings == nil:
		return nil, fmt.Errorf(`it is not of the form {"version": %d, "findings": [...]}`, version)
	}
	var entries []entry
	for i, e := range doc.Findings {
		if e == nil {
			continue // it ends the list
		}
		if e.Package == "" || e.Check == "" || e.Code == "" && e.legacy() {
			return nil, fmt.Errorf("finding %d lacks its package, check or code", i+1)
		}
		entries = append(entries, *e)
	}
	return entries, nil
}

// readGaps notes the empty lines around the entries, if the file is laid out as Write left it.
func (b *Baseline) readGaps(data []byte) {
	var gaps []int
	empty := 0
	for line := range bytes.Lines(data) {
		if line = bytes.TrimSpace(line); len(line) == 0 {
			empty++
		} else if bytes.HasPrefix(line, []byte(`{"package":`)) || string(line) == lastLine {
			gaps, empty = append(gaps, empty), 0
		}
	}
	if len(gaps) == len(b.entries)+1 {
		for i := range b.entries {
			b.entries[i].gap = gaps[i]
		}
		b.tail = gaps[len(b.entries)]
	}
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

// lastLine lets every entry end with a comma.
const lastLine = "null]}"

// Write replaces the file at path with the baseline, atomically.
//
// git merges two edits only if a line that neither touches stands between them. So an entry
// is one line with an empty one before it, and the empty line stays when the entry goes.
func (b *Baseline) Write(path string) error {
	var out bytes.Buffer
	fmt.Fprintf(&out, "{\"version\": %d, \"findings\": [\n", version)
	enc := json.NewEncoder(&out)
	enc.SetEscapeHTML(false)
	for _, e := range b.entries {
		out.WriteString(strings.Repeat("\n", max(e.gap, 1)))
		if err := enc.Encode(e); err != nil {
			return err
		}
		out.Truncate(out.Len() - 1)
		out.WriteString(",\n")
	}
	out.WriteString(strings.Repeat("\n", b.tail) + lastLine + "\n")
	return report.WriteFile(path, func(w io.Writer) error {
		_, err := out.WriteTo(w)
		return err
	})
}
