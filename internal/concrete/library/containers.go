package library

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// addContainers adds the functions on slices, maps and pointers that look at the layout of memory.
func (l *Library) addContainers() {
	l.define("", map[string]exec.Native{
		"maps.Clone":      cloneMap,
		"slices.overlaps": overlap,
		"slices.startIdx": func(c *exec.Call) {
			c.Return(exec.Int(int((c.Args[1].Off - c.Args[0].Off) / c.Func.Sig.In[0].Elem.Size())))
		},
		"crypto/internal/fips140/alias.AnyOverlap": overlap,
		"crypto/internal/fips140/alias.InexactOverlap": func(c *exec.Call) {
			if c.Args[0].Off != c.Args[1].Off {
				overlap(c)
			}
		},
		"unique.Make":        makeUnique,
		"weak.Make":          func(c *exec.Call) { c.Return(c.Record(c.Args[0])) },
		"weak.Pointer.Value": func(c *exec.Call) { c.Return(c.Part(c.Args[0], 0, c.Func.Sig.Out[0])) },
	})
}

func cloneMap(c *exec.Call) {
	if c.Args[0].Nil() {
		c.Return(c.Args[0])
		return
	}
	clone := c.MakeMap(c.Func.Sig.Out[0])
	for key, value := range c.Entries(c.Args[0]) {
		c.Update(clone, key, value)
	}
	c.Return(clone)
}

func overlap(c *exec.Call) {
	a, b, elem := c.Args[0], c.Args[1], c.Func.Sig.In[0].Elem
	c.Return(exec.Bool(a.Obj == b.Obj && max(a.Off, b.Off) < min(a.Element(elem, a.Len()).Off, b.Element(elem, b.Len()).Off)))
}

// makeUnique keeps a map from values to their handles in the first cell of the package's own table.
func makeUnique(c *exec.Call) {
	p, known := c.Variable("unique", "uniqueMaps")
	if known == nil {
		c.Stop(exec.Unsupported, c.Func.Name)
	}
	t, table := c.Func.Sig.In[0], settled(p)
	if table.Obj == nil {
		table = c.MakeMap(c.MapOf(anyType(c.Machine), anyType(c.Machine)))
		c.Set(p, table)
	}
	key := c.Box(t, c.Args[0])
	if t.Kind == reflect.Interface { // the handles of two types differ
		key = c.Box(c.Literal(exec.Structure{Kind: reflect.Array, Len: 1, Elem: t}), c.Record(key))
	}
	handle, ok := c.Lookup(table, key)
	if !ok {
		canonical := c.New(t)
		c.Store(canonical, t, c.Args[0])
		handle = c.Record(canonical)
		c.Update(table, key, handle)
	}
	c.Return(handle)
}
