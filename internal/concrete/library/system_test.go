package library_test

import (
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/concrete/concretetest"
	"github.com/absvet/absvet/internal/concrete/exec"
)

func TestSystemAgreesWithCompiledGo(t *testing.T) { concretetest.AgreeOn(t, "testdata/system/*.go") }

// Each run is made twice on one machine, for it must leave nothing behind.
func TestHowRunsOfTheSystemEnd(t *testing.T) {
	runs := []struct {
		name, body string
		want       exec.Why
	}{
		{"unlockIsFatal", `defer func() { recover() }(); new(sync.Mutex).Unlock()`, exec.Panicked},
		{"deadlock", `mu.Lock(); mu.Lock()`, exec.Blocked},
		{"lockIsRolledBack", `mu.Lock()`, exec.Returned},
		{"environmentIsRolledBack", `if os.Getenv("PATH") != "" { panic(0) }; os.Setenv("PATH", "a")`, exec.Returned},
		{"timerIsRolledBack", `if !timer.Stop() { panic(0) }`, exec.Returned},
		{"timeFollowsInitialisation", `if time.Since(start) <= 0 { panic(0) }`, exec.Returned},
		{"sleepIsFree", `time.Sleep(1000 * time.Hour)`, exec.Returned},
		{"exit", `defer panic(0); os.Exit(1)`, exec.Exited},
		{"logFatal", `log.Fatal("a")`, exec.Exited},
		{"logPanic", `log.Panic("a")`, exec.Panicked},
		{"errorsAreCheap", `for i := range 100 { mu.Lock(); log.Print(errors.Is(fmt.Errorf("%d: %w", i, os.ErrExist), os.ErrExist)); mu.Unlock() }`, exec.Returned},
		{"widePadding", `_ = fmt.Sprintf("%999999d", make([]int, 1000))`, exec.OutOfSteps},
		{"hugeSlice", `_ = fmt.Sprint(make([]struct{}, 1<<29))`, exec.OutOfSteps},
		{"printedCycle", `s := []any{nil}; s[0] = s; _ = fmt.Sprint(s)`, exec.TooDeep},
		{"wrappedCycle", `errors.Is(loop{}, os.ErrExist)`, exec.OutOfSteps},
		{"hugeGrowth", `reflect.ValueOf(new([]int)).Elem().Grow(1 << 40)`, exec.OutOfMemory},
		{"unknownReflection", `reflect.ValueOf(1).Seq()`, exec.Unsupported},
		{"timeZone", `time.LoadLocation("Europe/Paris")`, exec.Unsupported},
	}
	src := `package main
		import ("errors"; "fmt"; "log"; "os"; "reflect"; "sync"; "time")
		var (mu sync.Mutex; start = time.Now(); timer = time.NewTimer(time.Hour))
		type loop struct{ error }
		func (l loop) Unwrap() error { return l }
		func main() {}
	`
	for _, run := range runs {
		src += "func " + run.name + "() { " + run.body + " }\n"
	}
	p, err := concretetest.Load(src)
	if err != nil {
		t.Fatal(err)
	}
	m := p.Machine(new(strings.Builder))
	for _, run := range runs {
		for range 2 {
			end := m.Run(exec.Limits{Steps: 20_000, Cells: 1 << 20, Depth: 100}, func() { m.Call(m.Find(p.Unit.Path, run.name)) })
			if end.Why != run.want {
				t.Errorf("%s ended: %v %s; want %v", run.name, end.Why, end.Detail, run.want)
			}
		}
	}
}

func TestStandardPackagesInitialise(t *testing.T) {
	paths := strings.Fields("compress/gzip context database/sql encoding/json io log log/slog math/rand mime net net/http os text/template time")
	p, err := concretetest.Load("package main\nimport _ \"" + strings.Join(paths, "\"\nimport _ \"") + "\"\nfunc main() {}")
	if err != nil {
		t.Fatal(err)
	}
	m := p.Machine(new(strings.Builder))
	for _, path := range paths {
		m.Run(concretetest.Generous, func() { m.Initialise(path) })
		if len(m.Incomplete) > 0 || m.Steps > 100_000 {
			t.Errorf("%s took %d steps, and left incomplete: %v", path, m.Steps, m.Incomplete)
		}
		m.Steps, m.Incomplete = 0, nil
	}
}
