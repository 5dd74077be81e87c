package vettool

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"os"

	"golang.org/x/tools/go/gcexportdata"
)

// exports is the file that go vet carries from a unit to its importers: a header, the package's
// types, and its fact if it has one. The file stays open, for most of it is never read.
type exports struct {
	header
	file *os.File
	size int64
}

type header struct {
	Magic [4]byte
	variant
	TypesSize uint32
}

// A variant says how a unit stands to tests.
type variant struct {
	WithTests   bool // it has test files, or is built on a package that has
	TestMethods bool // one of those declares a method for a type that is no test's
	Differs     bool // it uses such a method, or is built on a package that does, so its fact may not be its original's
}

var magic = [4]byte{'a', 'b', 's', 'v'}

func openExports(name string) (*exports, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	e := &exports{file: file}
	if info, err := file.Stat(); err == nil {
		e.size = info.Size()
	}
	if binary.Read(file, binary.LittleEndian, &e.header) != nil || e.Magic != magic || e.size < int64(binary.Size(e.header))+int64(e.TypesSize) {
		return nil, errors.Join(fmt.Errorf("%s is damaged; go vet -a makes it again", name), file.Close())
	}
	return e, nil
}

func (e *exports) typeData() io.Reader {
	return io.NewSectionReader(e.file, int64(binary.Size(e.header)), int64(e.TypesSize))
}

func (e *exports) factData() *io.SectionReader {
	start := int64(binary.Size(e.header)) + int64(e.TypesSize)
	return io.NewSectionReader(e.file, start, e.size-start)
}

func (e *exports) types(fset *token.FileSet, packages map[string]*types.Package, path string) (*types.Package, error) {
	return gcexportdata.Read(e.typeData(), fset, packages, path)
}

// A part writes the types or the fact of a package.
type part func(io.Writer) error

// typesPart leaves out positions, which cost every importer, unless they are to tell which methods are of tests.
func (l *loaded) typesPart(v variant) part {
	fset := l.fset
	if !v.TestMethods {
		fset = nil
	}
	return func(w io.Writer) error { return gcexportdata.Write(w, fset, l.pkg) }
}

func (e *exports) typesPart(w io.Writer) error {
	_, err := io.Copy(w, e.typeData())
	return err
}

func (e *exports) factPart(w io.Writer) error {
	_, err := io.Copy(w, e.factData())
	return err
}

// writeExports stores what importers need. The fact may be nil.
func writeExports(name string, v variant, types, fact part) error {
	var typeData bytes.Buffer
	if err := types(&typeData); err != nil {
		return err
	}
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(file, 64<<10)
	err = binary.Write(w, binary.LittleEndian, header{magic, v, uint32(typeData.Len())})
	_, _ = typeData.WriteTo(w) // Flush returns the error
	if err == nil && fact != nil {
		err = fact(w)
	}
	return errors.Join(err, w.Flush(), file.Close())
}
