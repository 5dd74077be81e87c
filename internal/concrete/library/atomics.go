package library

import (
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// addAtomics adds package sync/atomic. Each of its types is one cell, so a method is the same as the function.
func (l *Library) addAtomics() {
	operations := map[string]exec.Native{
		"Load":           func(c *exec.Call) { c.Return(c.Get(receiver(c))) },
		"Store":          func(c *exec.Call) { c.Set(receiver(c), c.Args[1]) },
		"Swap":           swapCell,
		"CompareAndSwap": compareAndSwapCell,
		"Add": func(c *exec.Call) {
			old, delta, shape := c.Get(receiver(c)), c.Args[1], c.Func.Sig.Out[0].Shape
			sum := exec.Value{N: shape.Wrap(old.N + delta.N), Sym: c.Trace.Binary(term.Add, shape, old.Sym, old.N, delta.Sym, delta.N)}
			c.Set(c.Args[0], sum)
			c.Return(sum)
		},
		"And": func(c *exec.Call) {
			c.Args[1] = exec.Value{N: c.Get(receiver(c)).N & c.Args[1].N}
			swapCell(c)
		},
		"Or": func(c *exec.Call) {
			c.Args[1] = exec.Value{N: c.Get(receiver(c)).N | c.Args[1].N}
			swapCell(c)
		},
	}
	for _, t := range []string{"Bool", "Int32", "Int64", "Uint32", "Uint64", "Uintptr", "Pointer"} {
		for name, native := range operations {
			l.natives["sync/atomic."+name+t], l.natives["sync/atomic."+t+"."+name] = native, native
		}
	}
	l.define("sync/atomic.Value.", map[string]exec.Native{
		"Load": operations["Load"],
		"Store": func(c *exec.Call) {
			checkConsistent(c, "store", c.Args[1])
			c.Set(c.Args[0], c.Args[1])
		},
		"Swap": func(c *exec.Call) {
			checkConsistent(c, "swap", c.Args[1])
			swapCell(c)
		},
		"CompareAndSwap": func(c *exec.Call) {
			if old, next := c.Args[1], c.Args[2]; !old.Nil() && !next.Nil() && old.N != next.N {
				c.PanicText("sync/atomic: compare and swap of inconsistently typed values")
			}
			checkConsistent(c, "compare and swap", c.Args[2])
			compareAndSwapCell(c)
		},
	})
}

func swapCell(c *exec.Call) {
	c.Return(c.Get(receiver(c)))
	c.Set(c.Args[0], c.Args[1])
}

func compareAndSwapCell(c *exec.Call) {
	in := c.Func.Sig.In
	if c.Test(c.Equal(in[len(in)-1], c.Get(receiver(c)), c.Args[1]), 0) {
		c.Set(c.Args[0], c.Args[2])
		c.Return(exec.Bool(true))
	}
}

// checkConsistent panics unless an atomic.Value may take v.
func checkConsistent(c *exec.Call, operation string, v exec.Value) {
	if c.Test(c.Equal(c.Func.Sig.In[0], v, exec.Value{}), 0) {
		c.PanicText("sync/atomic: " + operation + " of nil value into Value")
	}
	if old := settled(receiver(c)); !old.Nil() && old.N != v.N {
		c.PanicText("sync/atomic: " + operation + " of inconsistently typed value into Value")
	}
}
