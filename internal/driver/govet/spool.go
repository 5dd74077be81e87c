package govet

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"

	"github.com/absvet/absvet/internal/driver/vettool"
)

// vetSpooled runs a go vet older than 1.26, which rewrites what its tool prints and mixes it
// with its own messages. It caches no findings either, so the tool can leave them in a folder.
func (run *Runner) vetSpooled(t Target, salt string, found func(*vettool.Unit)) (ok bool, err error) {
	dir, err := os.MkdirTemp("", "absvet")
	if err != nil {
		return false, err
	}
	defer os.RemoveAll(dir)
	t.Env = append(slices.Clip(t.Env), vettool.SpoolEnv+"="+dir)
	if ok, err = run.vet(t, salt, found); err != nil {
		return false, err
	}
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		data, err := os.ReadFile(filepath.Join(dir, e.Name()))
		if err == nil {
			err = vettool.Decode(bytes.NewReader(data), found)
		}
		if err != nil {
			return false, err
		}
	}
	return ok, err
}
