package main

import "bytes"

func show(slices ...[]byte) {
	for _, b := range slices {
		print(" [", string(b), "]", cap(b), b == nil)
	}
	println()
}

func list(parts [][]byte) {
	print(len(parts), cap(parts), parts == nil)
	show(parts...)
}

func roomy(s string) []byte { return append(make([]byte, 0, len(s)+5), s...) }

func try(f func()) {
	defer func() { println(recover().(string)) }()
	f()
}

func main() {
	for _, s := range [][]byte{nil, {}, roomy(""), roomy(" "), roomy("a"), roomy(",a,,B,"), roomy(" x\u00a0 yé\t"), roomy("İ\xff"), roomy("aaa")} {
		for _, text := range []string{"", ",", "a", "aa", "é\t"} {
			sep := []byte(text)
			println(bytes.Index(s, sep), bytes.LastIndex(s, sep), bytes.IndexAny(s, text), bytes.LastIndexAny(s, text), bytes.Count(s, sep))
			println(bytes.Contains(s, sep), bytes.HasPrefix(s, sep), bytes.HasSuffix(s, sep), bytes.Equal(s, sep), bytes.EqualFold(s, sep), bytes.Compare(s, sep))
			before, after, found := bytes.Cut(s, sep)
			print(found)
			show(before, after, bytes.TrimPrefix(s, sep), bytes.TrimSuffix(s, sep))
			show(bytes.Trim(s, text), bytes.TrimLeft(s, text), bytes.TrimRight(s, text))
			for n := -1; n < 4; n++ {
				list(bytes.SplitN(s, sep, n))
				list(bytes.SplitAfterN(s, sep, n))
				show(bytes.Replace(s, sep, []byte("<>"), n), bytes.Replace(s, sep, nil, n))
			}
			show(bytes.Join(bytes.Fields(s), sep), bytes.Join([][]byte{s}, sep), bytes.Join([][]byte{s, s}, sep))
		}
		list(bytes.Fields(s))
		show(bytes.ToLower(s), bytes.ToUpper(s), bytes.Title(s), bytes.TrimSpace(s), bytes.Repeat(s, 0), bytes.Repeat(s, 1), bytes.Repeat(s, 3))
		println(bytes.IndexByte(s, 'a'), bytes.IndexRune(s, 'é'), bytes.IndexRune(s, 0xfffd), len(bytes.Runes(s)))
	}
	shared := roomy(" a,b ")
	bytes.Split(shared, []byte(","))[1][0] = 'B'
	bytes.TrimSpace(shared)[0] = 'A'
	bytes.ToUpper(shared)[0] = '!'
	show(shared)

	var b bytes.Buffer
	b.Grow(100)
	b.WriteString("one\ntwo")
	line, _ := b.ReadString('\n')
	println(line, b.String(), b.Cap())
	try(func() { b.Grow(-1) })
	try(func() { bytes.Repeat(nil, -1) })
	try(func() { bytes.Repeat(shared, 1<<62) })
}
