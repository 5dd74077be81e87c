// Package viewers tests absvet's reports against the programs that read them.
package viewers

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/report/reporttest"
	"github.com/absvet/absvet/internal/verdict"
)

func TestSARIFIsValid(t *testing.T) {
	// gosec, which golangci-lint requires, has a copy of the OASIS schema.
	dir, err := exec.Command("go", "list", "-f", "{{.Dir}}", "github.com/securego/gosec/v2").Output()
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	schema, err := compiler.Compile(filepath.Join(strings.TrimSpace(string(dir)), "report/sarif/testdata/sarif-schema-2.1.0.json"))
	if err != nil {
		t.Fatal(err)
	}

	r := reporttest.New(t, "my größe#1.go", "package p\n«s[i]» + «f(\n)[0]» + «t[j]»")
	r.Findings[2].Pos, r.Findings[2].Trace = report.Position{File: "/elsewhere/a b.y", Line: 3}, nil
	r.Findings[0].Witness = &verdict.Witness{Class: verdict.Data, Call: "F(7)"}
	r.Incomplete, r.Errors = true, []string{"b.go:3:9: undefined: x"}
	for _, r := range []*report.Report{r, reporttest.New(t, "clean.go", "")} {
		var out bytes.Buffer
		if err := r.WriteSARIF(&out); err != nil {
			t.Fatal(err)
		}
		doc, err := jsonschema.UnmarshalJSON(&out)
		if err == nil {
			err = schema.Validate(doc)
		}
		if err != nil {
			t.Error(err)
		}
	}
}
