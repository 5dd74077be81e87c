package pointsto

// walk calls enter once on each location that roots reach through memory, boxes
// and closures, and goes no further where it returns false.
func (a *analysis) walk(roots []value, enter func(loc) bool) {
	stack := append([]value(nil), roots...)
	expanded := map[value]bool{}
	entered := make([]bool, len(a.mem.locs))
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if v.node != 0 {
			if v.node = a.solver.representative(v.node); expanded[v] {
				continue
			}
			expanded[v] = true
		}
		for l := range a.locations(v) {
			if entered[l] { // and so are the fields within it
				continue
			}
			for part := l; part < a.mem.end(l); part++ {
				if !entered[part] && enter(part) {
					stack = a.appendHeld(stack, part)
				}
				entered[part] = true
			}
		}
	}
}

// appendHeld appends the values that l holds.
func (a *analysis) appendHeld(values []value, l loc) []value {
	switch o := a.mem.object(l); {
	case o.boxed != nil && aggregate(o.boxed):
		// The box has a copy of the variables that its payload refers to.
		for part := range a.covered(o.payload).all() {
			values = append(values, a.held(part))
		}
		return values
	case o.boxed != nil:
		return append(values, o.payload)
	case o.isFunc():
		if f := a.frames[o.fn.Index]; f.regs != nil {
			for _, r := range o.fn.Free {
				values = append(values, f.regs[r])
			}
		}
		return values
	}
	return append(values, a.held(l))
}

// held returns the value in the cell l, once solving is over.
func (a *analysis) held(l loc) value {
	if l == outside {
		return unknown()
	}
	return value{node: a.mem.locs[l].content}
}

// markShared finds the locations that another goroutine may reach. The world
// may hand whatever it has to one, an escaped closure included.
func (a *analysis) markShared() {
	a.walk(append(a.concurrent, value{node: a.world.sink}), func(l loc) bool {
		a.mem.locs[l].shared = true
		return true
	})
}
