package main

import (
	"bufio"
	"mime"
	"net"
	"net/netip"
	"net/textproto"
	"net/url"
	"strings"
	"time"
)

func failed(err error) bool {
	if err != nil {
		println(err.Error())
	}
	return err != nil
}

func main() {
	for _, s := range []string{"", "%", "1.2.3.4", "fe80::1%z", "[::1]:80", "10.1.0.0/12", "http://u:p@a:1/b%20c?k=v&k=w#f", "1h2.5s", "a/b; k=\"v\"", "2020-02-29"} {
		println(net.ParseIP(s).String())
		if host, port, err := net.SplitHostPort(s); !failed(err) {
			println(host, port)
		}
		if _, block, err := net.ParseCIDR(s); !failed(err) {
			println(block.String())
		}
		if a, err := netip.ParseAddr(s); !failed(err) {
			println(a.String(), a.Is4(), a.Zone(), a == netip.MustParseAddr(s))
		}
		if u, err := url.Parse(s); !failed(err) {
			println(u.Hostname(), u.Path, u.Query().Encode(), u.String())
		}
		if d, err := time.ParseDuration(s); !failed(err) {
			println(d.String())
		}
		if t, err := time.Parse(time.DateOnly, s); !failed(err) {
			println(t.Unix())
		}
		if kind, params, err := mime.ParseMediaType(s); !failed(err) {
			println(kind, params["k"], mime.FormatMediaType(kind, params))
		}
	}
	header, err := textproto.NewReader(bufio.NewReader(strings.NewReader("content-type: a\r\n b\r\nX-y: z\r\n\r\n"))).ReadMIMEHeader()
	println(failed(err), header.Get("Content-Type"), header["X-Y"][0])
}
