//go:build !linux

package vettool

func preferHugePages(int) {}
