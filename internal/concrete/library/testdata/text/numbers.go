package main

import (
	"math"
	"math/bits"
	"strconv"
	"unicode"
	"unicode/utf8"
)

func show[T int | int64 | uint64 | float64 | bool | string](v T, err error) {
	if e, ok := err.(*strconv.NumError); ok {
		print(e.Func, e.Num, e.Err == strconv.ErrRange, e.Err == strconv.ErrSyntax)
	}
	if err != nil {
		print(err.Error(), err == strconv.ErrSyntax)
	}
	println(v)
}

func try(f func()) {
	defer func() { println(recover().(string)) }()
	f()
}

func main() {
	for _, s := range []string{"", "0", "-12", "+7", "0x_1f", "ff", "300", "99999999999999999999", "1e400", "2.5", "nan", "T", "false", `"a"`, `""`, `"a\n"`, "`b`", "'é'", "é\xff"} {
		show(strconv.Atoi(s))
		for _, base := range []int{0, 1, 10, 16} {
			for _, size := range []int{0, 8, 65} {
				show(strconv.ParseInt(s, base, size))
				show(strconv.ParseUint(s, base, size))
			}
		}
		show(strconv.ParseFloat(s, 64))
		show(strconv.ParseFloat(s, 32))
		show(strconv.ParseBool(s))
		show(strconv.Unquote(s))
		println(strconv.Quote(s), string(strconv.AppendQuoteToASCII(nil, s)), utf8.RuneCountInString(s), utf8.Valid([]byte(s)))
		println(utf8.DecodeRuneInString(s))
		println(utf8.DecodeLastRune([]byte(s)))
	}
	for _, n := range []int64{0, 1, -40, 4096, math.MinInt64} {
		println(strconv.Itoa(int(n)), strconv.FormatInt(n, 36), strconv.FormatUint(uint64(n), 2), string(strconv.AppendInt([]byte("n"), n, 10)))
		println(bits.Len(uint(n)), bits.LeadingZeros16(uint16(n)), bits.TrailingZeros8(uint8(n)), bits.OnesCount32(uint32(n)), bits.Reverse8(uint8(n)))
		println(bits.Mul64(uint64(n), 1<<60))
	}
	for _, f := range []float64{0, -2.5, 0.1, 1e21, math.Inf(1), math.NaN()} {
		println(strconv.FormatFloat(f, 'g', -1, 64), strconv.FormatFloat(f, 'f', 3, 32), string(strconv.AppendFloat(nil, f, 'e', 2, 64)))
		println(math.Floor(f), math.Round(f), math.Sqrt(f), math.Pow(f, 3), math.Log(f), math.Mod(f, 0.3), math.Max(f, 1), math.IsNaN(f), math.Signbit(f))
		println(math.Float64bits(f), math.Float32frombits(math.Float32bits(float32(f))), math.Nextafter(f, 9), math.Ldexp(math.Frexp(f)))
		println(math.Modf(f))
	}
	println(strconv.FormatComplex(complex(1.5, -2), 'g', -1, 128), strconv.QuoteRune('\u00ad'))
	for _, r := range []rune{-1, 0, ' ', '7', 'A', 'z', 'ß', 'ǅ', '世', 0x110000} {
		println(unicode.IsSpace(r), unicode.IsDigit(r), unicode.IsLetter(r), unicode.IsUpper(r), unicode.IsPrint(r), unicode.ToUpper(r), unicode.ToLower(r))
		println(unicode.Is(unicode.Han, r), unicode.In(r, unicode.Latin, unicode.Nd), utf8.RuneLen(r))
	}
	try(func() { strconv.FormatInt(1, 37) })
	try(func() { strconv.FormatFloat(1, 'g', 1, 0) })
}
