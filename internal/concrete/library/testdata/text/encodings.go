package main

import (
	"bufio"
	"encoding/base32"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"hash/adler32"
	"hash/crc32"
	"hash/crc64"
	"hash/fnv"
	"hash/maphash"
	"path"
	"strings"
)

func show(b []byte, err error) {
	if err != nil {
		print(err.Error())
	}
	println(string(b), cap(b))
}

func main() {
	for _, s := range []string{"", "6869", "aGk=", "NBUQ====", "a/../b//c.txt"} {
		b := []byte(s)
		show(base64.StdEncoding.DecodeString(s))
		show(base32.StdEncoding.DecodeString(s))
		decoded, err := hex.DecodeString(s)
		println(string(decoded), err == nil, hex.EncodeToString(b), base64.RawURLEncoding.EncodeToString(b))
		h := fnv.New32a()
		h.Write(b)
		println(h.Sum32(), adler32.Checksum(b), crc32.ChecksumIEEE(b), crc32.Checksum(b, crc32.MakeTable(crc32.Castagnoli)), crc32.Update(1, crc32.IEEETable, b))
		println(crc64.Checksum(b, crc64.MakeTable(crc64.ISO)))
		matched, _ := path.Match("*[0-9]", s)
		println(path.Clean(s), path.Base(s), path.Dir(s), path.Ext(s), path.Join(s, "x"), matched)
	}
	b := binary.AppendUvarint(binary.BigEndian.AppendUint32(nil, 0x01020304), 300)
	n, width := binary.Uvarint(b[4:])
	println(binary.LittleEndian.Uint16(b), n, width)

	seed := maphash.MakeSeed()
	var h maphash.Hash
	h.SetSeed(seed)
	h.WriteString("ab")
	println(h.Sum64() == maphash.String(seed, "ab"), maphash.Bytes(seed, []byte("ab")) == maphash.String(seed, "ac"), seed == maphash.MakeSeed())
	println(maphash.Comparable(seed, 1) == maphash.Comparable(seed, 1), maphash.Comparable(seed, 1) == maphash.Comparable(seed, 2))

	for lines := bufio.NewScanner(strings.NewReader("one two\r\n\nthree")); lines.Scan(); {
		words := bufio.NewScanner(strings.NewReader(lines.Text()))
		for words.Split(bufio.ScanWords); words.Scan(); {
			println(words.Text())
		}
	}
}
