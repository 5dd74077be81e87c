package code

import (
	"cmp"
	"compress/flate"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/wire"
)

// A fact holds this many bytes of declarations, and this many of bodies, besides its own package's.
const (
	maxDecls  = 1 << 20
	maxBodies = 1 << 20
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
	decls, bodies blob
}

func (u *Packed) code(c *wire.Coder) {
	c.Text(&u.Path)
	wire.Number(c, &u.Distance)
	wire.Number(c, &u.decls.size)
	wire.Number(c, &u.bodies.size)
}

func (u *Packed) size() int { return u.decls.size + u.bodies.size }

// blobs yields those that the units have, in the order in which they are stored.
func (f *Fact) blobs(yield func(*blob) bool) {
	for i := range f.Units {
		if u := &f.Units[i]; !yield(&u.decls) || u.bodies.size > 0 && !yield(&u.bodies) {
			return
		}
	}
}

// Code codes the list of units. Their content follows apart: see [Fact.WriteContent] and [Fact.SetContent].
func (f *Fact) Code(c *wire.Coder) { wire.List(c, &f.Units, (*Packed).code) }

// WriteContent writes what Code leaves out.
func (f *Fact) WriteContent(w io.Writer) error {
	w, buffer := struct{ io.Writer }{w}, make([]byte, 32<<10) // a ReadFrom method would make its own for each blob
	for b := range f.blobs {
		if _, err := io.CopyBuffer(w, b.reader(), buffer); err != nil {
			return err
		}
	}
	return nil
}

// Fits reports whether content of so many bytes can hold the units that Code has read.
func (f *Fact) Fits(bytes int64) bool {
	for b := range f.blobs {
		if bytes -= int64(b.size); b.size < 0 || bytes < 0 {
			return false
		}
	}
	return true
}

// SetContent says where the units are, once Code has read their list. They are read when they are needed.
func (f *Fact) SetContent(source io.ReaderAt, start int64) {
	for b := range f.blobs {
		b.source, b.start = source, start
		start += int64(b.size)
	}
}

// CopyContent is SetContent for a driver that keeps many facts in memory. They share the units that they have in common.
func (f *Fact) CopyContent(data []byte) {
	for b := range f.blobs {
		*b, data = inMemory(data[:b.size]), data[b.size:] //absvet:ignore bounds the caller has asked Fits
	}
}

// Merge returns all units in the facts of a package's direct imports.
func Merge(imports []*Fact) *Fact {
	units := map[string]Packed{}
	for _, f := range imports {
		for _, u := range f.Units {
			u.Distance++
			if old, ok := units[u.Path]; ok {
				if u.Distance = min(u.Distance, old.Distance); u.bodies.size == 0 {
					u.decls, u.bodies = old.decls, old.bodies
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
		return cmp.Compare(a.Distance*a.size(), b.Distance*b.size())
	})
	f := &Fact{[]Packed{encode(prog, model.Travels(prog.Pkg.Path()), true).pack()}}
	decls, bodies := 0, 0
	for _, u := range units {
		if decls += u.decls.size; decls > maxDecls {
			break
		}
		if bodies += u.bodies.size; bodies > maxBodies {
			u.bodies = blob{}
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
	if packed := f.Units[i].bodies; packed.size > 0 {
		u.bodies = sync.OnceValue(packed.inflate)
	}
	u.code(&wire.Coder{Reading: true, Data: f.Units[i].decls.inflate()})
	return u
}

func (u *Unit) pack() Packed {
	var c wire.Coder
	u.code(&c)
	w, _ := flate.NewWriter(nil, flate.DefaultCompression) // the level is valid
	p := Packed{Path: u.Path, decls: deflate(w, c.Data)}
	if u.HasBodies() {
		p.bodies = deflate(w, u.bodies())
	}
	return p
}
