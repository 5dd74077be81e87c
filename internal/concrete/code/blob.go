package code

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unique"
)

// A blob is compressed data, after its length. It stays where it is until somebody
// needs it, since a package needs few of the units that its imports pass on. The zero blob is none.
type blob struct {
	source io.ReaderAt
	start  int64
	size   int
}

// shared is text that many facts repeat, which the process then holds once.
type shared struct{ text unique.Handle[string] }

func (s shared) ReadAt(p []byte, at int64) (int, error) {
	return strings.NewReader(s.text.Value()).ReadAt(p, at)
}

func inMemory(data []byte) blob {
	if len(data) == 0 {
		return blob{}
	}
	return blob{source: shared{unique.Make(string(data))}, size: len(data)}
}

func (b blob) reader() io.Reader { return io.NewSectionReader(b.source, b.start, int64(b.size)) }

func deflate(w *flate.Writer, data []byte) blob {
	out := bytes.NewBuffer(binary.LittleEndian.AppendUint32(nil, uint32(len(data))))
	w.Reset(out)
	_, _ = w.Write(data) // a Buffer does not fail
	_ = w.Close()
	return inMemory(out.Bytes())
}

func (b blob) inflate() (data []byte) {
	packed := make([]byte, b.size)
	_, err := io.ReadFull(b.reader(), packed)
	if err == nil {
		data = make([]byte, binary.LittleEndian.Uint32(packed))
		_, err = io.ReadFull(flate.NewReader(bytes.NewReader(packed[4:])), data)
	}
	if err != nil {
		panic(fmt.Sprint("reading a fact: ", err))
	}
	return data
}
