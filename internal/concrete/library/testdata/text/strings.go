package main

import (
	"strings"
	"unicode"
)

func list(parts []string) {
	print(len(parts), cap(parts), parts == nil)
	for _, p := range parts {
		print(" [", p, "]")
	}
	println()
}

func try(f func()) {
	defer func() { println(recover().(string)) }()
	f()
}

func main() {
	texts := []string{"", "a", ",", "a,b", ",a,,b,", "  Hello, wörld\u00a0 x\t", "aaaa", "İ\xffſ\ufffd", strings.Repeat("xy", 100) + "a,"}
	for _, s := range texts {
		for _, sep := range []string{"", ",", "a", "aa", "ö ", "\xff", "A,B"} {
			println(strings.Index(s, sep), strings.LastIndex(s, sep), strings.IndexAny(s, sep), strings.LastIndexAny(s, sep), strings.Count(s, sep))
			println(strings.Contains(s, sep), strings.ContainsAny(s, sep), strings.HasPrefix(s, sep), strings.HasSuffix(s, sep))
			println(strings.EqualFold(s, sep), strings.Compare(s, sep))
			println(strings.Cut(s, sep))
			println(strings.CutPrefix(s, sep))
			println(strings.CutSuffix(s, sep))
			println(strings.Trim(s, sep), strings.TrimLeft(s, sep), strings.TrimRight(s, sep), strings.TrimPrefix(s, sep), strings.TrimSuffix(s, sep))
			list(strings.Split(s, sep))
			list(strings.SplitAfter(s, sep))
			for n := -1; n < 4; n++ {
				list(strings.SplitN(s, sep, n))
				list(strings.SplitAfterN(s, sep, n))
				println(strings.Replace(s, sep, "<>", n))
			}
			println(strings.ReplaceAll(s, sep, ""), strings.Join(strings.Fields(s), sep))
			for part := range strings.SplitSeq(s, sep) {
				print(part, "|")
			}
		}
		for _, r := range []rune{'a', 'ö', 0xfffd, -1, 0xd800} {
			println(strings.IndexRune(s, r), strings.ContainsRune(s, r), strings.IndexByte(s, byte(r)), strings.LastIndexByte(s, byte(r)))
		}
		list(strings.Fields(s))
		list(strings.FieldsFunc(s, unicode.IsPunct))
		println(strings.ToLower(s), strings.ToUpper(s), strings.ToTitle(s), strings.Title(s), strings.TrimSpace(s), strings.Clone(s))
		println(strings.Repeat(s, 0), strings.Repeat(s, 2), strings.Map(unicode.SimpleFold, s), strings.ToValidUTF8(s, "?"))
		println(strings.TrimFunc(s, unicode.IsLetter), strings.LastIndexFunc(s, unicode.IsSpace))
		println(strings.NewReplacer("a", "1", "aa", "2", ",", "").Replace(s), strings.NewReplacer("a", "b").Replace(s))
	}
	var b strings.Builder
	b.Grow(10)
	b.WriteString("abc")
	b.WriteRune('é')
	b.WriteByte('!')
	println(b.String(), b.Len(), b.Cap())
	try(func() { b.Grow(-1) })
	try(func() { copied := b; copied.WriteByte(0) })
	try(func() { _ = strings.Repeat("a", -1) })
	try(func() { _ = strings.Repeat("abc", 1<<62) })
}
