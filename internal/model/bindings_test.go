package model

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"container/list"
	"context"
	"encoding/base32"
	"encoding/base64"
	"encoding/binary"
	"encoding/csv"
	"encoding/gob"
	"encoding/hex"
	"encoding/json"
	"encoding/pem"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"math"
	"math/big"
	"math/bits"
	"math/rand"
	randv2 "math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"
)

// functions are the real functions behind the contracts.
var functions = []any{
	bufio.NewReader, bufio.NewReaderSize, bufio.NewScanner, bufio.NewWriter, bufio.NewWriterSize,

	bytes.Clone, bytes.Compare, bytes.Contains, bytes.ContainsAny, bytes.ContainsFunc, bytes.ContainsRune,
	bytes.Count, bytes.Cut, bytes.CutPrefix, bytes.CutSuffix, bytes.Equal, bytes.EqualFold, bytes.Fields,
	bytes.FieldsFunc, bytes.HasPrefix, bytes.HasSuffix, bytes.Index, bytes.IndexAny, bytes.IndexByte,
	bytes.IndexFunc, bytes.IndexRune, bytes.Join, bytes.LastIndex, bytes.LastIndexAny, bytes.LastIndexByte,
	bytes.LastIndexFunc, bytes.NewBuffer, bytes.NewBufferString, bytes.NewReader, bytes.Repeat, bytes.Replace,
	bytes.ReplaceAll, bytes.Runes, bytes.Split, bytes.SplitAfter, bytes.SplitAfterN, bytes.SplitN,
	bytes.ToLower, bytes.ToTitle, bytes.ToUpper, bytes.ToValidUTF8, bytes.Trim, bytes.TrimFunc, bytes.TrimLeft,
	bytes.TrimLeftFunc, bytes.TrimPrefix, bytes.TrimRight, bytes.TrimRightFunc, bytes.TrimSpace, bytes.TrimSuffix,

	strings.Clone, strings.Compare, strings.Contains, strings.ContainsAny, strings.ContainsFunc,
	strings.ContainsRune, strings.Count, strings.Cut, strings.CutPrefix, strings.CutSuffix, strings.EqualFold,
	strings.Fields, strings.FieldsFunc, strings.HasPrefix, strings.HasSuffix, strings.Index, strings.IndexAny,
	strings.IndexByte, strings.IndexFunc, strings.IndexRune, strings.Join, strings.LastIndex,
	strings.LastIndexAny, strings.LastIndexByte, strings.LastIndexFunc, strings.NewReader, strings.Repeat,
	strings.Replace, strings.ReplaceAll, strings.Split, strings.SplitAfter, strings.SplitAfterN, strings.SplitN,
	strings.ToLower, strings.ToTitle, strings.ToUpper, strings.ToValidUTF8, strings.Trim, strings.TrimFunc,
	strings.TrimLeft, strings.TrimLeftFunc, strings.TrimPrefix, strings.TrimRight, strings.TrimRightFunc,
	strings.TrimSpace, strings.TrimSuffix,

	strconv.AppendInt, strconv.AppendUint, strconv.Atoi, strconv.FormatBool, strconv.FormatInt,
	strconv.FormatUint, strconv.Itoa, strconv.ParseBool, strconv.ParseFloat, strconv.ParseInt,
	strconv.ParseUint, strconv.Quote, strconv.QuoteToASCII, strconv.Unquote,

	unicode.IsControl, unicode.IsDigit, unicode.IsGraphic, unicode.IsLetter, unicode.IsLower, unicode.IsNumber,
	unicode.IsPrint, unicode.IsPunct, unicode.IsSpace, unicode.IsUpper, unicode.ToLower, unicode.ToUpper,

	utf8.AppendRune, utf8.DecodeLastRune, utf8.DecodeLastRuneInString, utf8.DecodeRune, utf8.DecodeRuneInString,
	utf8.EncodeRune, utf8.FullRune, utf8.FullRuneInString, utf8.RuneCount, utf8.RuneCountInString, utf8.RuneLen,
	utf8.Valid, utf8.ValidRune, utf8.ValidString,

	regexp.Compile, regexp.CompilePOSIX, regexp.MustCompile, regexp.MustCompilePOSIX,

	path.Base, path.Clean, path.Dir, path.Ext, path.IsAbs, path.Join, path.Split,
	filepath.Base, filepath.Clean, filepath.Dir, filepath.Ext, filepath.Glob, filepath.IsAbs, filepath.Join,
	filepath.Split,

	slices.BinarySearch[[]byte], slices.BinarySearchFunc[[]byte, byte, byte], slices.Chunk[[]byte],
	slices.Clip[[]byte], slices.Clone[[]byte], slices.Compact[[]byte], slices.CompactFunc[[]byte],
	slices.Contains[[]byte], slices.ContainsFunc[[]byte], slices.Delete[[]byte], slices.DeleteFunc[[]byte],
	slices.Equal[[]byte], slices.Grow[[]byte], slices.Index[[]byte], slices.IndexFunc[[]byte],
	slices.Insert[[]byte], slices.Max[[]byte], slices.MaxFunc[[]byte], slices.Min[[]byte],
	slices.MinFunc[[]byte], slices.Repeat[[]byte], slices.Replace[[]byte], slices.Reverse[[]byte],
	slices.Sort[[]byte], maps.Clone[map[int]int], list.New,
	sort.Float64s, sort.Ints, sort.Search, sort.SearchFloat64s, sort.SearchInts, sort.SearchStrings, sort.Strings,
	sync.NewCond, sync.OnceFunc, sync.OnceValue[int],

	binary.AppendUvarint, binary.AppendVarint, binary.PutUvarint, binary.PutVarint, binary.Uvarint, binary.Varint,
	hex.DecodeString, hex.EncodeToString, pem.Decode, gob.NewDecoder, gob.NewEncoder, xml.NewDecoder,
	xml.NewEncoder, json.Marshal, json.MarshalIndent, json.NewDecoder, json.NewEncoder, json.Valid,
	gzip.NewReader, zlib.NewReader,
	io.LimitReader, io.MultiReader, io.MultiWriter, io.NopCloser, io.Pipe, io.ReadAll, io.TeeReader,

	bits.Add, bits.Add64, bits.Div, bits.Div32, bits.Div64, bits.LeadingZeros, bits.LeadingZeros16,
	bits.LeadingZeros32, bits.LeadingZeros64, bits.LeadingZeros8, bits.Len, bits.Len16, bits.Len32, bits.Len64,
	bits.Len8, bits.OnesCount, bits.OnesCount16, bits.OnesCount32, bits.OnesCount64, bits.OnesCount8, bits.Rem,
	bits.Rem32, bits.Rem64, bits.Sub, bits.Sub32, bits.Sub64, bits.TrailingZeros, bits.TrailingZeros16,
	bits.TrailingZeros32, bits.TrailingZeros64, bits.TrailingZeros8,

	math.Abs, math.Ceil, math.Exp, math.Floor, math.IsInf, math.IsNaN, math.Log, math.Log10, math.Log2,
	math.Max, math.Min, math.Mod, math.Pow, math.Round, math.Sqrt, math.Trunc, big.NewInt,

	rand.Int, rand.Int31, rand.Int31n, rand.Int63, rand.Int63n, rand.Intn, rand.New, rand.NewSource, rand.Perm,
	rand.Shuffle, randv2.Int, randv2.Int32, randv2.Int32N, randv2.Int64, randv2.Int64N, randv2.IntN,
	randv2.N[int], randv2.New, randv2.Perm, randv2.Shuffle, randv2.Uint32N, randv2.Uint64N, randv2.UintN,

	time.After, time.AfterFunc, time.LoadLocation, time.NewTicker, time.NewTimer, time.Now, time.ParseDuration,
	time.Since, time.Unix, time.UnixMilli, time.Until,

	errors.As, errors.AsType[*os.PathError], errors.Is, errors.New, errors.Unwrap, fmt.Errorf, fmt.Sprintln,
	reflect.DeepEqual, reflect.MakeSlice, reflect.PointerTo, reflect.TypeFor[error], reflect.TypeOf,

	context.Background, context.TODO, context.WithCancel, context.WithCancelCause, context.WithDeadline,
	context.WithTimeout, context.WithValue, context.WithoutCancel,

	runtime.Callers, runtime.GOMAXPROCS, runtime.Goexit, runtime.NumCPU, runtime.NumGoroutine, runtime.Stack,
	log.Fatal, log.Fatalf, log.Fatalln, log.Panic, log.Panicf, log.Panicln, syscall.Exit, flag.Args, flag.Lookup,

	os.Create, os.CreateTemp, os.Exit, os.Getenv, os.IsExist, os.IsNotExist, os.IsPermission, os.Lstat, os.Open,
	os.OpenFile, os.OpenRoot, os.ReadDir, os.ReadFile, os.Stat,

	net.Dial, net.DialTimeout, net.Listen, net.ListenPacket, net.ParseCIDR, net.ParseIP, net.ResolveTCPAddr,
	net.ResolveUDPAddr, url.Parse, url.ParseQuery, url.ParseRequestURI,
	http.Get, http.Head, http.NewRequest, http.NewRequestWithContext, http.Post, http.PostForm,
}

