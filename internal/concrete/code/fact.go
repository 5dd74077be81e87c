package code

import (
	"bytes"
	"cmp"
	"compress/flate"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"unique"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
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
	Decls, Bodies unique.Handle[string]
}

// none stands for the bodies of a unit that has none.
var none = unique.Make("")

func (u *Packed) code(c *coder) {
	c.text(&u.Path)
	number(c, &u.Distance)
	c.shared(&u.Decls)
	c.shared(&u.Bodies)
}

func (u *Packed) size() int { return len(u.Decls.Value()) + len(u.Bodies.Value()) }

// GobEncode implements [encoding/gob.GobEncoder].
func (f *Fact) GobEncode() ([]byte, error) {
	size := 0
	for _, u := range f.Units {
		size += u.size() + len(u.Path) + 16
	}
	c := coder{data: make([]byte, 0, size)}
	list(&c, &f.Units, (*Packed).code)
	return c.data, nil
}

// GobDecode implements [encoding/gob.GobDecoder].
func (f *Fact) GobDecode(data []byte) error {
	list(&coder{reading: true, data: data}, &f.Units, (*Packed).code)
	return nil
}

// Merge returns all units in the facts of a package's direct imports.
func Merge(imports []*Fact) *Fact {
	units := map[string]Packed{}
	for _, f := range imports {
		for _, u := range f.Units {
			u.Distance++
			if old, ok := units[u.Path]; ok {
				if u.Distance = min(u.Distance, old.Distance); u.Bodies == none {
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
		return cmp.Compare(a.Distance*a.size(), b.Distance*b.size())
	})
	f := &Fact{[]Packed{encode(prog, model.Travels(prog.Pkg.Path()), true).pack()}}
	decls, bodies := 0, 0
	for _, u := range units {
		if decls += len(u.Decls.Value()); decls > maxDecls {
			break
		}
		if bodies += len(u.Bodies.Value()); bodies > maxBodies {
			u.Bodies = none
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
	if packed := f.Units[i].Bodies; packed != none {
		u.bodies = sync.OnceValue(func() []byte { return inflate(packed) })
	}
	u.code(&coder{reading: true, data: inflate(f.Units[i].Decls)})
	return u
}

func (u *Unit) pack() Packed {
	var c coder
	u.code(&c)
	w, _ := flate.NewWriter(nil, flate.DefaultCompression) // the level is valid
	p := Packed{Path: u.Path, Decls: deflate(w, c.data), Bodies: none}
	if u.HasBodies() {
		p.Bodies = deflate(w, u.bodies())
	}
	return p
}

// deflate returns the length of data, and then its compressed form.
func deflate(w *flate.Writer, data []byte) unique.Handle[string] {
	out := bytes.NewBuffer(binary.LittleEndian.AppendUint32(nil, uint32(len(data))))
	w.Reset(out)
	_, _ = w.Write(data) // a Buffer does not fail
	_ = w.Close()
	return unique.Make(out.String())
}

func inflate(packed unique.Handle[string]) []byte {
	text := packed.Value()
	data := make([]byte, binary.LittleEndian.Uint32([]byte(text[:4])))
	if _, err := io.ReadFull(flate.NewReader(strings.NewReader(text[4:])), data); err != nil {
		panic(fmt.Sprint("a fact is corrupt: ", err))
	}
	return data
}
