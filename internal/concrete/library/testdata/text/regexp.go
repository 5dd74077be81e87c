package main

import (
	"regexp"
	"regexp/syntax"
	"strings"
)

func list[T int | string](items []T) {
	print(len(items), cap(items), items == nil)
	for _, item := range items {
		print(" [", item, "]")
	}
	println()
}

func show(slices ...[]byte) {
	for _, b := range slices {
		print(" [", string(b), "]", b == nil)
	}
	println()
}

func try(f func()) {
	defer func() {
		switch r := recover().(type) {
		case string:
			println(r)
		case error:
			println(r.Error())
		}
	}()
	f()
}

var pair = regexp.MustCompile(`(?P<key>\w+)=(\d+)?`)

func main() {
	longest := regexp.MustCompile(`a+?|ab`)
	short := longest.Copy()
	longest.Longest()
	for _, re := range []*regexp.Regexp{pair, longest, short, regexp.MustCompile(``), regexp.MustCompile(`^a*|,$`), regexp.MustCompilePOSIX(`^(a|ab)`)} {
		println(re.String(), re.NumSubexp(), re.SubexpIndex("key"))
		println(re.LiteralPrefix())
		list(re.SubexpNames())
		for _, s := range []string{"", "aab", "k=1,é=,v=,", "x\nab", strings.Repeat("a=", 9)} {
			b := []byte(s)
			println(re.MatchString(s), re.Match(b), re.FindString(s), cap(re.Find(b)))
			list(re.FindStringIndex(s))
			list(re.FindSubmatchIndex(b))
			list(re.FindStringSubmatch(s))
			show(re.FindSubmatch(b)...)
			for n := -1; n < 4; n++ {
				list(re.FindAllString(s, n))
				list(re.Split(s, n))
				show(re.FindAll(b, n)...)
				for _, groups := range re.FindAllStringSubmatch(s, n) {
					list(groups)
				}
				for _, bounds := range re.FindAllIndex(b, n) {
					println(len(bounds), bounds[0], bounds[1])
				}
			}
			println(re.ReplaceAllString(s, "<$2|${key}$$>"), re.ReplaceAllLiteralString(s, "$1"), re.ReplaceAllStringFunc(s, strings.ToUpper))
			show(re.ReplaceAll(b, nil), re.ReplaceAll(b, []byte("$0$0")), re.ReplaceAllFunc(b, func(m []byte) []byte { return m[:len(m)/2] }))
			show(re.ExpandString([]byte(">"), "$1.", s, re.FindStringSubmatchIndex(s)))
		}
	}
	_, err := regexp.Compile(`a(`)
	println(err.Error(), err.(*syntax.Error).Code == syntax.ErrMissingParen)
	ok, err := regexp.MatchString(regexp.QuoteMeta("a.("), "ba.(")
	println(ok, err == nil)
	var decoded regexp.Regexp
	println(decoded.UnmarshalText([]byte("b+")) == nil, decoded.FindString("abbc"))
	try(func() { regexp.MustCompile("`[") })
	try(func() { regexp.MustCompilePOSIX(`\d`) })
	try(func() { (*regexp.Regexp)(nil).MatchString("") })
}