// receivers have the real methods behind the contracts.
var receivers = []any{
	new(atomic.Pointer[int]), new(atomic.Value), base32.StdEncoding, base64.StdEncoding, new(big.Int),
	binary.BigEndian, binary.LittleEndian, new(bufio.Reader), new(bufio.Scanner), new(bytes.Buffer),
	new(csv.Reader), new(flag.FlagSet), new(http.Client), new(http.Request), new(list.Element), new(list.List),
	new(log.Logger), net.IP{}, new(os.File), new(rand.Rand), new(randv2.Rand), reflect.Value{},
	new(regexp.Regexp), new(strings.Builder), new(sync.Map), new(sync.Pool), new(time.Ticker), time.Time{},
	new(url.URL),
}

// bindings returns the real function for each key; a method takes its receiver first.
func bindings() map[string]reflect.Value {
	bound := make(map[string]reflect.Value)
	for _, fn := range functions {
		v := reflect.ValueOf(fn)
		name, _, _ := strings.Cut(runtime.FuncForPC(v.Pointer()).Name(), "[")
		bound[name] = v
	}
	for _, recv := range receivers {
		named := reflect.Indirect(reflect.ValueOf(recv)).Type()
		name, _, _ := strings.Cut(named.Name(), "[")
		for m := range reflect.TypeOf(recv).Methods() {
			bound[key{named.PkgPath(), name, m.Name}.String()] = m.Func
		}
	}
	for m := range reflect.TypeFor[*testing.T]().Methods() {
		bound[key{"testing", "common", m.Name}.String()] = m.Func
		bound[key{"testing", "TB", m.Name}.String()] = m.Func
	}
	return bound
}
