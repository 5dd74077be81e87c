package vettool

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"golang.org/x/tools/go/analysis/unitchecker"
)

// Go 1.26 caches the facts of a unit, prints its findings, and only then caches
// those. If it dies while it prints, as in go vet | head, it takes the unit for
// clean from then on. So each unit that prints leaves a receipt. A go command
// that ends in good order removes its work folder; if one has left it behind,
// the next run evicts the facts found there, and those units are vetted again.

// A receipt says where a go command put the facts of a unit.
type receipt struct {
	Process int
	Facts   string
}

// receiptDir returns the folder of the receipts, or "". The go command exports its cache's name.
func receiptDir() string {
	if cache := os.Getenv("GOCACHE"); filepath.IsAbs(cache) {
		return filepath.Join(cache, "absvet-receipts")
	}
	return ""
}

// leaveReceipt does what it can: a cache that cannot be written to takes no bad entry either.
func leaveReceipt(cfg *unitchecker.Config) {
	dir := receiptDir()
	if dir == "" || cfg.Stdout == "" || os.MkdirAll(dir, 0o777) != nil {
		return
	}
	if data, err := json.Marshal(receipt{os.Getppid(), cfg.VetxOutput}); err == nil {
		_ = os.WriteFile(filepath.Join(dir, fmt.Sprintf("%x", sha256.Sum256(data))), data, 0o666)
	}
}

// evictInterrupted settles the receipts of the go commands that have ended.
func evictInterrupted() {
	dir := receiptDir()
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		var r receipt
		path := filepath.Join(dir, e.Name())
		if data, err := os.ReadFile(path); err != nil || json.Unmarshal(data, &r) != nil {
			continue // it is being written
		}
		if _, err := os.Stat(filepath.Dir(r.Facts)); err == nil && running(r.Process) {
			continue
		}
		if facts, err := os.ReadFile(r.Facts); err == nil {
			// The cache names a file by its hash, and takes one that is gone for a miss.
			sum := sha256.Sum256(facts)
			_ = os.Remove(filepath.Join(filepath.Dir(dir), fmt.Sprintf("%02x", sum[0]), fmt.Sprintf("%x-d", sum)))
		}
		_ = os.Remove(path)
	}
}

func running(pid int) bool {
	p, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	defer p.Release()
	return runtime.GOOS == "windows" || !errors.Is(p.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
