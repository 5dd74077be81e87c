package vettool

import (
	"bytes"
	"encoding/json"
	"reflect"
	"runtime"
	"testing"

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
