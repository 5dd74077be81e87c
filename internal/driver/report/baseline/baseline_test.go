package baseline

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/absvet/absvet/internal/driver/report/reporttest"
	"github.com/absvet/absvet/internal/verdict"
)

var usual = Settings{Platform: "linux/amd64", Report: verdict.Likely}

func TestTheNewTwinIsReported(t *testing.T) {
	var b Baseline
	b.Update(reporttest.New(t, "a.go", "x = «s[i]»\nz = «t[i]»"), usual)
	r := reporttest.New(t, "a.go", "y = «s[i]»\nx = «s[i]»\nrenamed = «t[i]»")
	b.Filter(r, usual)
	if len(r.Findings) != 1 || r.Findings[0].Pos.Line != 1 || r.Baselined != 2 {
		t.Errorf("left %+v", r.Findings)
	}
}

func TestUpdateReplacesOnlyWhatTheRunCovered(t *testing.T) {
	var b Baseline
	b.Update(reporttest.New(t, "a.go", "«s[i]»"), usual)
	for _, step := range []struct {
		pkg, check string
		want       int
	}{{"other", "bounds", 1}, {"p", "divzero", 1}, {"p", "bounds", 0}} {
		clean := reporttest.New(t, "a.go", "package p; func F() {}")
		clean.Packages[0].Path, clean.Checks[0].Name = step.pkg, step.check
		if b.Update(clean, usual); b.Len() != step.want {
			t.Errorf("after a clean run of %s on %s there are %d entries, want %d", step.check, step.pkg, b.Len(), step.want)
		}
	}
}

func TestVersion1EntryFollowsItsFindingIntoTheCallee(t *testing.T) {
	for call, accepted := range map[string]int{"F(nil)": 1, "F([]int{1})": 0} {
		entries, err := parse([]byte(`{"version": 1, "findings": [
			{"package": "p", "func": "Caller", "check": "bounds", "code": "F(nil)", "line": "F(nil)", "message": "it may be empty"}]}`))
		if err != nil {
			t.Fatal(err)
		}
		r := reporttest.New(t, "a.go", "package p\nfunc F(s []int) { _ = «s[0]» }\nfunc Caller() {\n"+call+"\n}")
		r.Findings[0].Witness = &verdict.Witness{Class: verdict.Plain}
		if (&Baseline{entries: entries}).Filter(r, usual); r.Baselined != accepted {
			t.Errorf("with the call %s, %d findings are accepted", call, r.Baselined)
		}
	}
}

const sample = `{"version": 1,
"findings": [{"package": "p", "check": "bounds", "code": "größe[i]"}]}`

func TestEncodings(t *testing.T) {
	encode := func(order binary.AppendByteOrder) (data []byte) {
		for _, unit := range utf16.Encode([]rune("\ufeff" + sample)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	for name, data := range map[string][]byte{
		"UTF-8 with a mark and CRLF": []byte("\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n")),
		"UTF-16LE":                   encode(binary.LittleEndian),
		"UTF-16BE":                   encode(binary.BigEndian),
	} {
		if entries, err := parse(toUTF8(data)); err != nil || entries[0].Code != "größe[i]" {
			t.Errorf("%s gives %v, %v", name, entries, err)
		}
	}
}

func TestDamage(t *testing.T) {
	for data, want := range map[string]string{
		" \n":                              "empty",
		sample[:30]:                        "line 2",
		sample + "}":                       "line 2",
		"{\n<<<<<<< HEAD\n":                "merge conflict",
		"gr\xf6\xdfe":                      "neither UTF-8",
		`[]`:                               "not of the form",
		`{"version": 1}`:                   "not of the form",
		`{"version": 3, "findings": {}}`:   "newer absvet",
		`{"version": 1, "findings": [{}]}`: "finding 1 lacks",
	} {
		if _, err := parse(toUTF8([]byte(data))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want an error with %q", data, err, want)
		}
	}
}
