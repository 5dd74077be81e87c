package vettool

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"slices"

	"golang.org/x/tools/go/analysis/unitchecker"
)

// RequestEnv names the variable that holds a Request, as JSON.
const RequestEnv = "ABSVET_REQUEST"

// A Request is what the absvet command tells the tool outside its flags, which are in the
// cache key of every package. Whoever sends one must change the key of the packages it affects.
type Request struct {
	Flags        []string // for the packages asked for; none of them changes a fact
	Dependencies []string // the user's packages that need only their facts
}

// Stamp identifies the flags of r. A unit carries the stamp that it was judged under.
func (r Request) Stamp() string {
	if len(r.Flags) == 0 {
		return ""
	}
	return fmt.Sprintf("%.16x", sha256.Sum256(fmt.Appendf(nil, "%q", r.Flags)))
}

// readRequest returns what the request says of this unit, and sets its flags in fs.
func readRequest(cfg *unitchecker.Config, fs *flag.FlagSet) (stamp string, factsOnly bool, err error) {
	text := os.Getenv(RequestEnv)
	if text == "" || cfg.Compiler != "gc" { // the keys are changed through flags of that compiler
		return "", false, nil
	}
	var r Request
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		return "", false, fmt.Errorf("reading %s: %w", RequestEnv, err)
	}
	if cfg.VetxOnly {
		return "", slices.Contains(r.Dependencies, cfg.ImportPath), nil
	}
	return r.Stamp(), false, fs.Parse(r.Flags)
}
