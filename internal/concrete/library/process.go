package library

import (
	"io/fs"
	"reflect"
	"syscall"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// addProcess adds a process that has no arguments, and whose output goes nowhere.
func (l *Library) addProcess() {
	exit := func(c *exec.Call) { c.Stop(exec.Exited, "") }
	l.ignore("os.", "File.readFrom", "File.writeTo")
	l.ignore("os/signal.", "Notify", "Stop", "Ignore", "Ignored", "Reset")
	l.ignore("internal/testlog.", "Getenv", "Open", "Stat", "Logger")
	for _, pkg := range []string{"os.", "syscall."} {
		l.define(pkg, map[string]exec.Native{
			"Exit":        exit,
			"Getpid":      returns(exec.Int(4321)),
			"Getppid":     returns(exec.Int(4320)),
			"Getuid":      returns(exec.Int(1000)),
			"Geteuid":     returns(exec.Int(1000)),
			"Getgid":      returns(exec.Int(1000)),
			"Getegid":     returns(exec.Int(1000)),
			"Getpagesize": returns(exec.Int(4096)),
			"Getwd":       returnsText("/home/user"),
		})
	}
	l.define("os.", map[string]exec.Native{
		"Hostname":         returnsText("host"),
		"Executable":       returnsText("/usr/bin/program"),
		"UserHomeDir":      returnsText("/home/user"),
		"runtime_args":     func(c *exec.Call) { c.Return(c.NewSlice(c.Basic(reflect.String), c.String("program"))) },
		"NewFile":          newFile,
		"File.Write":       onOpenFile("write", func(c *exec.Call, _ structure) { c.Return(c.Args[1].Length()) }),
		"File.WriteString": onOpenFile("write", func(c *exec.Call, _ structure) { c.Return(c.Args[1].Length()) }),
		"File.Sync":        onOpenFile("sync", func(*exec.Call, structure) {}),
		"File.Close":       onOpenFile("close", func(_ *exec.Call, fd structure) { fd.set("Sysfd", exec.Int(closedFile)) }),
	})
	l.define("", map[string]exec.Native{
		"os/signal.NotifyContext":                       func(c *exec.Call) { c.Return(callNamed(c.Machine, "context", "WithCancel", c.Args[0])...) },
		"syscall.Errno.Error":                           func(c *exec.Call) { c.Return(c.String(syscall.Errno(c.Args[0].N).Error())) },
		"syscall.Errno.Timeout":                         func(c *exec.Call) { c.Return(exec.Bool(syscall.Errno(c.Args[0].N).Timeout())) },
		"syscall.Errno.Temporary":                       func(c *exec.Call) { c.Return(exec.Bool(syscall.Errno(c.Args[0].N).Temporary())) },
		"syscall.Errno.Is":                              errnoIs,
		"syscall.Signal.String":                         func(c *exec.Call) { c.Return(c.String(syscall.Signal(c.Args[0].N).String())) },
		"internal/poll.DeadlineExceededError.Error":     returnsText("i/o timeout"),
		"internal/poll.DeadlineExceededError.Timeout":   returns(exec.Bool(true)),
		"internal/poll.DeadlineExceededError.Temporary": returns(exec.Bool(true)),
		"internal/poll.errNetClosing.Error":             returnsText("use of closed network connection"),
	})
	l.ignore("internal/poll.errNetClosing.", "Timeout", "Temporary")
}

const closedFile = -1 // its descriptor

func newFile(c *exec.Call) {
	if c.Args[0].N < 0 {
		return
	}
	outer := newStructure(c.Machine, c.Func.Sig.Out[0].Elem)
	inner := newStructure(c.Machine, outer.field("file").t.Elem).set("name", c.Args[1])
	inner.field("pfd").set("Sysfd", c.Args[0])
	c.Return(outer.set("file", inner.p).p)
}

// onOpenFile returns a method of os.File that fails if the file is nil or closed.
func onOpenFile(operation string, then func(c *exec.Call, fd structure)) exec.Native {
	return func(c *exec.Call) {
		m := c.Machine
		fail := func(err exec.Value) { c.Return(append(make([]exec.Value, len(c.Func.Sig.Out)-1), err)...) }
		if c.Args[0].Nil() {
			fail(loadVariable(m, "io/fs", "ErrInvalid"))
			return
		}
		file := receiverStructure(c).follow("file")
		if fd := file.field("pfd"); fd.get("Sysfd").N != closedFile {
			then(c, fd)
			return
		}
		err := newStructure(m, m.Named("io/fs", "PathError"))
		fail(err.set("Op", m.String(operation)).set("Path", file.get("name")).set("Err", loadVariable(m, "io/fs", "ErrClosed")).boxed())
	}
}

func errnoIs(c *exec.Call) {
	for i, class := range []error{fs.ErrPermission, fs.ErrExist, fs.ErrNotExist} {
		if syscall.Errno(c.Args[0].N).Is(class) {
			name := [...]string{"ErrPermission", "ErrExist", "ErrNotExist"}[i]
			c.Return(c.Equal(c.Error, c.Args[1], loadVariable(c.Machine, "internal/oserror", name)))
		}
	}
}
