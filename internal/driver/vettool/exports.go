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

	"github.com/absvet/absvet/internal/engine"
)

// exports is the file that go vet carries from a unit to its importers: a header, the package's
// types, and its fact if it has one. The file stays open, for most of it is never read.
type exports struct {
	header
	file *os.File
}

type header struct {
	Magic     [4]byte
	WithTests bool // see withTests
	HasFact   bool
	TypesSize uint32
}

var magic = [4]byte{'a', 'b', 's', 'v'}

func openExports(name string) (*exports, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	e := &exports{file: file}
	if binary.Read(file, binary.LittleEndian, &e.header) != nil || e.Magic != magic {
		return nil, errors.Join(fmt.Errorf("%s is damaged; go vet -a makes it again", name), file.Close())
	}
	return e, nil
}

func (e *exports) types(fset *token.FileSet, packages map[string]*types.Package, path string) (*types.Package, error) {
	return gcexportdata.Read(io.LimitReader(e.file, int64(e.TypesSize)), fset, packages, path)
}

func (e *exports) fact(f *engine.Fact) error {
	info, err := e.file.Stat()
	if err != nil {
		return err
	}
	start := int64(binary.Size(e.header)) + int64(e.TypesSize)
	return f.Load(io.NewSectionReader(e.file, start, info.Size()-start))
}

// writeExports stores what the importers of l need. The fact may be nil.
func writeExports(name string, l *loaded, fact *engine.Fact, withTests bool) error {
	var typeData bytes.Buffer
	if err := gcexportdata.Write(&typeData, l.fset, l.pkg); err != nil {
		return err
	}
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(file, 64<<10)
	err = binary.Write(w, binary.LittleEndian, header{magic, withTests, fact != nil, uint32(typeData.Len())})
	_, _ = typeData.WriteTo(w) // Flush returns the error
	if err == nil && fact != nil {
		err = fact.Store(w)
	}
	return errors.Join(err, w.Flush(), file.Close())
}
