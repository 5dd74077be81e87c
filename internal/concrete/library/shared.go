package library

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

func anyType(m *exec.Machine) *exec.Type { return m.Literal(exec.Structure{Kind: reflect.Interface}) }

// addShared adds sync.Pool, whose first cell is a linked list, and sync.Map, whose first cell is a map.
func (l *Library) addShared() {
	l.define("sync.Pool.", map[string]exec.Native{
		"Put": func(c *exec.Call) {
			if p := receiver(c); !c.Args[1].Nil() {
				c.Set(p, c.Record(c.Args[1], settled(p)))
			}
		},
		"Get": func(c *exec.Call) {
			pool := receiverStructure(c)
			if head := settled(pool.p); head.Obj != nil {
				c.Set(pool.p, c.Get(head.At(1)))
				c.Return(c.Get(head))
			} else if create := pool.get("New"); !create.Nil() {
				c.Return(c.CallValue(create)...)
			}
		},
	})
	l.define("sync.Map.", map[string]exec.Native{
		"Store":  func(c *exec.Call) { c.Update(sharedMap(c), c.Args[1], c.Args[2]) },
		"Delete": func(c *exec.Call) { c.Delete(sharedMap(c), c.Args[1]) },
		"Clear":  func(c *exec.Call) { c.Set(receiver(c), exec.Value{}) },
		"Load":   onEntry(func(*exec.Call, exec.Value, exec.Value, bool) {}),
		"Swap":   onEntry(func(c *exec.Call, table, _ exec.Value, _ bool) { c.Update(table, c.Args[1], c.Args[2]) }),
		"LoadOrStore": onEntry(func(c *exec.Call, table, _ exec.Value, found bool) {
			if !found {
				c.Update(table, c.Args[1], c.Args[2])
				c.Return(c.Args[2])
			}
		}),
		"LoadAndDelete": onEntry(func(c *exec.Call, table, _ exec.Value, _ bool) { c.Delete(table, c.Args[1]) }),
		"CompareAndSwap": onEntry(func(c *exec.Call, table, old exec.Value, found bool) {
			if c.Return(); found && c.Test(c.Equal(c.Func.Sig.In[0], old, c.Args[2]), 0) {
				c.Update(table, c.Args[1], c.Args[3])
				c.Return(exec.Bool(true))
			}
		}),
		"CompareAndDelete": onEntry(func(c *exec.Call, table, old exec.Value, found bool) {
			if c.Return(); found && c.Test(c.Equal(c.Func.Sig.In[0], old, c.Args[2]), 0) {
				c.Delete(table, c.Args[1])
				c.Return(exec.Bool(true))
			}
		}),
		"Range": func(c *exec.Call) {
			for key, value := range c.Entries(sharedMap(c)) {
				if !c.Test(c.CallValue(c.Args[1], key, value)[0], 0) {
					break
				}
			}
		},
	})
}

func sharedMap(c *exec.Call) exec.Value {
	table := settled(receiver(c))
	if table.Obj == nil {
		t := anyType(c.Machine)
		table = c.MakeMap(c.MapOf(t, t))
		c.Set(c.Args[0], table)
	}
	return table
}

// onEntry returns a method of sync.Map that looks up its key, and returns what it found unless then says otherwise.
func onEntry(then func(c *exec.Call, table, old exec.Value, found bool)) exec.Native {
	return func(c *exec.Call) {
		table := sharedMap(c)
		old, found := c.Lookup(table, c.Args[1])
		c.Return(old, exec.Bool(found))
		then(c, table, old, found)
	}
}
