package report_test

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/report/page"
	"github.com/absvet/absvet/internal/driver/report/reporttest"
	"github.com/absvet/absvet/internal/verdict"
)

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestFormats(t *testing.T) {
	r := reporttest.New(t, "a,b.go", "package p\n\t世 := «m[`%\x1b\n::x`]» + 1\n\t世 = «s[i]» // \x1b[2J\n")
	r.Stats.Counts.Add("bounds", verdict.Counts{verdict.Proved: 9412, verdict.Unproven: 816})
	for name, test := range map[string]struct {
		write func(io.Writer) error
		want  string
	}{
		"text": {r.WriteText, "a,b.go:2:9: m[`%\\x1b\\x0a::x`] may fail (bounds)\na,b.go:1:1: \tit starts here\n" +
			"a,b.go:4:8: s[i] may fail (bounds)\na,b.go:1:1: \tit starts here\n"},
		"github": {r.WriteGitHub,
			"::error file=a%2Cb.go,line=2,col=7,title=absvet bounds (likely)::m[`%25\\x1b\\x0a::x`] may fail (bounds)%0Aa,b.go:1: it starts here\n" +
				"::error file=a%2Cb.go,line=4,col=6,endColumn=10,title=absvet bounds (likely)::s[i] may fail (bounds)%0Aa,b.go:1: it starts here\n"},
		"pretty": {func(w io.Writer) error { return r.WritePretty(w, false) }, strings.ReplaceAll(`a,b.go:2:9: m['%\x1b\x0a::x'] may fail (bounds)
     2 | 世 := m['%\x1b
       |       ^^^^^^^^ likely
    a,b.go:1:1: it starts here
         1 | package p

a,b.go:4:8: s[i] may fail (bounds)
     4 | 世 = s[i] // \x1b[2J
       |      ^^^^ likely
    a,b.go:1:1: it starts here
         1 | package p

2 findings; 9,412 of 10,230 operations proved
`, "'", "`")},
	} {
		if got := written(t, test.write); got != test.want {
			t.Errorf("%s:\n%s\nwant:\n%s", name, got, test.want)
		}
	}

	var doc struct {
		Findings []struct{ Message, File string }
	}
	if err := json.Unmarshal([]byte(written(t, r.WriteJSON)), &doc); err != nil {
		t.Fatal(err)
	}
	if f := doc.Findings[0]; f.Message != r.Findings[0].Message || f.File != "a,b.go" {
		t.Errorf("JSON has %+v", f)
	}
}

func TestSARIFKeepsSourceFromBecomingMarkup(t *testing.T) {
	got := written(t, reporttest.New(t, "a.go", "«fs[i](T{0})»").WriteSARIF)
	if want := `"text": "fs\\[i\\](T{{0}}) may fail"`; !strings.Contains(got, want) {
		t.Errorf("no %s in\n%s", want, got)
	}
}

func TestSourceThatIsGone(t *testing.T) {
	r := reporttest.New(t, "a.go", "«s[i]»")
	r.Findings[0].Pos = report.Position{File: filepath.Join(r.Dir, "parser.y"), Line: 70}
	got := written(t, func(w io.Writer) error { return r.WritePretty(w, false) })
	if want := "parser.y:70: s[i] may fail (bounds)\n    a.go:1:1:"; !strings.HasPrefix(got, want) {
		t.Errorf("got\n%s\nwant it to start\n%s", got, want)
	}
}

func TestFingerprints(t *testing.T) {
	prints := func(name, source string) (all []string) {
		for _, f := range reporttest.New(t, name, source).Findings {
			all = append(all, f.Fingerprint)
		}
		return all
	}
	before := prints("a.go", "«f(a, b+1)[i]»\n«s[i]»\n«s[i]»")
	after := prints("b.go", "\ufeff\r\n\t«f(\r\n\t\ta, // why\r\n\t\tb + 1,\r\n\t)[i]»\r\n«s[j]»; «s[ i ]»; «s[i]»")
	if before[0] != after[0] || before[1] != after[2] || before[2] != after[3] {
		t.Errorf("moving and reformatting changed %v to %v", before, after)
	}
	if after[1] == after[2] || after[2] == after[3] {
		t.Errorf("two findings share a fingerprint: %v", after)
	}
}

func TestWriteFileIsAtomic(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	for _, step := range []struct {
		text string
		err  error
	}{{"old", nil}, {"half", errors.New("disk full")}} {
		err := report.WriteFile(path, func(w io.Writer) error {
			_, err := io.WriteString(w, step.text)
			return errors.Join(err, step.err)
		})
		if !errors.Is(err, step.err) {
			t.Fatalf("error = %v, want %v", err, step.err)
		}
	}
	data, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(data) != "old" || len(entries) != 1 {
		t.Errorf("the file has %q, and its folder %v", data, entries)
	}
}

func TestSARIFForGitHub(t *testing.T) {
	type log struct {
		Runs []struct {
			Results []struct {
				Level               string
				PartialFingerprints map[string]string
			}
		}
	}
	read := func(r *report.Report) (doc log) {
		if err := json.Unmarshal([]byte(written(t, r.WriteSARIF)), &doc); err != nil {
			t.Fatal(err)
		}
		return doc
	}
	// GitHub's upload action gives these hashes for this file.
	r := reporttest.New(t, "a.go", " «a»\r\nb\n  \t\tc\n «d»")
	for i, want := range []string{"271789c17abda88f:1", "a23a3dc5e078b07b:1"} {
		if got := read(r).Runs[0].Results[i].PartialFingerprints["primaryLocationLineHash"]; got != want {
			t.Errorf("hash %d is %s, want %s", i, got, want)
		}
	}

	weak := report.Finding{Check: "bounds", Level: verdict.Unproven, Pos: r.Findings[0].Pos}
	r.Findings = append(slices.Repeat([]report.Finding{weak}, report.MaxSARIFResults), r.Findings[0])
	if results := read(r).Runs[0].Results; len(results) != report.MaxSARIFResults || results[0].Level != "error" {
		t.Errorf("a long log has %d results, and starts with %+v", len(results), results[0])
	}
}

func TestWitnessIsShown(t *testing.T) {
	r := reporttest.New(t, "a.go", "«s[i]»")
	r.Findings[0].Witness = &verdict.Witness{Class: verdict.Data, Call: "F(nil, 7)", Assumes: []string{"Read fails"}, Test: "func TestF() {}\n"}
	r.Operations = []report.Operation{{Finding: r.Findings[0]}}
	for name, write := range map[string]func(io.Writer) error{
		"sarif":   r.WriteSARIF,
		"explain": func(w io.Writer) error { return r.WriteExplanation(w, r.Operations, false) },
		"html":    func(w io.Writer) error { return page.Write(w, r) },
	} {
		if got := written(t, write); !strings.Contains(got, "(data): F(nil, 7)") || !strings.Contains(got, "Read fails") {
			t.Errorf("%s lacks the witness", name)
		} else if name != "sarif" && !strings.Contains(got, "func TestF() {}") {
			t.Errorf("%s lacks the test", name)
		}
	}
}
