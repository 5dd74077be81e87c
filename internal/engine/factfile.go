package engine

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/absvet/absvet/internal/wire"
)

// A stored fact is the length of its index, the index, and then the content of the units of code.
const lengthBytes = 4

var errCutShort = errors.New("the fact is cut short")

func (f *Fact) codeIndex(c *wire.Coder) {
	wire.List(c, &f.Packages, func(e *Exports, c *wire.Coder) {
		c.Text(&e.Path)
		e.Summaries.Code(c)
		wire.List(c, &e.Lifetimes, func(l *Lifetime, c *wire.Coder) {
			c.Text(&l.Name)
			c.Bytes((*[]byte)(&l.Summary))
		})
	})
	f.Code.Code(c)
}

// Store writes f.
func (f *Fact) Store(w io.Writer) error {
	c := wire.Coder{Data: make([]byte, lengthBytes)}
	f.codeIndex(&c)
	binary.LittleEndian.PutUint32(c.Data, uint32(len(c.Data)-lengthBytes))
	if _, err := w.Write(c.Data); err != nil {
		return err
	}
	return f.Code.WriteContent(w)
}

// Load reads what Store has written, but leaves the code of packages in r until it is needed.
func (f *Fact) Load(r *io.SectionReader) error {
	end, err := f.loadIndex(r)
	f.Code.SetContent(r, end)
	return err
}

func (f *Fact) loadIndex(r *io.SectionReader) (end int64, err error) {
	var length [lengthBytes]byte
	if _, err := io.ReadFull(r, length[:]); err != nil {
		return 0, err
	}
	n := binary.LittleEndian.Uint32(length[:])
	if end = lengthBytes + int64(n); end > r.Size() {
		return 0, errCutShort
	}
	index := make([]byte, n)
	if _, err := io.ReadFull(r, index); err != nil {
		return 0, err
	}
	c := wire.Coder{Reading: true, Data: index}
	if f.codeIndex(&c); c.Damaged || !f.Code.Fits(r.Size()-end) {
		return 0, errCutShort
	}
	return end, nil
}

// GobEncode implements [encoding/gob.GobEncoder], by which drivers store a fact.
func (f *Fact) GobEncode() ([]byte, error) {
	var out bytes.Buffer
	err := f.Store(&out)
	return out.Bytes(), err
}

// GobDecode implements [encoding/gob.GobDecoder].
func (f *Fact) GobDecode(data []byte) error {
	end, err := f.loadIndex(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	if err == nil {
		f.Code.CopyContent(data[end:]) //absvet:ignore bounds loadIndex has compared it with the length
	}
	return err
}
