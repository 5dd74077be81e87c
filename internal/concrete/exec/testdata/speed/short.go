// Short is as long as a run of the witness search, and changes a variable of its package.
package main

type header struct {
	name, value string
}

var seen [8]int

func cut(s string, sep byte) (before, after string) {
	for i := 0; i < len(s); i++ {
		if s[i] == sep {
			return s[:i], s[i+1:]
		}
	}
	return s, ""
}

func parse(text string) (headers []header) {
	for text != "" {
		var line string
		line, text = cut(text, '\n')
		var h header
		h.name, h.value = cut(line, ':')
		seen[len(h.name)%len(seen)]++
		headers = append(headers, h)
	}
	return headers
}

func main() {
	index := map[string]string{}
	for _, h := range parse("Host:example\nAccept:text/plain\nContent-Length:42\nConnection:close\nRange:bytes=0-99\nAge:7\nVary:Origin\nServer:none\nAllow:GET") {
		index[h.name] = h.value
	}
	if index["Age"] != "7" {
		panic("a header is missing")
	}
}
