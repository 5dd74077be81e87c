package library

import "github.com/absvet/absvet/internal/concrete/exec"

const (
	processors = 4
	goVersion  = "go1.26.0"
)

// addRuntime adds the scheduler's and the collector's functions. The collector never finds garbage.
func (l *Library) addRuntime() {
	l.ignore("runtime.", "GC", "KeepAlive", "SetFinalizer", "AddCleanup", "Cleanup.Stop", "LockOSThread", "UnlockOSThread",
		"Pinner.Pin", "Pinner.Unpin", "SetBlockProfileRate", "SetMutexProfileFraction", "NumCgoCall")
	l.ignore("sync.", "runtime_registerPoolCleanup", "runtime_notifyListCheck")
	l.ignore("runtime/debug.", "PrintStack", "FreeOSMemory", "SetTraceback", "SetPanicOnFault")
	l.ignore("runtime/trace.", "IsEnabled", "Log", "Logf")
	l.ignore("internal/race.", "Acquire", "Release", "ReleaseMerge", "Disable", "Enable", "Read", "Write", "ReadRange", "WriteRange")
	l.ignore("internal/godebug.Setting.", "Value", "IncNonDefault")
	l.ignore("internal/synctest.", "IsInBubble")
	l.define("", map[string]exec.Native{
		"runtime.Gosched":             func(c *exec.Call) { c.Yield() },
		"runtime.Goexit":              func(c *exec.Call) { c.Goexit() },
		"runtime.NumCPU":              returns(exec.Int(processors)),
		"runtime.GOMAXPROCS":          returns(exec.Int(processors)),
		"runtime.NumGoroutine":        returns(exec.Int(processors)),
		"runtime.Version":             returnsText(goVersion),
		"runtime.GOROOT":              returnsText("/usr/local/go"),
		"runtime.ReadMemStats":        readMemStats,
		"runtime/debug.SetGCPercent":  returns(exec.Int(100)),
		"runtime/debug.ReadBuildInfo": readBuildInfo,
		"runtime/pprof.Do":            func(c *exec.Call) { c.CallValue(c.Args[2], c.Args[0]) },
		"runtime/trace.WithRegion":    func(c *exec.Call) { c.CallValue(c.Args[2]) },
		"internal/abi.NoEscape":       func(c *exec.Call) { c.Return(c.Args[0]) },
		"internal/abi.Escape":         func(c *exec.Call) { c.Return(c.Args[0]) },
		"internal/godebug.New":        func(c *exec.Call) { c.Return(c.New(c.Func.Sig.Out[0].Elem)) },
		"iter.newcoro":                newCoroutine,
		"iter.coroswitch":             switchCoroutine,
	})
}

func readBuildInfo(c *exec.Call) {
	info := newStructure(c.Machine, c.Func.Sig.Out[0].Elem).set("GoVersion", c.String(goVersion)).set("Path", c.String("example.com/program"))
	info.field("Main").set("Path", info.get("Path")).set("Version", c.String("(devel)"))
	c.Return(info.p, exec.Bool(true))
}

func readMemStats(c *exec.Call) {
	stats := structure{c.Machine, c.Func.Sig.In[0].Elem, receiver(c)}
	for _, name := range []string{"Alloc", "TotalAlloc", "Sys", "Mallocs", "HeapAlloc", "HeapSys", "HeapInuse", "HeapObjects", "StackInuse", "StackSys", "NextGC"} {
		stats.set(name, exec.Int(1<<20))
	}
}

// newCoroutine returns a counter that is 1 while it is the turn of a new goroutine, and 0 while it is its caller's.
func newCoroutine(c *exec.Call) {
	m, body := c.Machine, c.Args[0]
	turn := counter{m, m.Record(exec.Value{})}
	m.Go(func() {
		m.Await(func() bool { return !turn.zero() })
		m.Finally(func() { m.CallValue(body, turn.p) }, func() { turn.set(0) })
	})
	c.Return(turn.p)
}

func switchCoroutine(c *exec.Call) {
	turn := counterAt(c, 0)
	mine := turn.get()
	turn.set(1 - mine)
	c.Await(func() bool { return turn.get() == mine })
}
