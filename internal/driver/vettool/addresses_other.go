//go:build !linux

package vettool

func addressRoom() (room int64, capped bool) { return 0, false }
