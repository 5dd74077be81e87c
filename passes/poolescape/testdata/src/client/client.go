package client

import "bufpool"

func method() []byte {
	b := bufpool.Get()
	defer b.Free()
	return b.Bytes() // want `b.Bytes\(\) is returned after`
}

func field() []byte {
	b := bufpool.Get()
	defer b.Free()
	return b.B // want `b.B is returned after`
}

func copied() string {
	b := bufpool.Get()
	defer b.Free()
	return string(b.B)
}
