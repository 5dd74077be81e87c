package soundness

import (
	"fmt"
	"go/types"
	"strconv"
	"strings"
	"sync"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/concretetest"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/library"
	"github.com/absvet/absvet/internal/ir"
)

// inputs is how many times each program runs.
const inputs = 32

// stdUnits is the code of the standard library that generated programs may reach.
var stdUnits = sync.OnceValues(func() (map[string]*code.Unit, error) {
	var imports []*types.Package
	for _, path := range []string{"reflect", "slices", "strings", "sync", "sync/atomic"} {
		imports = append(imports, types.NewPackage(path, ""))
	}
	fact, err := concretetest.Facts(imports)
	if err != nil {
		return nil, err
	}
	units := map[string]*code.Unit{}
	for _, u := range fact.Units {
		units[u.Path] = fact.Open(u.Path)
	}
	return units, nil
})

// A subject is a program in the executor's form. Its last package is the driver.
type subject struct {
	progs  []*ir.Program
	units  map[*code.Unit]*code.Encoded
	own    []*code.Unit
	instrs map[*exec.Func][]*ir.Instr // by index

	// exits has the calls by which a panic has come into a package's source from elsewhere.
	exits map[*ir.Instr]bool
}

func newSubject(progs []*ir.Program) *subject {
	s := &subject{progs: progs, units: map[*code.Unit]*code.Encoded{}, instrs: map[*exec.Func][]*ir.Instr{}, exits: map[*ir.Instr]bool{}}
	for _, prog := range progs {
		e := code.Encode(prog)
		s.units[e.Unit], s.own = e, append(s.own, e.Unit)
	}
	return s
}

// source returns the IR of one of the program's functions.
func (s *subject) source(fn *exec.Func) *ir.Func { return s.units[fn.Unit].Sources[fn.ID] }

func (s *subject) instr(fn *exec.Func, index int32) *ir.Instr {
	if s.instrs[fn] == nil {
		s.instrs[fn] = make([]*ir.Instr, s.source(fn).Instrs)
		for in := range s.source(fn).Instructions() {
			s.instrs[fn][in.Index] = in
		}
	}
	return s.instrs[fn][index]
}

// An outcome is what one input printed, as a hash, and where it panicked.
type outcome struct {
	printed int64
	panic   string // "file.go:line", "wrapper" or "none"
}

// drive runs the driver on each input, until one is over a limit. That is
// one run of the machine, for variables keep their values from input to input.
func (s *subject) drive(observer exec.Observer) (outcomes []outcome, err error) {
	std, err := stdUnits()
	if err != nil {
		return nil, err
	}
	var current outcome
	lib := library.New()
	m := exec.New(exec.Config{
		Own: s.own, Variable: lib.Variable, WordBits: 64, Observer: observer,
		Open: func(path string) *code.Unit { return std[path] },
		Library: func(name string) exec.Native {
			if name == "encoding/json.Unmarshal" {
				return unmarshal
			}
			return lib.Native(name)
		},
		Print: func(line string) {
			n, _ := strconv.ParseInt(strings.TrimSpace(line), 10, 64) // programs print one int at a time
			current.printed = current.printed*31 + n + 1
		},
	})
	driver := s.own[len(s.own)-1].Path
	end := m.Run(exec.Limits{Steps: 200_000, Cells: 1 << 20, Depth: 100}, func() {
		outcomes = nil
		m.Initialise(driver)
		for seed := range inputs {
			current = outcome{panic: "none"}
			if p := m.Try(func() { m.Call(m.Find(driver, "Drive"), exec.Int(seed)) }); p != nil {
				current.panic = s.origin(p)
				s.noteExits(p)
			}
			outcomes = append(outcomes, current)
		}
	})
	switch end.Why {
	case exec.Returned, exec.Blocked, exec.OutOfSteps, exec.OutOfMemory, exec.TooDeep:
		return outcomes, nil
	}
	return nil, fmt.Errorf("the executor ended with %+v", end)
}

// noteExits finds, in each package, the innermost instruction of its source that a panic passes.
func (s *subject) noteExits(p *exec.Panic) {
	seen := map[*code.Unit]bool{}
	for _, spot := range p.Stack {
		if !spot.Func.Own || s.source(spot.Func).Synthetic || seen[spot.Func.Unit] {
			continue
		}
		seen[spot.Func.Unit] = true
		// While a deferred call runs, its function stands at some other instruction.
		if in := s.instr(spot.Func, spot.Index); in.Op == ir.OpCall && s.source(spot.Func).Recover == nil {
			s.exits[in] = true
		}
	}
}

// origin returns where the program's own code raised a panic.
func (s *subject) origin(p *exec.Panic) string {
	for _, spot := range p.Stack {
		if !spot.Func.Own {
			continue
		}
		// The executor has no frame for a wrapper that it reaches through an interface.
		in := s.instr(spot.Func, spot.Index)
		if s.source(spot.Func).Synthetic || !in.Pos.IsValid() || in.Method != nil && p.Failure != nil {
			break
		}
		pos := s.progs[0].Fset.Position(in.Pos)
		return fmt.Sprintf("%s:%d", pos.Filename, pos.Line)
	}
	return "wrapper"
}

// unmarshal decodes null into a pointer or a slice, or a number into an int, which is all that programs ask for.
func unmarshal(c *exec.Call) {
	_, target := c.Unbox(c.Args[1])
	n, _ := strconv.ParseInt(c.TextOf(c.Args[0]).S, 10, 64) // null gives the zero of any type
	c.Set(target, exec.Value{N: n})
}
