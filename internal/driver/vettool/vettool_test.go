package vettool

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/absvet/absvet/internal/verdict"
)

func TestWire(t *testing.T) {
	want := &Unit{
		ID:       "a",
		Summary:  Summary{Files: 2, Counts: map[string]verdict.Counts{"bounds": {3, 1}}, OverBudget: []string{`"F"`}},
		Findings: []Diagnostic{{Check: "bounds", Message: "a < b"}, {Check: "divzero"}},
	}
	var out bytes.Buffer
	if err := want.encode(&out); err != nil {
		t.Fatal(err)
	}

	// go vet prints every element of every list, and fails on anything but a list.
	var seen map[string]map[string][]json.RawMessage
	if err := json.Unmarshal(out.Bytes(), &seen); err != nil {
		t.Fatal(err)
	}
	printed := 0
	for _, list := range seen["a"] {
		if list == nil {
			t.Error("a list is null")
		}
		printed += len(list)
	}
	if printed != len(want.Findings) {
		t.Errorf("go vet would print %d findings, want %d", printed, len(want.Findings))
	}

	var got []*Unit
	if err := Decode(bytes.NewReader(append([]byte("{}\n"), out.Bytes()...)), func(u *Unit) { got = append(got, u) }); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got, []*Unit{want}) {
		t.Errorf("decoded %+v, want %+v", got, want)
	}
}

func TestToolchain(t *testing.T) {
	for version, refused := range map[string]bool{
		"": false, "go1.21": false, runtime.Version(): false, "go1.26.99": false,
		"go1.99": true, "go1.99rc1": true, "go1.99.0 X:jsonv2": true,
	} {
		if err := CheckToolchain(version); (err != nil) != refused {
			t.Errorf("%q gives %v", version, err)
		}
	}
}

func TestCollectorGoal(t *testing.T) {
	const mb = 1 << 20
	for live := uint64(0); live < 2000*mb; live += mb {
		percent := uint64(gcPercent(live))
		goal := max(live+live*percent/100, runtimeHeap*percent/100)
		if percent < 33 || goal < heapFloor*9/10 || live <= heapCeiling*3/4 && goal > heapCeiling {
			t.Fatalf("with %d MB live, GOGC is %d and the goal %d MB", live/mb, percent, goal/mb)
		}
	}
}

func TestStatus(t *testing.T) {
	dir := t.TempDir()
	first := startStatus(dir, "example.com/big", time.Hour)
	expect := func(want string) {
		t.Helper()
		if got := Status(dir); got != want {
			t.Errorf("the status is %q, want %q", got, want)
		}
	}
	expect("")
	first.write()
	expect("proving big")
	first.searched(40)
	first.searched(39) // another goroutine's, which comes late
	first.write()
	expect("searching big, 40%")
	first.stop()
	first.write()
	expect("")
}

func TestDamagedExports(t *testing.T) {
	name := filepath.Join(t.TempDir(), "vet.out")
	text := func(s string) part {
		return func(w io.Writer) error {
			_, err := io.WriteString(w, s)
			return err
		}
	}
	want := variant{WithTests: true, Differs: true}
	if err := writeExports(name, want, text("types"), text("fact")); err != nil {
		t.Fatal(err)
	}
	e, err := openExports(name)
	if err != nil {
		t.Fatal(err)
	}
	defer e.file.Close()
	var parts strings.Builder
	if err := errors.Join(e.factPart(&parts), e.typesPart(&parts)); err != nil || parts.String() != "facttypes" || e.variant != want {
		t.Errorf("read %q and %+v: %v", parts.String(), e.variant, err)
	}
	for _, size := range []int64{e.size - int64(len("sfact")), 6, 0} {
		if err := os.Truncate(name, size); err != nil {
			t.Fatal(err)
		}
		if _, err := openExports(name); err == nil || !strings.Contains(err.Error(), "go vet -a") {
			t.Errorf("a file of %d bytes gives %v", size, err)
		}
	}
}
