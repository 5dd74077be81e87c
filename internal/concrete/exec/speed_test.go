//go:build unix

package exec_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/interp"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/concretetest"
	"github.com/absvet/absvet/internal/concrete/exec"
)

// A counter counts the instructions of a run.
type counter struct{ instructions int }

func (c *counter) Before(*exec.Frame, int32)        { c.instructions++ }
func (c *counter) Checked(*exec.Frame, int32, bool) {}

// runner returns a function that runs main on one machine.
func runner(b *testing.B, p *concretetest.Package, observer exec.Observer) func() {
	m := exec.New(exec.Config{Own: []*code.Unit{p.Unit.Unit}, WordBits: 64, Observer: observer})
	main := m.Find("main", "main")
	return func() {
		if end := m.Run(concretetest.Generous, func() { m.Call(main) }); end.Why != exec.Returned {
			b.Fatal(end)
		}
	}
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// measure reports the CPU time of run, the collector's included, and the rate at which it does the work of p's IR.
func measure(b *testing.B, p *concretetest.Package, run func()) {
	var c counter
	runner(b, p, &c)()
	start := cpuTime(b)
	for b.Loop() {
		run()
	}
	each := (cpuTime(b) - start).Seconds() / float64(b.N)
	b.ReportMetric(each*1e6, "cpu-µs/op")
	b.ReportMetric(float64(c.instructions), "instrs/op")
	b.ReportMetric(float64(c.instructions)/each/1e6, "Minstrs/s")
}

// BenchmarkPrograms runs each program on a machine that has compiled it, on a new machine, and in go/ssa's interpreter.
func BenchmarkPrograms(b *testing.B) {
	files, _ := filepath.Glob("testdata/speed/*.go") // the pattern is valid
	for _, file := range files {
		src, err := os.ReadFile(file)
		if err != nil {
			b.Fatal(err)
		}
		p, err := concretetest.Load(string(src))
		if err != nil {
			b.Fatal(err)
		}
		name := strings.TrimSuffix(filepath.Base(file), ".go")
		b.Run(name+"/warm", func(b *testing.B) { measure(b, p, runner(b, p, nil)) })
		b.Run(name+"/cold", func(b *testing.B) { measure(b, p, func() { runner(b, p, nil)() }) })
		b.Run(name+"/ssa", func(b *testing.B) {
			prog := p.Program
			main := ssa.NewProgram(prog.Fset, ssa.InstantiateGenerics).CreatePackage(prog.Pkg, prog.Files, prog.Info, true)
			main.Build()
			measure(b, p, func() {
				if status := interp.Interpret(main, 0, prog.Sizes, name, nil); status != 0 {
					b.Fatal("exit status ", status)
				}
			})
		})
	}
}
