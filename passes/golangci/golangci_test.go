package golangci

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/verdict"
)

type settings = map[string]any

func TestSettings(t *testing.T) {
	build, err := register.GetPlugin("absvet")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := build(nil); err != nil {
		t.Errorf("no settings: %v", err)
	}
	p, err := build(settings{"report": "possible", "k": 3, "tests": true, "bounds": true, "noreturn": []any{"a.F", "b.G"}, "fields": nil})
	if err != nil {
		t.Fatal(err)
	}
	o := p.(plugin).suite.Options
	if o.Report != verdict.Possible || o.K != 3 || !o.Tests || !slices.Equal(o.NoReturn, []string{"a.F", "b.G"}) {
		t.Errorf("options = %+v", o)
	}
	if analyzers, err := p.BuildAnalyzers(); err != nil || fmt.Sprint(analyzers) != "[bounds absvet]" {
		t.Errorf("analyzers = %v, %v", analyzers, err)
	}
}

func TestBadSettings(t *testing.T) {
	for want, s := range map[string]settings{
		`unknown setting "depth"; the settings are bounds,`: {"depth": 1},
		"want sure, likely":   {"report": "loud"},
		"want a whole number": {"k": 1.5},
		"takes one value":     {"report": []any{"sure"}},
	} {
		if _, err := newPlugin(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want an error with %q", s, err, want)
		}
	}
}

func TestTraceIsFolded(t *testing.T) {
	fset := token.NewFileSet()
	pos := fset.AddFile("/src/a.go", -1, 10).Pos(0)
	a := &analysis.Analyzer{Name: "toy", Run: func(pass *analysis.Pass) (any, error) {
		pass.Report(analysis.Diagnostic{Message: "bad (toy)", Related: []analysis.RelatedInformation{{Pos: pos, Message: "one"}, {Pos: pos, Message: "two"}}})
		return nil, nil
	}}
	foldTraces(a)
	var got analysis.Diagnostic
	if _, err := a.Run(&analysis.Pass{Fset: fset, Report: func(d analysis.Diagnostic) { got = d }}); err != nil {
		t.Fatal(err)
	}
	if want := "bad [a.go:1: one; a.go:1: two]"; got.Message != want || got.Related != nil {
		t.Errorf("got %+v, want only the message %q", got, want)
	}
}
