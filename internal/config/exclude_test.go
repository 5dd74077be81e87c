package config

import (
	"path/filepath"
	"testing"
)

func TestExclude(t *testing.T) {
	root := filepath.Join(t.TempDir(), "above", "module")
	file := filepath.Join(root, "internal", "gen", "api.pb.go")
	for glob, want := range map[string]bool{
		"gen": true, "gen/": true, "*.pb.go": true, "internal/gen": true, "./internal/...": true, "/internal": true,
		"internal/*/*.go": true, "**/gen/**": true, "internal/**/*.pb.go": true, "other, gen": true, filepath.Dir(file): true,
		"above": false, "module": false, "**/above/**": false, "ge": false, "./gen": false, "internal/*.go": false, "": false,
	} {
		var g Globs
		if err := g.add(glob); err != nil || g.Match(root, file) != want {
			t.Errorf("%q gives %v, %v", glob, !want, err)
		}
	}
	for _, glob := range []string{"./...", "...", ".", "../...", "a/.../b", "[a", "-tests"} {
		if err := new(Globs).add(glob); err == nil {
			t.Errorf("%q is taken for a glob", glob)
		}
	}
}
