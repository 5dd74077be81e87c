package witness_test

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/concrete/witness"
	"github.com/absvet/absvet/internal/ir"
)

// large returns the example with enough other code for several machines. Many entries lead to one target, and compete for it.
func large(t *testing.T) string {
	var src strings.Builder
	src.WriteString(example(t) + "\nfunc common(s string, i int) byte { return s[i] }\n")
	for i := range 60 {
		fmt.Fprintf(&src, "func Outer%d(s string) (byte, error) { return common(s, %[1]d%%5) + inner%[1]d(strings.Fields(s)[0]), nil }\n", i)
		fmt.Fprintf(&src, "func inner%d(s string) byte { if s[0] == %[1]d { return s[1] + s[2] + s[3] }; return s[len(s)-1] + s[4] }\n", i)
	}
	return src.String()
}

func TestCoresChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	subject := subjectOf(t, large(t))
	want, wantStats := witness.Search(subject)
	if witness.Machines(wantStats.Targets) < 2 || len(want) < 100 {
		t.Fatalf("%d targets and %d witnesses are too few", wantStats.Targets, len(want))
	}
	runtime.GOMAXPROCS(4)
	subject.Admits = func(*ir.Func, []witness.Measure) bool {
		runtime.Gosched() // to vary the order in which the machines work
		return true
	}
	got, stats := witness.Search(subject)
	if !reflect.DeepEqual(stats, wantStats) || len(got) != len(want) {
		t.Fatalf("%d witnesses and %+v with four cores, %d and %+v with one", len(got), stats, len(want), wantStats)
	}
	for i, w := range got {
		if !reflect.DeepEqual(w, want[i]) {
			t.Errorf("%s with four cores, %s with one", w.Call, want[i].Call)
		}
	}
}

func TestFaultOfAnyMachineReachesTheCaller(t *testing.T) {
	subject := subjectOf(t, large(t))
	subject.Admits = func(*ir.Func, []witness.Measure) bool { panic("broken") }
	defer func() {
		if text := fmt.Sprint(recover()); !strings.HasPrefix(text, "broken in witness_test.") {
			t.Errorf("the search ended with %q", text)
		}
	}()
	witness.Search(subject)
}
