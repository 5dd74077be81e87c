package irdump

import (
	"strings"
	"testing"
)

func TestRun(t *testing.T) {
	for _, test := range []struct {
		args   string
		code   int
		output string
		funcs  int
	}{
		{"container/ring Ring.Do", 0, "check f%2 != nil  // call", 1},
		{"container/ring", 0, "func container/ring.New(n%1 int)", 10},
		{"container/ring Missing", 1, "container/ring has no function Missing", 0},
		{"./missing", 1, "missing", 0},
		{"", 2, "usage:", 0},
		{"-h", 0, "usage:", 0},
	} {
		var out strings.Builder
		code := Run(strings.Fields(test.args), &out, &out)
		if code != test.code || !strings.Contains(out.String(), test.output) || strings.Count("\n"+out.String(), "\nfunc ") != test.funcs {
			t.Errorf("absvet ir %s: exit code %d and output\n%s", test.args, code, &out)
		}
	}
}
