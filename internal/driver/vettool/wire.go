package vettool

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/verdict"
)

// DetailEnv names the variable that makes the tool print every operation of
// the packages asked for. It is no flag because flags are in the cache key of
// every dependency; whoever sets it must change the key of those packages.
const DetailEnv = "ABSVET_DETAIL"

// SpoolEnv names a folder in which the tool leaves each unit as a file, in place of printing it.
const SpoolEnv = "ABSVET_SPOOL"

// A Unit is what the tool printed for one package.
type Unit struct {
	ID string
	Summary
	Findings   []Diagnostic
	Operations []Diagnostic // only with DetailEnv
}

// A Summary holds the figures of a unit.
type Summary struct {
	Stamp      string                    `json:"stamp,omitempty"` // of the Request
	Files      int                       `json:"files"`           // a package has more when its tests are included
	Counts     map[string]verdict.Counts `json:"counts"`
	Funcs      int                       `json:"funcs"`
	Contexts   int                       `json:"contexts"`
	CallSites  int                       `json:"calls"`
	Selected   int                       `json:"selected"`
	OverBudget []string                  `json:"over,omitempty"`
	Search     verdict.Search            `json:"search,omitzero"`
}

// A Diagnostic has the fields that go vet -json documents, then absvet's own.
type Diagnostic struct {
	Category string    `json:"category"`
	Posn     string    `json:"posn"`
	End      string    `json:"end"`
	Message  string    `json:"message"`
	Fixes    []Fix     `json:"suggested_fixes,omitempty"`
	Related  []Related `json:"related,omitempty"`

	Check    string           `json:"check"`
	Func     string           `json:"func,omitempty"`
	Evidence string           `json:"evidence,omitempty"`
	Witness  *verdict.Witness `json:"witness,omitempty"`
	// Physical is set if a //line comment moves the finding. It has Posn, End and
	// the position of each step, as they are in the Go files.
	Physical []string `json:"physical,omitempty"`

	// These are set only in Unit.Operations.
	Known      []verdict.Context `json:"known,omitempty"`
	OutOfScope bool              `json:"outOfScope,omitempty"`
	Silenced   bool              `json:"silenced,omitempty"`
	Uncounted  bool              `json:"uncounted,omitempty"`
}

// Related is one step of a trace.
type Related struct {
	Posn    string `json:"posn"`
	End     string `json:"end"`
	Message string `json:"message"`
}

// A Fix is a suggested repair.
type Fix struct {
	Message string `json:"message"`
	Edits   []Edit `json:"edits"`
}

// An Edit replaces a range of bytes.
type Edit struct {
	Filename string `json:"filename"`
	Start    int    `json:"start"`
	End      int    `json:"end"`
	New      string `json:"new"`
}

// A tree is the output format of go vet: package, analyzer, diagnostics.
type tree map[string]map[string][]Diagnostic

// go vet fails on any entry of a tree but an empty list, and caches nothing
// else that the tool could write. So the summary travels in the name of an
// empty list, which lets go vet -vettool and absvet share their results.
const (
	summaryKey    = "absvet.summary "
	operationsKey = "absvet.operations"
)

func (u *Unit) encode(w io.Writer) error {
	summary, err := json.Marshal(u.Summary)
	if err != nil {
		return err
	}
	lists := map[string][]Diagnostic{summaryKey + string(summary): {}}
	for _, d := range u.Findings {
		lists[d.Check] = append(lists[d.Check], d)
	}
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	if len(u.Operations) > 0 {
		lists[operationsKey] = u.Operations
	} else {
		enc.SetIndent("", "\t")
	}
	return enc.Encode(tree{u.ID: lists})
}

// Decode reads the output of go vet -json, and calls found for each unit as it arrives.
func Decode(r io.Reader, found func(*Unit)) error {
	for dec := json.NewDecoder(r); ; {
		var t tree
		if err := dec.Decode(&t); err == io.EOF {
			return nil
		} else if err != nil {
			return fmt.Errorf("reading the output of go vet: %w", err)
		}
		for id, lists := range t {
			u := &Unit{ID: id}
			for _, key := range slices.Sorted(maps.Keys(lists)) {
				if summary, ok := strings.CutPrefix(key, summaryKey); ok {
					if err := json.Unmarshal([]byte(summary), &u.Summary); err != nil {
						return fmt.Errorf("reading the summary of %s: %w", id, err)
					}
				} else if key == operationsKey {
					u.Operations = lists[key]
				} else {
					u.Findings = append(u.Findings, lists[key]...)
				}
			}
			found(u)
		}
	}
}
