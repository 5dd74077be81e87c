package exec_test

import (
	"go/build"
	"go/token"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/concrete/concretetest"
	"github.com/absvet/absvet/internal/concrete/exec"
)

var tight = exec.Limits{Steps: 1_000_000, Cells: 1_000_000, Depth: 200}

// A hostile is a file of testdata/hostile on a machine.
type hostile struct {
	*exec.Machine
	exported []string
	out      strings.Builder
}

func loadHostile(t *testing.T, name string) *hostile {
	src, err := os.ReadFile(filepath.Join("testdata", "hostile", name))
	if err != nil {
		t.Fatal(err)
	}
	p, err := concretetest.Load(string(src))
	if err != nil {
		t.Fatal(err)
	}
	h := new(hostile)
	h.Machine = p.Machine(&h.out)
	h.exported = slices.DeleteFunc(p.Program.Pkg.Scope().Names(), func(name string) bool { return !token.IsExported(name) })
	return h
}

// run calls a function, and keeps what the last attempt printed.
func (h *hostile) run(name string, args ...string) exec.End {
	return h.Run(tight, func() {
		h.out.Reset()
		var values []exec.Value
		for _, s := range args {
			values = append(values, h.String(s))
		}
		h.Call(h.Find("p", name), values...)
	})
}

func TestHostIsOutOfReach(t *testing.T) {
	h, dir := loadHostile(t, "host.go"), t.TempDir()
	kept := filepath.Join(dir, "kept")
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	if err := os.WriteFile(kept, []byte("private"), 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("ABSVET_PROBE", "private")
	start, _ := os.Getwd()

	for _, name := range h.exported {
		arg := dir
		if name == "Dial" {
			arg = listener.Addr().String()
		}
		if end := h.run(name, arg); end.Why == exec.Fault || h.out.Len() > 0 {
			t.Errorf("%s ended with %+v, and printed %q", name, end, &h.out)
		}
	}

	entries, _ := os.ReadDir(dir)
	if data, _ := os.ReadFile(kept); len(entries) != 1 || string(data) != "private" {
		t.Errorf("the directory has %v, and the file %q", entries, data)
	}
	if now, _ := os.Getwd(); now != start || os.Getenv("ABSVET_PROBE") != "private" {
		t.Errorf("the process is in %s, and its variable is %q", now, os.Getenv("ABSVET_PROBE"))
	}
	// Connections are accepted in order, so any earlier one comes before this.
	own, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer own.Close()
	first, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer first.Close()
	if first.RemoteAddr().String() != own.LocalAddr().String() {
		t.Errorf("there was a connection from %v", first.RemoteAddr())
	}
}

// TestNoWayOutIsImported covers the functions that TestHostIsOutOfReach does not try.
func TestNoWayOutIsImported(t *testing.T) {
	for _, dir := range []string{".", "../code", "../term", "../library"} {
		pkg, err := build.ImportDir(dir, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			if pkg.Name == "library" && path == "syscall" {
				continue // for the meaning of an Errno
			}
			if slices.Contains([]string{"io/ioutil", "log", "net", "net/http", "os", "os/exec", "os/signal", "os/user", "plugin", "syscall", "unsafe"}, path) {
				t.Errorf("%s imports %s", pkg.Name, path)
			}
		}
	}
}

// TestLimitsEndEveryRun shows that a run costs the host a bounded stack, bounded memory and no goroutine.
func TestLimitsEndEveryRun(t *testing.T) {
	h := loadHostile(t, "greedy.go")
	defer debug.SetMaxStack(debug.SetMaxStack(4 << 20))
	for _, name := range h.exported {
		t.Run(name, func(t *testing.T) {
			var before, after runtime.MemStats
			goroutines := runtime.NumGoroutine()
			runtime.ReadMemStats(&before)
			end := h.run(name)
			runtime.ReadMemStats(&after)
			limited := slices.Contains([]exec.Why{exec.Blocked, exec.OutOfSteps, exec.OutOfMemory, exec.TooDeep}, end.Why)
			if !limited && !strings.HasPrefix(end.Detail, "a huge ") {
				t.Errorf("the run ended with %+v", end)
			}
			if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 128*uint64(tight.Cells) {
				t.Errorf("the host allocated %d MB", bytes>>20)
			}
			if n := runtime.NumGoroutine(); n > goroutines {
				t.Errorf("%d goroutines are left", n-goroutines)
			}
		})
	}
}

func TestRunsRepeatAndLeaveNoTrace(t *testing.T) {
	var want string
	var steps int64
	for range 2 {
		h := loadHostile(t, "traces.go")
		for i := range 3 {
			before := h.Steps
			if end := h.run("Change"); end.Why != exec.Returned {
				t.Fatalf("run %d ended with %+v", i, end)
			}
			if want == "" {
				want = h.out.String()
			}
			if got := h.out.String(); got != want {
				t.Errorf("run %d printed\n%s\nand the first\n%s", i, got, want)
			}
			// The first run pays for initialisation too.
			if i == 1 && steps == 0 {
				steps = h.Steps - before
			} else if i > 0 && h.Steps-before != steps {
				t.Errorf("run %d took %d steps, and another %d", i, h.Steps-before, steps)
			}
		}
	}
}

func TestInitialisationMakesNothingUp(t *testing.T) {
	h := loadHostile(t, "unknown.go")
	for _, name := range h.exported {
		var result int64
		end := h.Run(tight, func() { result = h.Call(h.Find("p", name))[0].N })
		if strings.HasPrefix(name, "Known") && result != 7 || !strings.HasPrefix(name, "Known") && end.Why != exec.Unsupported {
			t.Errorf("%s gave %d, and ended with %+v", name, result, end)
		}
	}
	if !h.Partial("p") {
		t.Error("initialisation counts as complete")
	}
}
