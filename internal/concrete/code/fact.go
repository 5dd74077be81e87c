package code

import (
	"bytes"
	"cmp"
	"compress/flate"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// A fact holds this many bytes of declarations, and this many of bodies, besides its own package's.
const (
	maxDecls  = 1 << 20
	maxBodies = 2 << 20
)

// A Fact holds the unit of a package and those of all that it imports, directly
// or not, since drivers pass on the facts of direct imports alone. Past a
// limit, the packages that are furthest away lose their bodies or are left out.
type Fact struct {
	Units []Packed // sorted by path
}

// A Packed is a unit in its compressed form.
type Packed struct {
	Path          string
	Distance      int // in imports, from the package of the fact
	Decls, Bodies []byte
}

// AFact marks Fact as an analysis.Fact.
func (*Fact) AFact() {}

func (f *Fact) String() string { return fmt.Sprintf("code of %d packages", len(f.Units)) }

// Merge returns all units in the facts of a package's direct imports.
func Merge(imports []*Fact) *Fact {
	units := map[string]Packed{}
	for _, f := range imports {
		for _, u := range f.Units {
			u.Distance++
			if old, ok := units[u.Path]; ok {
				if u.Distance = min(u.Distance, old.Distance); len(u.Bodies) == 0 {
					u.Decls, u.Bodies = old.Decls, old.Bodies
				}
			}
			units[u.Path] = u
		}
	}
	return &Fact{slices.SortedFunc(maps.Values(units), byPath)}
}

func byPath(a, b Packed) int { return strings.Compare(a.Path, b.Path) }

// Export returns the fact of a package, given the merged facts of its imports.
func Export(prog *ir.Program, imported *Fact) *Fact {
	units := slices.Clone(imported.Units)
	slices.SortStableFunc(units, func(a, b Packed) int {
		// Small packages are the ones that all others are built on.
		return cmp.Compare(a.Distance*(len(a.Decls)+len(a.Bodies)), b.Distance*(len(b.Decls)+len(b.Bodies)))
	})
	f := &Fact{[]Packed{encode(prog, model.Travels(prog.Pkg.Path())).pack()}}
	decls, bodies := 0, 0
	for _, u := range units {
		if decls += len(u.Decls); decls > maxDecls {
			break
		}
		if bodies += len(u.Bodies); bodies > maxBodies {
			u.Bodies = nil
		}
		f.Units = append(f.Units, u)
	}
	slices.SortFunc(f.Units, byPath)
	return f
}

// Open decodes the unit of a package. It returns nil if f has none.
func (f *Fact) Open(path string) *Unit {
	i, ok := slices.BinarySearchFunc(f.Units, Packed{Path: path}, byPath)
	if !ok {
		return nil
	}
	u := new(Unit)
	if len(f.Units[i].Bodies) > 0 {
		u.packed = f.Units[i].Bodies
	}
	u.code(&coder{reading: true, data: inflate(f.Units[i].Decls)})
	return u
}

func (u *Unit) pack() Packed {
	var c coder
	u.code(&c)
	return Packed{Path: u.Path, Decls: deflate(c.data), Bodies: deflate(u.bodies)}
}

func deflate(data []byte) []byte {
	if len(data) == 0 {
		return nil
	}
	var out bytes.Buffer
	w, _ := flate.NewWriter(&out, flate.BestSpeed) // the level is valid
	_, _ = w.Write(data)                           // a Buffer does not fail
	_ = w.Close()
	return out.Bytes()
}

func inflate(data []byte) []byte {
	out, err := io.ReadAll(flate.NewReader(bytes.NewReader(data)))
	if err != nil {
		panic(fmt.Sprint("a fact is corrupt: ", err))
	}
	return out
}
