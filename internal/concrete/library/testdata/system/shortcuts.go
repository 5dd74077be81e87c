package main

import (
	"crypto"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"math/big"
	"mime"
	"net/textproto"
	"os"
	"runtime/debug"
	"time"
)

var started = time.NewTimer(time.Hour)

func main() {
	text := []byte("some text that is longer than sixteen bytes")
	fmt.Printf("%x %x %x %x\n", md5.Sum(text), sha1.Sum(text), sha256.Sum224(text), sha512.Sum512(text))
	for _, h := range []hash.Hash{
		md5.New(), sha1.New(), sha256.New(), sha256.New224(), sha512.New(), sha512.New384(), crypto.SHA256.New(), hmac.New(sha256.New, text),
		crc32.NewIEEE(), crc32.New(crc32.MakeTable(crc32.Castagnoli)), crc32.New(crc32.MakeTable(crc32.Koopman)),
	} {
		io.WriteString(h, "forgotten")
		h.Reset()
		h.Write(text)
		h.Write(text[:3])
		fmt.Printf("%x %d %d\n", h.Sum([]byte{1}), h.Size(), h.BlockSize())
	}
	for _, key := range []string{"", "content-TYPE", "-a--b-", "1x-y", "a b", "a_b", "é"} {
		fmt.Printf("%q ", textproto.CanonicalMIMEHeaderKey(key))
	}
	for _, t := range []time.Time{{}, time.Date(1999, 12, 31, 23, 59, 58, 1200, time.FixedZone("", -5400)), time.Unix(1<<40, 0).In(time.FixedZone("X", 60))} {
		fmt.Println(t, t.Format(time.RFC3339Nano), string(t.AppendFormat(text[:1:1], time.RFC1123)))
	}
	x, _ := new(big.Int).SetString("123456789012345678901234567890", 10)
	fmt.Println(new(big.Int).Div(new(big.Int).Lsh(new(big.Int).Mul(x, x), 70), x.Sub(x, big.NewInt(1))), mime.TypeByExtension(".png"))

	os.Clearenv()
	fmt.Println(os.Setenv("A", "1"), os.Setenv("B", "2"), os.Setenv("", ""), os.Unsetenv("B"), os.ExpandEnv("$A$B"), os.Environ())
	_, built := debug.ReadBuildInfo()
	fmt.Println(built, started.Stop(), started.Stop())

	type count int
	var (
		word string
		n    count
		f    float64
	)
	fmt.Println(fmt.Sscanf("a:b 12 2.5", "a:%s %d %f", &word, &n, &f))
	fmt.Println(word, n, f)
	fmt.Println(fmt.Sscan("x", &n))
}
