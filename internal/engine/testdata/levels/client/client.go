package client

import "levels/lib"

func Checked(addr string) string {
	c, err := lib.Dial(addr)
	if err != nil {
		lib.Die("no connection")
	}
	return c.Addr // is proved
}

func Logged(addr string) string {
	c, err := lib.Dial(addr)
	if err != nil {
		println(err)
	}
	_ = c.SafeHost()
	return c.Host() // is likely: lib.Dial returns nil when it fails
}

func Discarded(addr string) string {
	c, _ := lib.Dial(addr)
	return c.Addr // is possible: discarded
}

func MeantToEnd(log lib.Logger, addr string) string {
	c, err := lib.Dial(addr)
	lib.Must(log, err)
	return c.Addr // is unproven
}

func Constant() int {
	return lib.Share(10, 0) // is sure: argument parts is 0
}

func Guarded(n int, b []byte) int {
	if n < 0 || len(b) < 3 {
		return 0
	}
	_ = lib.Header(b)       // is likely: the length of b may be 3
	return lib.Share(10, n) // is likely: n may be 0
}

func Sentinel(names []string, values []int) int {
	return values[lib.Position(names, "id")] // is possible: -1
}

func Scanned(s string) byte {
	if len(s) == 0 {
		return 0
	}
	return s[lib.Leading(s)] // is likely: may be len(s)
}

func Rejected() error {
	var c *lib.Conn
	_, err := c.Send()
	return err
}
